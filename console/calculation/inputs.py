"""Input values as a calculation sees them, and a family's declaration of the ones it reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from console.market.calendars import Calendar, Days, to_days
from console.market.contracts import Contract, root_of

Numbers = NDArray[np.float64]

_CONTRACT_KINDS = ("settlements", "vwaps", "contract_dates")


class SeriesKey(NamedTuple):
    """One dated value a day: a contract's settlement, an index's weight of one component."""

    kind: str
    name: str
    field: str = ""

    @property
    def subject(self) -> "Subject":
        return Subject(self.kind, root_of(self.name) if self.kind in _CONTRACT_KINDS else self.name)

    def __str__(self) -> str:
        return f"{self.name} {self.field}".rstrip()


class Subject(NamedTuple):
    """All series of one kind for one market, instrument, index or calendar."""

    kind: str
    name: str


def settlement(contract: Contract) -> SeriesKey:
    return SeriesKey("settlements", str(contract))


@dataclass(frozen=True)
class Series:
    days: Days
    values: Numbers

    def on_sessions(self, calendar: Calendar) -> "Series":
        """Without the values dated on closed days, which are stored but never used."""
        used = calendar.are_open(self.days)
        return Series(self.days[used], self.values[used])

    def latest(self, days: Days) -> "Series":
        """For each day, the last value on or before it and that value's date; else NaN and NaT."""
        at = np.searchsorted(self.days, days, side="right")
        return Series(
            np.concatenate([to_days(["NaT"]), self.days])[at],
            np.concatenate([[np.nan], self.values])[at],
        )


NO_VALUES = Series(to_days([]), np.array([], dtype=np.float64))

Inputs = Mapping[SeriesKey, Series]


@dataclass(frozen=True)
class Sources:
    """Everything that an index can read. Only this is loaded, and only this can outdate a run."""

    markets: tuple[str, ...]
    calendars: tuple[str, ...]
    # A run goes, by default, to the last day on which one of the prices has a value.
    prices: tuple[Subject, ...]
    others: tuple[Subject, ...] = ()

    @property
    def values(self) -> tuple[Subject, ...]:
        return self.prices + self.others

    @property
    def overrides(self) -> tuple[Subject, ...]:
        return (
            *(Subject("holidays", name) for name in self.calendars),
            *(Subject("contract_dates", root) for root in self.markets),
        )
