"""Running indices, and explaining, comparing, reconciling and charting the results."""
