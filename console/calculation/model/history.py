"""The inputs that an index reads over a whole period, known before any of them is imported."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from console.calculation.model.inputs import Integers, Need, SeriesKey, Subject, settlement
from console.market.calendars import Days, to_days
from console.market.contracts import Contract


class Wanted(NamedTuple):
    """As a `Need`, for many days at once."""

    routes: tuple[tuple[SeriesKey, ...], ...]
    days: Days
    market: str = ""  # Whose history may begin later than the index's.
    subject: Subject | None = None  # In place of routes: whichever of its series have a value.

    @classmethod
    def of(cls, key: SeriesKey, days: Days, market: str = "") -> "Wanted":
        return cls(((key,),), days, market)

    @classmethod
    def where_there(cls, subject: Subject, days: Days) -> "Wanted":
        """Read where it exists, and so never missing."""
        return cls((), days, subject=subject)


def on_all(needs: Iterable[Need], days: Days) -> list[Wanted]:
    """What one day needs, on each of these."""
    return [Wanted(need.routes, days, need.market) for need in needs if len(days)]


def of_needs(needs: Iterable[Need]) -> list[Wanted]:
    return [Wanted(need.routes, to_days([need.day]), need.market) for need in needs]


def contracts(
    root: str,
    numbers: Integers,
    days: Days,
    market: str = "",
    key: Callable[[Contract], SeriesKey] = settlement,
) -> Iterator[Wanted]:
    """Each contract on the days at whose positions its number stands."""
    order = np.argsort(numbers, kind="stable")
    distinct, starts = np.unique(numbers[order], return_index=True)
    for number, own in zip(distinct.tolist(), np.split(days[order], starts[1:]), strict=False):
        yield Wanted.of(key(Contract.numbered(root, number)), own, market)
