"""Which levels rest on a value that only stands in for the true one.

A level rests on a value when its own day's return, or the units that earn it, were set from that
value. Each family says how far that reaches. What a value leaves in a volatility or in a signal's
history, or in the level that later days build on, does not count.
"""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from console.calculation.model.inputs import Integers
from console.market.calendars import ONE_DAY, Days


class StandIn(NamedTuple):
    """An estimate, or an earlier value that was carried forward."""

    name: str  # The input and its day.
    carried: bool


class Reliance(NamedTuple):
    value: StandIn
    first: date
    last: date
    series: tuple[str, ...] = ()  # Of those that the index publishes. Empty for all.

    def covers(self, series: str) -> bool:
        return not self.series or series in self.series


def day_at(days: Days, t: int) -> date:
    """Past the end, a day that has no level yet."""
    day: date = (days[t] if t < len(days) else days[-1] + ONE_DAY).item()
    return day


def next_of(resets: Integers, t: int, end: int) -> int:
    """The first position after `t` at which the units are set again, or else `end`."""
    at = int(resets.searchsorted(t, side="right"))
    return int(resets[at]) if at < len(resets) else end


def on_levels(found: Iterable[Reliance], days: Days) -> list[Reliance]:
    """Moved to the days that have a level, and joined up. The first level is given, not earned."""
    joined: list[Reliance] = []
    for own in sorted(_clipped(found, days), key=lambda r: (r.value, r.series, r.first)):
        last = joined[-1] if joined else None
        if last and (last.value, last.series) == (own.value, own.series) and own.first <= last.last:
            joined[-1] = last._replace(last=max(last.last, own.last))
        else:
            joined.append(own)
    return sorted(joined, key=lambda reliance: (reliance.first, reliance.value))


def _clipped(found: Iterable[Reliance], days: Days) -> Iterator[Reliance]:
    for own in found:
        start, end = (int(days.searchsorted(np.datetime64(day))) for day in (own.first, own.last))
        start, end = max(start, 1), min(end, len(days) - 1)
        if start <= end:
            yield own._replace(first=days[start].item(), last=days[end].item())
