"""What a person can tell the importer about a file, and what it can tell them back."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Options:
    kind: str = ""
    sheet: str = ""
    date_order: str = ""  # dmy or mdy


class Problem(NamedTuple):
    source: str
    cell: str
    message: str

    def __str__(self) -> str:
        return f"{self.source}{', ' if self.cell else ''}{self.cell}: {self.message}"


class UnreadableError(Exception):
    """A whole file or sheet that cannot be read. The message gives the cause and the cure."""
