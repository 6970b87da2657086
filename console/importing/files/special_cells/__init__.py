"""What calamine leaves out of a workbook: errors, formulas with no result, and percent formats."""
