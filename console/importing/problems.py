"""What is wrong with a cell, or with a whole file."""

from typing import NamedTuple


class Problem(NamedTuple):
    source: str
    cell: str
    message: str

    def __str__(self) -> str:
        return f"{self.source}{', ' if self.cell else ''}{self.cell}: {self.message}"


class UnreadableError(Exception):
    """A whole file or sheet that cannot be read. The message gives the cause and the cure."""
