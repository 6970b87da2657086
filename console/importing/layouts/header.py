"""Finding where on a sheet a table begins, and what heads each of its columns."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from console.importing.cells.dates import is_date
from console.importing.cells.numbers import is_number
from console.importing.cells.sheets import BadCell, Cells, Sheet, column_number, letters, text_of
from console.importing.cells.vocabulary import Meaning, folded, is_no_value, meaning
from console.importing.files.text import HEAD_ROWS
from console.importing.options import Options
from console.importing.problems import UnreadableError
from console.wording import suggestion

_STACK = 4  # Rows that one header may take, above or below its main row.
_SAMPLE = 60


@dataclass(frozen=True, eq=False)
class Column:
    at: int
    above: tuple[str, ...]
    own: tuple[str, ...]  # From the header's main row down.
    sample: tuple[Any, ...]

    @cached_property
    def _headings(self) -> tuple[str, ...]:
        """Beside a "Date" on a row of its own, the field may stand above the ticker."""
        stacked = len(self.above) > 1 and meaning(self.above[-2]) and not meaning(self.above[-1])
        return self.own or self.above[-2 if stacked else -1 :]

    @property
    def title(self) -> str:
        return " ".join(self._headings) or f"column {letters(self.at)}"

    @cached_property
    def meaning(self) -> Meaning | None:
        return next(filter(None, map(meaning, self._headings)), None)

    @property
    def role(self) -> str:
        return self.meaning.role if self.meaning else ""

    def mostly(self, test: Any) -> bool:
        return 2 * sum(map(test, self.sample)) >= len(self.sample) > 0

    @cached_property
    def has_dates(self) -> bool:
        return self.mostly(lambda cell: is_date(cell, serials=self.role == "date"))

    @cached_property
    def has_numbers(self) -> bool:
        return self.mostly(lambda cell: is_number(cell) or isinstance(cell, BadCell))


@dataclass(frozen=True)
class Header:
    sheet: Sheet
    row: int | None  # The main one, if the table has a header.
    first: int  # The first row of data.
    dates: int  # The column by which the table was found.

    @cached_property
    def columns(self) -> list[Column]:
        cells, main = self.sheet.cells, self.row or 0
        top = main
        while top > max(main - _STACK, 0) and any(map(text_of, cells[top - 1])):
            top -= 1
        body = cells[self.first :]
        spread = body[:: max(len(body) // _SAMPLE, 1)]

        def texts(first: int, last: int, at: int) -> tuple[str, ...]:
            return tuple(filter(None, map(text_of, cells[first:last, at])))

        def sample(at: int) -> tuple[Any, ...]:
            some = [cell for cell in (*body[:20, at], *spread[:, at]) if not is_no_value(cell)]
            # A contract in a wide table has prices for only a short stretch.
            rest = () if some else body[body[:, at] != "", at][:_SAMPLE]
            return (*some, *(cell for cell in rest if not is_no_value(cell)))

        return [
            Column(at, texts(top, main, at), texts(main, self.first, at), sample(at))
            for at in range(cells.shape[1])
        ]

    def body(self, column: Column) -> Cells:
        return self.sheet.cells[self.first :, column.at]

    @property
    def preamble(self) -> list[str]:
        above = self.sheet.cells[: self.row or 0].ravel()
        return [text_of(cell) for cell in above if isinstance(cell, str) and cell.strip()]

    @property
    def width(self) -> int:
        return max((column.at + 1 for column in self.columns if column.own), default=0)

    @property
    def shape(self) -> str:
        """What tomorrow's file from the same source will have in common with this one."""
        names = [[folded(text) for text in column.own] for column in self.columns[: self.width]]
        return hashlib.sha256(repr(names or len(self.columns)).encode()).hexdigest()[:24]

    def named(self, text: str) -> list[Column]:
        """The columns that a header's text, or else a letter, stands for."""
        wanted = folded(text)
        for texts in ("own", "above"):
            found = [
                column
                for column in self.columns
                if wanted in (*map(folded, getattr(column, texts)), folded(column.title))
            ]
            if found:
                return found
        if re.fullmatch("[a-z]{1,3}", wanted) and column_number(wanted.upper()) < len(self.columns):
            return [self.columns[column_number(wanted.upper())]]
        known = [text for column in self.columns for text in column.own[-1:]][:40]
        raise UnreadableError(f"has no column {text!r}. {suggestion(text, known or ['A', 'B'])}")


