"""Tables, workbooks and notices for people outside the console."""
