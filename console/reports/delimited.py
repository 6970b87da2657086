"""Rows as CSV, or as the tab-separated text that Excel pastes."""

import csv
from collections.abc import Iterable, Sequence
from typing import IO

from console.tables import Cell, as_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def _inert(cell: Cell) -> str:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks it as text."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.startswith(_FORMULA_STARTS) else cell
    return as_text(cell)


def write_csv(file: IO[str], rows: Iterable[Sequence[Cell]], separator: str = ",") -> None:
    writer = csv.writer(file, delimiter=separator, lineterminator="\n")
    writer.writerows(map(_inert, row) for row in rows)
