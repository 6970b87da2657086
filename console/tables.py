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

    def with_column(self, at: int, name: str, value: Cell) -> "Table":
        """With one more column, which has the same value on every row."""
        columns = [*self.columns[:at], name, *self.columns[at:]]
        return Table(columns, [(*row[:at], value, *row[at:]) for row in self.rows])

    def without(self, *names: str) -> "Table":
        return self.only(*(name for name in self.columns if name not in names))

    def only(self, *names: str) -> "Table":
        kept = [self.columns.index(name) for name in names]
        return Table([self.columns[at] for at in kept], [[r[at] for at in kept] for r in self.rows])


def as_text(cell: Cell) -> str:
    if isinstance(cell, Decimal):
        return f"{cell:f}"
    if isinstance(cell, float):
        return plain(cell)
    if isinstance(cell, datetime):
        return cell.strftime("%Y-%m-%dT%H:%M:%SZ")
    return "" if cell is None else str(cell)
