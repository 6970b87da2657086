"""The published record: what is said of each level, and where today's inputs differ from it."""
