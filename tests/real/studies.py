"""What the real market data gives: python -m tests.real.studies

A basket, a back-test of VPREX5, and how the default checks do on true prices and planted errors.
"""

import random
from collections import Counter
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from console.market.calendars import to_dates
from console.market.table import markets
from console.operations.exceptions import alerts
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis
from console.operations.in_force.view import Entry
from console.operations.runs import runs
from console.store.runs import Run
from tests.calculation.desk import sessions
from tests.office import Office
from tests.support import DATA, day, staffed

WEIGHTS = {
    "ES": 0.2,
    "NQ": 0.1,
    "TY": 0.3,
    "TU": 0.2,
    "EEM": 0.05,
    "GLD": 0.1,
    "XLE": -0.05,
    "XME": 0.05,
}
FUTURES = {"ES": "1998-01-02", "NQ": "2010-01-04", "DM": "2010-01-04"} | dict.fromkeys(
    ("TY", "TU", "US"), "2000-01-04"
)
ETFS = ("EEM", "GLD", "XLE", "XME")


class Study(NamedTuple):
    run: Run
    rules: Counter
    volatilities: dict[str, float]
    markets: dict[str, list[str]]


class Tuned(NamedTuple):
    series: str
    years: float
    moves_a_year: float
    others: Counter
    planted: int
    caught: int


def load(office, data):
    names = ("settlements_*", "closes*", "corporate_actions*", "fx*", "rates*")
    office.load(*(path for name in names for path in sorted((data / "real").glob(name))))


def _define_basket(office, name, weights, first):
    futures, etfs = [c for c in weights if c not in ETFS], [c for c in weights if c in ETFS]
    parameters = (
        f'futures = {futures}\netfs = {etfs}\nstart_date = {first}\nmissing_price = "carry"'
    )
    office.define(f'id = "{name}"\nbased_on = "SOLSTAE"\n[parameters]\n{parameters}')
    days = sessions("XNYS", first, "2021-12-01")
    office.give("weights", *(f"{on},{name},{c},{w}" for on in days for c, w in weights.items()))


def _study(office, run):
    calculation = runs.replay(office.ws, run)
    volatilities = {
        name: float(np.diff(np.log(levels.series.values)).std() * 252**0.5)
        for name, levels in calculation.published.items()
    }
    taking_part = {}
    for name, series in calculation.nodes.items():
        if name.startswith(("ROLL.", "CARRY.", "MOMENTUM.")) and len(series.days):
            kind, root = name.split(".")[:2]
            taking_part.setdefault(kind, {})[root] = None
    rules = Counter(alert.rule for alert in alerts.of_run(office.ws, run))
    return Study(run, rules, volatilities, {kind: list(own) for kind, own in taking_part.items()})


def basket(office):
    _define_basket(office, "BASKET", WEIGHTS, "2010-01-04")
    return _study(office, office.run("BASKET", day("2021-12-01"), ["missing_price=block"]))


def back_test(office):
    dates = ["start_date=2010-01-04", "top_start_date=2010-01-04", "base_date=2010-01-04"]
    switches = ["contract_chain=available", "missing_price=carry"]
    return _study(office, office.run("VPREX5", day("2023-08-31"), dates + switches))


def checks(office, planted):
    """Each series on its own: a rolling future, or a basket of one ETF."""
    for root, first in FUTURES.items():
        anchor = "first_notice" if markets()[root].asset_class == "FI" else "expiry"
        parameters = f'market = "{root}"\nstart_date = {first}\nroll_anchor = "{anchor}"\n'
        parameters += 'roll_calendars = ["XCME"]\nroll_interval = 5\nmissing_price = "carry"'
        office.define(f'id = "ONLY_{root}"\nbased_on = "SOF1VGS0"\n[parameters]\n{parameters}')
    for name in ETFS:
        _define_basket(office, f"ONLY_{name}", {name: 1}, "2006-07-13")
    for name in (*FUTURES, *ETFS):
        basis = Basis.current(office.ws, indices.get(office.ws, f"ONLY_{name}"))
        yield _tuned(
            office.ws,
            name,
            replace(basis, to=min(basis.to, day("2021-12-01"))) if name in ETFS else basis,
            planted,
        )


def _needed(index, name, on):
    """Nothing on a half day, whose closes a basket reads with the next day's."""
    keys = (need.routes[0][0] for need in index.needs(on))
    return [key for key in keys if key.subject.name == name]


def _tuned(ws, name, basis, planted):
    calculation = basis.calculate(ws)
    assert calculation.blocked_on is None
    found = basis.check(ws, calculation)
    own = Counter(f.rule for f in found if f.observation and f.observation.key.subject.name == name)
    days, chance, caught = to_dates(calculation.levels.series.days), random.Random(0), 0
    years, index, inputs = (
        (days[-1] - days[0]).days / 365.25,
        basis.index(ws),
        basis.view(ws).inputs,
    )
    priced = [
        (key, on, float(value))
        for on in chance.sample(days[1:], 2 * planted)
        for key in _needed(index, name, on)[:1]
        for value in inputs[key].between(on, on).values
    ]
    for (key, on, value), factor in zip(priced[:planted], cycle((10, 100, -1))):
        spoiled = replace(basis, to=on).trying([Entry(key, on, value * factor)])
        new = set(spoiled.check(ws, spoiled.calculate(ws))) - set(found)
        caught += any(f.observation == (key, on) for f in new)
    return Tuned(name, years, own.pop("large_move", 0) / years, own, len(priced[:planted]), caught)


if __name__ == "__main__":
    with TemporaryDirectory() as folder, staffed(Path(folder) / "real.db") as ws:
        office = Office(ws, Path(folder))
        load(office, DATA)
        for study in (basket(office), back_test(office)):
            print(runs.describe(study.run), *study[1:], sep="\n")
        print(*checks(office, planted=300), sep="\n")
