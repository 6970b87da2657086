"""Typed values, with the cell that each came from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from console.calculation.model.inputs import Integers, Mask, SeriesKey
from console.importing.cells.sheets import address
from console.market.calendars import to_dates, to_days
from console.wording import listed

NO_DAY = -(1 << 20)  # In an array of days, which has no None. Contract dates have no day.

# Days as the store keeps them: 2018-03-14, or "" for none. Making a date of each of a million
# rows, only to write it as text again, would slow an import down.
IsoDays = list[str]


@dataclass(frozen=True)
class Values:
    keys: list[SeriesKey]
    series: Integers  # Into `keys`.
    days: Integers  # Since 1970.
    values: NDArray[Any]  # Floats, or text. NaN and None say that there is no value.
    rows: Integers
    columns: Integers

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, which: Mask | Integers) -> "Values":
        arrays = (self.series, self.days, self.values, self.rows, self.columns)
        return Values(self.keys, *(array[which] for array in arrays))

    @classmethod
    def joined(cls, parts: Sequence["Values"]) -> "Values":
        if not parts:
            nothing = np.array([], dtype=np.int64)
            return cls([], nothing, nothing, np.array([]), nothing, nothing)
        numbers = {
            key: at for at, key in enumerate(dict.fromkeys(k for p in parts for k in p.keys))
        }
        series = [np.array([numbers[key] for key in p.keys], np.int64)[p.series] for p in parts]
        rest = ([getattr(p, name) for p in parts] for name in ("days", "values", "rows", "columns"))
        return cls(list(numbers), np.concatenate(series), *map(np.concatenate, rest))

    @property
    def absent(self) -> Mask:
        return np.asarray(
            np.equal(self.values, np.array(None))
            if self.values.dtype == object
            else np.isnan(self.values)
        )

    @property
    def addresses(self) -> Integers:
        return (self.series << 22) + (self.days - NO_DAY)

    def dates(self) -> Sequence[date | None]:
        if not len(self) or self.days[0] == NO_DAY:
            return [None] * len(self)
        return to_dates(to_days(self.days))

    def _iso_days(self) -> NDArray[Any]:
        if not len(self) or self.days[0] == NO_DAY:
            return np.full(len(self), "", dtype=object)
        first = self.days.min()
        span = np.datetime_as_string(to_days(np.arange(first, self.days.max() + 1)))
        return np.asarray(span.astype(object)[self.days - first])

    def extent(self) -> tuple[str, date | None, date | None]:
        """Its series, and its first and last day."""
        names = listed(
            dict.fromkeys(self.keys[at].name for at in np.flatnonzero(np.bincount(self.series))), 3
        )
        if not len(self):
            return names, None, None
        first, last = self[np.array([self.days.argmin(), self.days.argmax()])].dates()
        return names, first, last

    def first_rows(self, label: str, most: int) -> Iterator[tuple[Any, ...]]:
        if not len(self):
            return
        near = np.flatnonzero(self.rows < self.rows.min() + most)
        some = self[near[np.lexsort((self.columns[near], self.rows[near]))][:most]]
        some = some[~some.absent]
        for at, (day, value) in enumerate(zip(some.dates(), some.values.tolist(), strict=True)):
            yield (
                str(self.keys[some.series[at]]),
                day,
                value,
                address(some.rows[at], some.columns[at])[5:],
                label,
            )

    def by_series(self) -> Iterator[tuple[SeriesKey, IsoDays, list[Any], list[int]]]:
        """Each series' days, values and rows, in date order."""
        ordered = self[np.argsort(self.addresses, kind="stable")]
        days, absent = ordered._iso_days(), ordered.absent
        bounds = np.flatnonzero(np.diff(ordered.series, prepend=-1, append=-1)).tolist()
        for start, end in pairwise(bounds):
            values = ordered.values[start:end].tolist()
            for at in np.flatnonzero(absent[start:end]).tolist():
                values[at] = None
            rows = ordered.rows[start:end].tolist()
            yield self.keys[ordered.series[start]], days[start:end].tolist(), values, rows
