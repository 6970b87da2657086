"""The prices that a calculation asks for, and what is wrong with them."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from console.calculation.inputs import NO_VALUES, Inputs, Numbers, SeriesKey
from console.calculation.results import Finding, Moves, Observation, Step
from console.market.calendars import Calendar, Days, to_dates
from console.wording import count, plain

_ONE_DAY = np.timedelta64(1, "D")
# A move over a longer gap says nothing about a price being wrong.
_COMPARABLE = np.timedelta64(10, "D")


@dataclass(frozen=True)
class Prices:
    """One series on the days that need it. A value is NaN where it blocks."""

    key: SeriesKey
    days: Days
    values: Numbers
    dated: Days  # Earlier than the day where the price was carried.
    findings: list[Finding]
    moves: Moves

    def step(self, label: str, position: int, section: str = "") -> Step:
        day, dated = self.days[position].item(), self.dated[position].item()
        return Step(
            f"{label}: {self.key} on {day}",
            plain(self.values[position]),
            "" if dated == day else f"carried from {dated}",
            section,
            observation=Observation(self.key, dated),
        )


def read_prices(
    inputs: Inputs, key: SeriesKey, calendar: Calendar, days: Days, *, carry: bool
) -> Prices:
    series = inputs.get(key, NO_VALUES).on_sessions(calendar)
    found = series.latest(days)
    fresh = found.days == days
    values = np.where((fresh | carry) & (found.values > 0), found.values, np.nan)
    findings = [
        _finding(key, days[at].item(), found.days[at].item(), found.values[at], carry)
        for at in np.flatnonzero(~fresh | np.isnan(values))
    ]
    before = series.latest(days - _ONE_DAY)
    compared = fresh & (values > 0) & (before.values > 0) & (days - before.days <= _COMPARABLE)
    moves = Moves(
        str(key), days[compared], values[compared], before.days[compared], before.values[compared]
    )
    return Prices(key, days, values, found.days, findings, moves)


def _finding(key: SeriesKey, day: date, dated: date | None, price: float, carry: bool) -> Finding:
    if dated is None or (dated != day and not carry):
        last = "" if dated is None else f" Its last price is {plain(price)}, of {dated}."
        message = f"{key} has no price for {day}, when its market was open.{last} Import the price."
        return Finding(day, "missing_price", str(key), message, blocking=True)
    seen = (plain(price), str(dated))
    if price <= 0:
        message = (
            f"{key} is {plain(price)} on {dated}, and the formula needs a price above zero. "
            "Import the right price."
        )
        return Finding(day, "non_positive_price", str(key), message, seen, blocking=True)
    age = count((day - dated).days, "day")
    message = f"{key} has no price for {day}. Its {plain(price)} of {dated} is used, {age} old."
    return Finding(day, "carried_input", str(key), message, seen)


def until_blocked(days: Days, findings: list[Finding]) -> tuple[list[date], list[Finding]]:
    """The days before the first blocking finding, and the findings that a run so far has met."""
    stop = min((finding.day for finding in findings if finding.blocking), default=date.max)
    met = {f for f in findings if f.day < stop or (f.day == stop and f.blocking)}
    return to_dates(days[days < np.datetime64(stop)]), sorted(met)
