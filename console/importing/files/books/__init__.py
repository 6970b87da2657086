"""A reader for each format of workbook. Each lists the sheets, and reads one only if asked."""
