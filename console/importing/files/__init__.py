"""From bytes to sheets of cells: text files, workbooks and archives."""
