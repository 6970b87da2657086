"""Sheets of cells, and what a cell says: a date, a number, a name or a header's word."""
