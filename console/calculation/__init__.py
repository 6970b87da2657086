"""Pure calculation: no file, clock or database."""