def find_header(sheet: Sheet, options: Options) -> Header | None:
    if options.header_row:
        if options.header_row > len(sheet.cells):
            return None
        header = Header(sheet, options.header_row - 1, options.header_row, 0)
        dated = (column.at for column in header.columns if column.has_dates)
        return Header(sheet, header.row, header.first, next(dated, 0))
    found = _by_word(sheet, options.roles.get("date", "")) or _by_dates(sheet)
    return found or _by_dates(sheet.turned())


def _by_word(sheet: Sheet, chosen: str) -> Header | None:
    cells = sheet.cells
    for row, line in enumerate(cells[:HEAD_ROWS]):
        meanings = [meaning(cell) for cell in line]
        roles = {found.role for found in meanings if found}
        for at, found in enumerate(meanings):
            named = bool(chosen) and folded(line[at]) == folded(chosen)
            if not (named or (found and found.role in ("date", "last_trade"))):
                continue
            first = _first_data_row(sheet, row)
            between = (meaning(cell) for cell in cells[row + 1 : first, at])
            if any(other and other.role == "date" for other in between):
                continue
            dated = any(is_date(cell, serials=True) for cell in cells[first : first + 5, at])
            if (dated or len(roles) > 1) and not any(map(is_date, line)):
                return Header(sheet, row, first, at)
    return None


def _first_data_row(sheet: Sheet, header: int) -> int:
    filled = 0
    for row in range(header + 1, min(len(sheet.cells), header + HEAD_ROWS)):
        line = sheet.cells[row]
        if any(is_number(cell) or is_date(cell) or isinstance(cell, BadCell) for cell in line):
            # A long table has no stacked header: its rows of text are bad rows.
            named = any((m := meaning(c)) and m.role == "name" for c in sheet.cells[header])
            return header + 1 if named else row
        filled += any(map(text_of, line))
        if filled > _STACK:
            break
    return header + 1


def _by_dates(sheet: Sheet) -> Header | None:
    cells = sheet.cells[:HEAD_ROWS, :50]
    for row, line in enumerate(cells):
        for at, cell in enumerate(line):
            below = [other for other in cells[row + 1 : row + 3, at] if other != ""]
            if not all(is_date(x, serials=True) for x in (cell, *below)):
                continue
            if not below and (sheet.transposed or any(map(is_date, line[at + 1 :]))):
                continue
            if not is_date(cell) and not (at == 0 and _are_serials([cell, *below])):
                continue
            # The dates of a table with a header may stand after its values.
            start = (
                0 if row and is_date(cell) and all(map(text_of, cells[row - 1, : at + 1])) else at
            )
            values = np.delete(cells[row : row + 1 + len(below), start:], at - start, axis=1)
            if any(is_number(x) for x in values.ravel()) and (below or any(map(is_number, line))):
                filled = [above for above in range(row) if any(map(text_of, cells[above]))]
                return Header(sheet, filled[-1] if filled else None, row, at)
    return None


def _are_serials(cells: list[Any]) -> bool:
    texts = [text_of(cell) for cell in cells]
    if len(texts) < 3 or not all(map(str.isdigit, texts)):
        return False
    steps = [int(texts[1]) - int(texts[0]), int(texts[2]) - int(texts[1])]
    return all(0 < step < 6 for step in steps) or all(0 < -step < 6 for step in steps)
