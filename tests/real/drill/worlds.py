"""The indices of the drill, each with its true inputs, in memory."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property

import numpy as np

from console.calculation.checks.levels import check
from console.calculation.index import Index
from console.calculation.model.inputs import NO_VALUES, Series, SeriesKey
from console.market.calendars import to_dates, to_days
from tests.calculation.desk import Given, bind, sessions
from tests.real.studies import ETFS, WEIGHTS
from tests.support import DATA, day


@dataclass(frozen=True, eq=False)
class World:
    name: str
    index: Index
    given: Given
    last: date

    def run(self, given, to):
        """The calculation and its findings."""
        calculation = self.index.calculate(given.inputs(), to)
        return calculation, check(calculation, self.index.definition.checks, NO_VALUES)

    @cached_property
    def truth(self):
        return self.run(self.given, self.last)

    @cached_property
    def days(self):
        return to_dates(self.truth[0].levels.series.days)

    def value(self, key, on):
        """None if the series has no value on that day."""
        found = self.given.get(key, NO_VALUES).between(on, on).values
        return float(found[0]) if len(found) else None

    def before(self, key, on, back=1):
        """The value that many of the series' own days earlier, or None."""
        series = self.given.get(key, NO_VALUES)
        at = series.days.searchsorted(np.datetime64(on)) - back
        return float(series.values[at]) if at >= 0 else None

    def read(self, on, *kinds):
        """The series of these kinds whose value of that date the day's level needs."""
        keys = (need.routes[0][0] for need in self.index.needs(on) if need.day == on)
        return [k for k in dict.fromkeys(keys) if k.kind in kinds and self.value(k, on) is not None]

    def stored(self, on, *kinds):
        """All series of these kinds that have a value on that day, read or not."""
        return [k for k in self.given if k.kind in kinds and self.value(k, on) is not None]


def _cells(kind, row):
    if kind == "vwaps":
        sides = (side for side in ("trade_vwap", "bid_vwap", "ask_vwap") if row[side])
        return [((row["contract"], f"{row['period']} {side}"), row[side]) for side in sides]
    _, *names, value = row.values()
    return [(tuple(names), value)]


@cache
def _file(path, kind):
    found = defaultdict(dict)
    with (DATA / path).open(newline="") as file:
        for row in csv.DictReader(file):
            for names, value in _cells(kind, row):
                found[names][row["date"]] = float(value)
    return {
        SeriesKey(kind, *names): Series(to_days(sorted(v)), np.array([v[d] for d in sorted(v)]))
        for names, v in found.items()
    }


def _given(folder, *names):
    given = Given()
    for name in names:
        kind = "settlements" if name.startswith("settlements") else name
        given |= _file(f"{folder}/{name}.csv", kind)
    return given


def _basket():
    given = _given("real", "settlements_us", "closes", "corporate_actions", "fx", "rates")
    days = sessions("XNYS", "2010-01-04", "2021-12-01")
    for name, weight in WEIGHTS.items():
        given.put("weights", "SOLSTAE", days, weight, name)
    futures = [name for name in WEIGHTS if name not in ETFS]
    index = bind("SOLSTAE", futures=futures, etfs=list(ETFS), start_date=day("2010-01-04"))
    return index, given, "2021-12-01"


def _future():
    settings = {"roll_calendars": ["XCME"], "roll_interval": 5, "missing_price": "carry"}
    index = bind("SOF1VGS0", market="ES", start_date=day("2010-01-04"), **settings)
    return index, _given("real", "settlements_us"), "2023-12-29"


def _strategy():
    dates = dict.fromkeys(("start_date", "top_start_date", "base_date"), day("2010-01-04"))
    index = bind("VPREX5", contract_chain="available", missing_price="carry", **dates)
    files = ("settlements_us", "settlements_vg", "settlements_other", "fx", "rates")
    return index, _given("real", *files), "2023-08-31"


def _worked(name):
    kinds = ("settlements", "closes", "corporate_actions", "fx", "rates", "vwaps", "weights")
    return bind(name), _given("worked", *kinds), "2026-12-18"


_REAL = {"basket": _basket, "future": _future, "strategy": _strategy}


@cache
def world(name):
    """Real prices: basket, future or strategy. The worked data: the id of a formula index."""
    index, given, last = _REAL[name]() if name in _REAL else _worked(name)
    return World(name, index, given, day(last))
