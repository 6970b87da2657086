"""Mistakes in weights, dividends, VWAPs, fixings and rates."""

from console.calculation.model.inputs import SeriesKey
from console.market.windows import PERIODS
from tests.real.drill.trials import Mistake

BASKETS, INTRADAY = ("basket", "SOLSTAE"), ("WRLDINDU", "RICARDO")
FUNDS = ("EEM", "GLD", "XLE", "XME")


def _one(kind, change, suits=lambda value: True):
    """One stored value of the day, changed."""

    def plant(world, on, chance):
        keys = [k for k in _stored(world, on, kind) if suits(world.value(k, on))]
        return [(k, on, change(world.value(k, on))) for k in chance.sample(keys, min(len(keys), 1))]

    return plant


def _every(kind, change):
    return lambda world, on, _: [
        (key, on, change(world.value(key, on))) for key in _stored(world, on, kind)
    ]


def _stored(world, on, kind):
    if kind == "dividends":
        return [key for key in world.stored(on, "corporate_actions") if key.field == "dividend"]
    if kind == "rates":  # Few of those that are stored are read.
        keys = (need.routes[0][0] for need in world.index.needs(on))
        return [k for k in dict.fromkeys(keys) if k.kind == kind and world.value(k, on) is not None]
    return world.stored(on, kind)


def _old_file(kind, back=1):
    def plant(world, on, _):
        old = [(key, on, world.before(key, on, back)) for key in _stored(world, on, kind)]
        return [entry for entry in old if entry[2] is not None]

    return plant


def _swapped(kind):
    def plant(world, on, chance):
        if len(keys := _stored(world, on, kind)) < 2:
            return []
        one, other = chance.sample(keys, 2)
        return [(one, on, world.value(other, on)), (other, on, world.value(one, on))]

    return plant


def _weights_a_row_down(world, on, _):
    keys = _stored(world, on, "weights")
    return [(key, on, world.value(keys[at - 1], on)) for at, key in enumerate(keys)]


def _wrong_fund(world, on, chance):
    for key in _stored(world, on, "dividends")[:1]:
        other = key._replace(name=chance.choice([name for name in FUNDS if name != key.name]))
        return [(other, on, world.value(key, on)), (key, on, None)]
    return []


def _entered_twice(world, on, _):
    before = world.days[world.days.index(on) - 1]
    return [(key, on, world.value(key, before)) for key in _stored(world, before, "dividends")[:1]]


def _false_split(world, on, chance):
    key = SeriesKey("corporate_actions", chance.choice(FUNDS), "split")
    return [(key, on, chance.choice((0.5, 1.5, 2, 3)))]


def _trades(world, on):
    """The held contract's, by period. None of a day that lacks one."""
    keys = world.read(on, "vwaps")[:PERIODS]
    return keys if [key.field[0] for key in keys] == list("0123456") else []


def _period(change):
    def plant(world, on, chance):
        keys = _trades(world, on)
        return [
            (k, on, change(world.value(k, on), chance)) for k in chance.sample(keys, bool(keys))
        ]

    return plant


def _period_copied(world, on, chance):
    keys, at = _trades(world, on), chance.randrange(1, PERIODS)
    return keys and [(keys[at], on, world.value(keys[at - 1], on))]


def _hour_late(world, on, _):
    """The first period then has the evening's price, for which the last VWAP stands."""
    if not (keys := _trades(world, on)) or not (evening := world.before(keys[-1], on)):
        return []
    values = [round(evening * 1.0003, 3), *(world.value(key, on) for key in keys)]
    return [(key, on, value) for key, value in zip(keys, values, strict=False)]


def _with_quotes(plant, present):
    def where(world, on, chance):
        quoted = any("bid" in key.field for key in world.stored(on, "vwaps"))
        return plant(world, on, chance) if quoted == present else []

    return where


def _other_contract(world, on, _):
    keys = _trades(world, on)
    return [
        (key, on, world.value(other, on))
        for other in (world.stored(on, "vwaps") if keys else ())
        if other.name != (key := other._replace(name=keys[0].name)).name
    ]


def _parent_repeats(world, on, _):
    return [(key, on, world.before(key, on)) for key in world.read(on, "closes")]


MISTAKES = [
    Mistake("A weight's lost sign", BASKETS, _one("weights", abs, lambda weight: weight < 0)),
    Mistake("All weights without signs", BASKETS, _every("weights", abs)),
    Mistake("A weight ten times too large", BASKETS, _one("weights", lambda w: w * 10)),
    Mistake("A weight ten times too small", BASKETS, _one("weights", lambda w: w / 10)),
    Mistake("Two weights swapped", BASKETS, _swapped("weights")),
    Mistake("Weights a row down", BASKETS, _weights_a_row_down),
    Mistake("Weights in percent", BASKETS, _every("weights", lambda w: w * 100)),
    Mistake("Yesterday's weights", ("SOLSTAE",), _old_file("weights")),
    Mistake("Last week's weights", ("SOLSTAE",), _old_file("weights", 5)),
    Mistake("A dividend in cents", BASKETS, _one("dividends", lambda d: d * 100)),
    Mistake("A dividend ten times too large", BASKETS, _one("dividends", lambda d: d * 10)),
    Mistake("A dividend under the wrong fund", BASKETS, _wrong_fund),
    Mistake("A dividend entered twice", BASKETS, _entered_twice),
    # It is raised once it is overdue. On its own day, only a second source can tell.
    Mistake("A dividend left out", BASKETS, _one("dividends", lambda _: None), True),
    Mistake("A split that did not happen", BASKETS, _false_split),
    Mistake("A VWAP 2% off", INTRADAY, _period(lambda v, c: v * c.choice((0.98, 1.02)))),
    Mistake("A VWAP copied from the period before", INTRADAY, _period_copied),
    Mistake("Yesterday's VWAPs", INTRADAY, _old_file("vwaps")),
    Mistake("Trade VWAPs an hour late", INTRADAY, _with_quotes(_hour_late, True)),
    Mistake("VWAPs an hour late, with no quotes", INTRADAY, _with_quotes(_hour_late, False), True),
    Mistake("The other contract's VWAPs", INTRADAY, _other_contract),
    Mistake("Yesterday's parent level", INTRADAY, _parent_repeats),
    Mistake("Yesterday's fixings", ("SOLSTAE",), _old_file("fx")),
    Mistake("Two fixings swapped", ("SOLSTAE", "WRLDINDU"), _swapped("fx")),
    Mistake("A rate as a fraction", (*BASKETS, "RICARDO"), _one("rates", lambda r: r / 100)),
    Mistake("A rate in basis points", (*BASKETS, "RICARDO"), _one("rates", lambda r: r * 100)),
    Mistake("A rate's wrong sign", (*BASKETS, "RICARDO"), _one("rates", lambda r: -r)),
]
