"""A table of typed cells: what the window, the command line and the workbooks all show."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from console.wording import plain

Cell = str | int | float | Decimal | date | datetime | None


class Table(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    def without(self, *names: str) -> "Table":
        kept = [at for at, name in enumerate(self.columns) if name not in names]
        return Table([self.columns[at] for at in kept], [[r[at] for at in kept] for r in self.rows])


def as_text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, float):
        return plain(cell)
    if isinstance(cell, datetime):
        return cell.strftime("%Y-%m-%dT%H:%M:%SZ")
    return "" if cell is None else str(cell)
