"""The day's board: where each index stands."""
