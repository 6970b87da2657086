"""A series at its published precision."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

import numpy as np

from console.calculation.model.inputs import Series
from console.market.calendars import Days, to_dates, to_days

# A float, like a spreadsheet's cell, holds any decimal of so many digits exactly.
EXACT_DIGITS = 15


class Levels(Mapping[date, Decimal]):
    """Reads as decimals by date, and is held as arrays."""

    def __init__(self, series: Series, decimals: int) -> None:
        self.series = series
        self.decimals = decimals

    def __len__(self) -> int:
        return len(self.series.days)

    def __iter__(self) -> Iterator[date]:
        return iter(to_dates(self.series.days))

    def __getitem__(self, day: date) -> Decimal:
        at = self.series.days.searchsorted(np.datetime64(day))
        if at == len(self) or self.series.days[at].item() != day:
            raise KeyError(day)
        return Decimal(f"{self.series.values[at]:.{self.decimals}f}")

    def rows(self) -> list[tuple[date, Decimal]]:
        """What `items` gives, many times faster."""
        texts = (f"{value:.{self.decimals}f}" for value in self.series.values.tolist())
        return list(zip(self, map(Decimal, texts), strict=True))

    @property
    def last_day(self) -> date | None:
        return self.series.days[-1].item() if len(self) else None

    def between(self, first: date = date.min, last: date = date.max) -> "Levels":
        return Levels(self.series.between(first, last), self.decimals)

    def before(self, day: date) -> Decimal | None:
        at = self.series.days.searchsorted(np.datetime64(day))
        return self[self.series.days[at - 1].item()] if at else None

    def differing(self, other: "Levels") -> Days:
        """The days on which the two differ, or which only one of them has."""
        mine, theirs = self.series, other.series
        if np.array_equal(mine.days, theirs.days):
            return to_days(mine.days[mine.values != theirs.values])
        days = np.union1d(mine.days, theirs.days)
        return to_days(days[mine.on(days) != theirs.on(days)])


NO_LEVELS = Levels(Series(to_days([]), np.array([])), 0)
