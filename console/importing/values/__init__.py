"""From the rows of a table whose layout is known to typed values, or to problems."""
