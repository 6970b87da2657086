"""A sheet's cells, at the addresses that a spreadsheet would show."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from console.calculation.model.inputs import Integers
from console.importing import limits

Cells = NDArray[Any]  # Text, numbers, dates and BadCell; an empty cell is "".

# Long work is done in parts of this many rows, between which the window gets its turn.
PART_ROWS = 20_000


@dataclass(frozen=True)
class BadCell:
    """A cell that has no value, but must not pass for an empty one."""

    problem: str

    @classmethod
    def error(cls, name: object) -> "BadCell":
        return cls(f"holds the error {name}. Correct the cell, or clear it if there is no value")


UNCALCULATED = BadCell("is a formula with no stored result. Recalculate it in Excel, and save")


@dataclass(frozen=True)
class Sheet:
    name: str  # Empty for a text file.
    cells: Cells
    separator: str = ""
    date_system: str = ""  # A text file does not say.
    hidden: bool = False
    transposed: bool = False

    def turned(self) -> "Sheet":
        return replace(self, cells=self.cells.T, transposed=True)

    def place(self, rows: Any, columns: Any) -> tuple[Any, Any]:
        """The file's own row, from 1, and column, from 0."""
        return (columns + 1, rows) if self.transposed else (rows + 1, columns)

    def address(self, row: int, column: int) -> str:
        return address(*self.place(row, column))


def letters(column: int) -> str:
    return "" if column < 0 else letters(column // 26 - 1) + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    return sum((ord(c) - ord("A") + 1) * 26**at for at, c in enumerate(reversed(name))) - 1


def address(row: int, column: int) -> str:
    return f"cell {letters(column)}{row}"


def text_of(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return " ".join(str(cell).replace("\u200b", "").replace("\ufeff", "").split())


def as_percent(number: float) -> str:
    """A percent-formatted cell, as the text that it shows, to its full precision."""
    return f"{Decimal(f'{number:.15g}').scaleb(2):f}%"


def block(rows: Sequence[Sequence[object]], width: int = 0) -> Cells:
    lengths = set(map(len, rows))
    width = max(width, *lengths, 1)
    limits.require_grid(len(rows), width)
    if lengths != {width}:
        rows = [[*row, *[""] * (width - len(row))] for row in rows]
    return np.array(rows, dtype=object).reshape(len(rows), width)


def grid(parts: Iterable[Cells | Sequence[Sequence[object]]]) -> Cells:
    blocks: list[Cells] = []
    height, width = 0, 1
    for rows in parts:
        blocks.append(rows if isinstance(rows, np.ndarray) else block(rows))
        height, width = height + len(rows), max(width, blocks[-1].shape[1])
        limits.require_grid(height, width)
    cells, row = np.empty((height, width), dtype=object), 0
    while blocks:
        part = blocks.pop(0)
        cells[row : row + len(part), : part.shape[1]] = part
        cells[row : row + len(part), part.shape[1] :] = ""
        row += len(part)
    return cells


def in_parts(length: int) -> Iterator[slice]:
    return (slice(start, start + PART_ROWS) for start in range(0, length, PART_ROWS))


def factorized(cells: Cells) -> tuple[Integers, list[Any]]:
    """Each cell's number among the distinct cells, so that each of those is read once."""
    numbers: dict[Any, int] = defaultdict(count().__next__)
    codes = np.empty(len(cells), dtype=np.int64)
    for part in in_parts(len(cells)):
        codes[part] = list(map(numbers.__getitem__, cells[part].tolist()))
    return codes, list(numbers)
