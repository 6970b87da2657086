"""What a format is, and what its reader fills in."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeVar

import numpy as np

from console.calculation.model.inputs import SeriesKey
from console.importing.cells.dates import DateReader
from console.importing.cells.numbers import MARKS, NumberReader, Style
from console.importing.cells.sheets import address, text_of
from console.importing.cells.vocabulary import bad_cell, is_no_value
from console.importing.formats.document import Document
from console.importing.options import Context, Options
from console.importing.problems import Problem
from console.importing.values.plausibility import CHECKS
from console.importing.values.table_body import EPOCH
from console.importing.values.typed_values import Values
from console.wording import count, listed

# Why rows are left out, to follow "Left out, as".
OPTIONS = "options"
SPREADS = "spreads"
PART_MONTHS = "daily, weekly or balance-of-month contracts"
UNKNOWN = "products that the workspace does not know"
NO_VALUE = "they have no value"

_LISTED = 500
T = TypeVar("T")

# A row and a column, both from 0. A line that has no cells has the column None.
Place = tuple[int, int | None]


@dataclass(frozen=True)
class Format:
    name: str  # To follow "It is read as".
    kinds: tuple[str, ...]  # What --kind may say of it.
    recognises: Callable[[Document], bool]  # From the first lines or cells alone.
    read: Callable[[Document, "Reading"], None]
    # Whether --column, --map and --header-row hand the file to the general reader. That is
    # unsafe for a source with symbols of its own, which would be taken for ours.
    gives_way: bool = False
    # Whether these options ask for something that only the general reader can do.
    declines: Callable[[Document, Options], bool] = lambda _document, _options: False


class Reading:
    """A method that reads a cell refuses it if it is wrong, and then gives None."""

    def __init__(self, label: str, options: Options, context: Context) -> None:
        self.label, self.options, self.context = label, options, context
        self.problems: list[Problem] = []
        self.notes: list[str] = []
        self.refused = 0
        # For a file that does not name its series: an earlier answer, and whether one was needed.
        self.saved_series, self.named_by_answer = "", False
        self._left_out: dict[str, Counter[str]] = defaultdict(Counter)
        self._single: dict[str, list[tuple[SeriesKey, int, float, int, int]]] = defaultdict(list)
        self._whole: dict[str, list[Values]] = defaultdict(list)
        self._in_future = False

    def add(self, key: SeriesKey, day: date, value: float, place: Place) -> None:
        number = day.toordinal() - EPOCH
        if key.kind in CHECKS:
            if problem := CHECKS[key.kind](key, number, value):
                self.refuse(place, problem)
                return
        elif day > self.context.today and not self.options.allow_future:
            if not self._in_future:
                self.refuse(
                    place,
                    f"is dated {day}, in the future: today is {self.context.today}. "
                    "Correct the date, or give --allow-future.",
                )
            self._in_future = True
            return
        self._single[key.kind].append((key, number, value, place[0] + 1, place[1] or 0))

    def add_values(self, kind: str, values: Values) -> None:
        """Many that are already checked, such as the VWAPs of ticks."""
        self._whole[kind].append(values)

    def refuse(self, place: Place, message: str) -> None:
        row, column = place
        self.refused += 1
        if len(self.problems) < _LISTED:
            where = f"line {row + 1}" if column is None else address(row + 1, column)
            self.problems.append(Problem(self.label, where, message))

    def leave_out(self, reason: str, symbol: str = "", rows: int = 1) -> None:
        self._left_out[reason][symbol] += rows

    def parsed(self, cell: Any, place: Place, parse: Callable[[Any], T]) -> T | None:
        """Of a cell that must be filled in. `parse` raises ValueError with the cure."""
        if bad := bad_cell(cell):
            self.refuse(place, f"{bad.problem}.")
        elif is_no_value(cell):
            self.refuse(place, "is empty. Fill it in, or delete the row.")
        else:
            try:
                return parse(cell)
            except ValueError as error:
                self.refuse(place, f"{text_of(cell)[:60]!r} {error}.")
        return None

    def number(
        self, cell: Any, place: Place, symbol: str = "", fractions: str = ""
    ) -> float | None:
        """A cell without a value is counted as left out. `fractions` set 32nds off."""
        if is_no_value(cell):
            self.leave_out(NO_VALUE, symbol)
            return None
        style = Style(MARKS[self.options.decimal or "point"], groups=bool(self.options.decimal))
        return self.parsed(cell, place, NumberReader(style, fractions=fractions).read)

    def numbers(self, cells: Iterable[Any]) -> Callable[[Any], float]:
        """A parser for cells that may have been saved again with decimal commas."""
        if self.options.decimal:
            return NumberReader(Style(MARKS[self.options.decimal], groups=True)).read
        style = Style.of(cells)
        return NumberReader(style if style.mark else Style(".")).read

    def dates(
        self, cells: Iterable[Any], order: str = "", date_system: str = ""
    ) -> Callable[[Any], date]:
        """A parser for a column's cells. `order` is the format's, and holds unless disproved."""
        distinct = list(dict.fromkeys(cells))
        reader = DateReader(distinct, self.options, date_system)
        if order and not reader.order:
            reader = DateReader(distinct, replace(self.options, date_order=order), date_system)
        self.notes += [reader.note] * bool(reader.note)
        return reader.read

    def values(self) -> dict[str, Values]:
        """By kind."""
        found = {kind: list(parts) for kind, parts in self._whole.items()}
        for kind, entries in self._single.items():
            keys, days, values, rows, columns = zip(*entries, strict=True)
            numbers = {key: at for at, key in enumerate(dict.fromkeys(keys))}
            arrays = ([numbers[key] for key in keys], days, values, rows, columns)
            found.setdefault(kind, []).append(Values(list(numbers), *map(np.array, arrays)))
        return {kind: Values.joined(parts) for kind, parts in found.items()}

    def left_out(self) -> list[str]:
        """A note for each reason."""
        notes = []
        for reason, symbols in self._left_out.items():
            named = listed(filter(None, symbols))
            rows = count(symbols.total(), "row")
            notes.append(f"Left out, as {reason}: {rows}{f' ({named})' if named else ''}.")
        return notes
