"""Finding a canonical table on a sheet."""

import re
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from console.importing.layouts import LAYOUTS, Layout
from console.importing.options import Problem, UnreadableError
from console.importing.sheets import Sheet

_HEADER_ROWS = 50


def address(row: int, column: int) -> str:
    """A cell as a spreadsheet names it. Rows count from 1 and columns from 0."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"cell {letters}{row}"


@dataclass(frozen=True)
class Table:
    layout: Layout
    rows: NDArray[np.int64]
    positions: dict[str, int]
    cells: dict[str, NDArray[Any]]
    problems: list[Problem]


def find_table(sheet: Sheet, label: str, layouts: list[Layout]) -> Table | None:
    for number, row in enumerate(sheet.rows[:_HEADER_ROWS], start=1):
        header = [re.sub(r"[\s_]+", "_", str(cell).strip().lower()) for cell in row]
        matches = [layout for layout in layouts if set(layout.columns) <= set(header)]
        if len(matches) > 1:
            kinds = " and ".join(layout.kind for layout in matches)
            raise UnreadableError(f"has the columns of both {kinds}. Choose one with --kind.")
        if matches:
            return _table(sheet, label, matches[0], header, number)
    return None


def _table(sheet: Sheet, label: str, layout: Layout, header: list[str], first: int) -> Table:
    for column in layout.columns:
        if header.count(column) > 1:
            raise UnreadableError(f"has two columns called {column}. Remove one.")
    width = max(at for at, name in enumerate(header) if name) + 1
    numbers, body, problems = [], [], []
    for number, row in enumerate(sheet.rows[first:], start=first + 1):
        if row.count("") == len(row):
            continue
        if sheet.separator and len(row) > width and any(cell.strip() for cell in row[width:]):
            message = "lies beyond the header's columns. Is there a separator inside a number?"
            problems.append(Problem(label, address(number, width), message))
            continue
        numbers.append(number)
        body.append(row)
    columns = list(zip_longest(header, *body, fillvalue=""))
    positions = {column: header.index(column) for column in layout.columns}
    cells = {name: np.array(columns[at][1:], dtype=object) for name, at in positions.items()}
    return Table(layout, np.array(numbers, dtype=np.int64), positions, cells, problems)


def expected_headers(layouts: list[Layout]) -> str:
    if len(layouts) == 1:
        return f"The header of {layouts[0].kind} is {','.join(layouts[0].columns)}."
    return "Use one of these headers: " + "; ".join(",".join(x.columns) for x in LAYOUTS.values())
