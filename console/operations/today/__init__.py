"""The day's board: where each index stands, and what is left to set up."""
