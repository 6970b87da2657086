"""Typing one column of a table at a time, and keeping what is wrong with which cell."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np

from console import progress
from console.calculation.model.inputs import Integers, Mask, Numbers
from console.importing.cells import dates
from console.importing.cells.numbers import MARKS, PERCENT, NumberReader, Style, plain_numbers
from console.importing.cells.sheets import Cells, Sheet, factorized, text_of
from console.importing.cells.vocabulary import bad_cell, is_no_value
from console.importing.layouts.header import Header
from console.importing.options import Options
from console.importing.problems import Problem

EPOCH = date(1970, 1, 1).toordinal()
_LISTED = 500  # Problems of one column.
_PERCENTS_IN = {"%": Decimal(1), "bp": Decimal("0.01")}


class Typed:
    """A column as codes into its distinct cells' values. A value is None where there is none."""

    def __init__(
        self, codes: Integers, cells: Sequence[Any], parse: Callable[[Any], object]
    ) -> None:
        self.codes = codes
        self.values: list[Any] = [None] * len(cells)
        self.errors: dict[int, str] = {}
        for code, item in enumerate(cells):
            if not code % 5000:
                progress.report("Checking the values")
            cell = item[0] if isinstance(item, tuple) else item
            if bad := bad_cell(cell):
                self.errors[code] = f"{bad.problem}."
            elif not is_no_value(cell):
                try:
                    self.values[code] = parse(item)
                except ValueError as error:
                    self.errors[code] = f"{text_of(cell)[:60]!r} {error}."

    @property
    def failed(self) -> Mask:
        return np.isin(self.codes, list(self.errors))

    @property
    def given(self) -> Mask:
        return np.array([value is not None for value in self.values], dtype=bool)[self.codes]

    def array(self, absent: object, dtype: Any = object) -> Any:
        return np.array([absent if v is None else v for v in self.values], dtype=dtype)[self.codes]


class Body:
    """The rows of a table, or of a part of a long file."""

    def __init__(
        self, header: Header, cells: Cells, first: int, label: str, options: Options
    ) -> None:
        self.header, self.cells, self.label, self.options = header, cells, label, options
        self.sheet: Sheet = header.sheet
        self.rows = np.arange(first, first + len(cells))
        self.problems: list[Problem] = []
        self.notes: list[str] = []
        self.left_out: dict[int, str] = {}  # Rows of text, by number.
        self.reasons: dict[str, set[int]] = {}  # Rows of data that are left out, by the reason.
        self.questions: list[str] = []
        self.refused = np.zeros(len(cells), dtype=bool)
        self.date_order = ""
        self._dates: dict[int, Typed] = {}

    def ask(self, question: str) -> None:
        if question not in self.questions:
            self.questions.append(question)

    def leave_out(self, rows: Mask, which: Mask, why: str) -> Mask:
        """`rows` without `which`."""
        if (rows & which).any():
            self.reasons.setdefault(why, set()).update((self.rows[rows & which] + 1).tolist())
        return rows & ~which

    def typed(self, column: int, parse: Callable[[Any], object]) -> Typed:
        return Typed(*factorized(self.cells[:, column]), parse)

    def dates(self, column: int) -> Typed:
        """As days since 1970."""
        if column not in self._dates:
            self._dates[column] = self.dates_of(self.cells[:, column])
        return self._dates[column]

    def dates_of(self, cells: Cells) -> Typed:
        codes, distinct = factorized(cells)
        reader = dates.DateReader(distinct, self.options, self.sheet.date_system)
        self.notes += [reader.note] * bool(reader.note)
        self.date_order = reader.order
        return Typed(codes, distinct, lambda cell: reader.read(cell).toordinal() - EPOCH)

    def numbers(
        self,
        column: int,
        rows: Mask,
        kind: str,
        *,
        treasury: bool = False,
        unit: str = "",
    ) -> Numbers:
        """NaN where there is none. Only `rows` are read."""
        cells, numbers = self.cells[rows, column], np.full(len(rows), np.nan)
        usual = self._usual_mark(kind)
        if unit == "%" and kind not in PERCENT:
            title = self.header.columns[column].title
            self.notes.append(f"{title} says percent, and its numbers are taken as prices.")
        percents = _PERCENTS_IN.get(unit) if unit == "bp" or kind == "weights" else None
        plain = None if percents else plain_numbers(cells, points_are_decimal=usual == ".")
        if plain is not None:
            numbers[rows] = plain
            return numbers
        codes, distinct = factorized(cells)
        fractions = "-'’" if treasury else "-" if kind == "closes" else ""
        style = self._style(distinct, usual, kind)
        reader = NumberReader(style, PERCENT.get(kind), percents, fractions, kind != "closes")
        typed = Typed(codes, distinct, reader.read)
        at = np.flatnonzero(rows)
        self.refuse(at[typed.failed], column, (typed.errors[code] for code in codes[typed.failed]))
        numbers[rows] = typed.array(np.nan, np.float64)
        return numbers

    def _usual_mark(self, kind: str) -> str:
        """What the file's habits say of a number such as 1.234, when nothing else does."""
        if self.options.decimal:
            return MARKS[self.options.decimal]
        dated = self.header.columns[self.header.dates].sample[:1]
        dotted = any(isinstance(cell, str) and cell.count(".") == 2 for cell in dated)
        if self.sheet.separator == ";" or (dotted and self.sheet.separator != ","):
            return "," if self.sheet.separator == ";" else ""
        return "."

    def _style(self, distinct: list[Any], usual: str, kind: str) -> Style:
        if self.options.decimal:
            return Style(usual, groups=True)
        style = Style.of(distinct)
        if not style.mark:
            beside = (
                c
                for column in self.header.columns
                if column.has_numbers and not column.has_dates
                for c in column.sample
            )
            style = Style.of(beside)
        if not style.mark and kind in PERCENT:  # No rate or weight runs into thousands.
            return Style("," if any("," in str(cell) for cell in distinct) else ".")
        return style if style.mark else Style(usual)

    def require(self, column: int, typed: Typed, rows: Mask) -> None:
        """Refuses those of `rows` that have no value in the column."""
        at = np.flatnonzero(rows & ~typed.given)
        empty = "is empty. Fill it in, or delete the row."
        self.refuse(at, column, (typed.errors.get(code, empty) for code in typed.codes[at]))

    def refuse(self, at: Integers, column: int, messages: Any) -> None:
        self.refused[at] = True
        title = self.header.columns[column].title if column < len(self.header.columns) else ""
        self.problems += [
            Problem(self.label, self.sheet.address(row, column), f"{title} {message}".lstrip())
            for row, message in zip(self.rows[at[:_LISTED]].tolist(), messages, strict=False)
        ]
