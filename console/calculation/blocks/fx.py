"""Exchange rates, inverse and cross rates included, from the pairs that are present."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cache, reduce
from operator import mul, truediv
from typing import NamedTuple

import numpy as np

from console.calculation.blocks.quotes import Prices, single, slots_of
from console.calculation.model.inputs import (
    Inputs,
    Integers,
    Mask,
    Need,
    Numbers,
    SeriesKey,
    Subject,
)
from console.calculation.model.steps import Step, Term
from console.market.calendars import ONE_DAY, Days

_PIVOTS = ("EUR", "USD")


class Leg(NamedTuple):
    key: SeriesKey
    inverted: bool


@cache
def routes(base: str, quote: str, tenor: str = "") -> tuple[tuple[Leg, ...], ...]:
    """The ways to `quote` per unit of `base`, the most direct first."""

    def legs(one: str, other: str) -> list[Leg]:
        pairs = ((one + other, False), (other + one, True))
        return [Leg(SeriesKey("fx", name + tenor), inverted) for name, inverted in pairs]

    if base == quote:
        return ()
    pivots = [pivot for pivot in _PIVOTS if pivot not in (base, quote) and not tenor]
    crosses = [(a, b) for pivot in pivots for a in legs(base, pivot) for b in legs(pivot, quote)]
    return (*((leg,) for leg in legs(base, quote)), *crosses)


def subjects(base: str, quote: str, tenor: str = "") -> tuple[Subject, ...]:
    found = (leg.key.subject for route in routes(base, quote, tenor) for leg in route)
    return tuple(dict.fromkeys(found))


def needs(base: str, quote: str, day: date, tenor: str = "", market: str = "") -> list[Need]:
    keys = tuple(tuple(leg.key for leg in route) for route in routes(base, quote, tenor))
    return [Need(keys, day, market)] if keys else []


@dataclass(frozen=True)
class Conversion:
    name: str
    values: Numbers
    chosen: Integers  # The route of each day.
    legs: list[list[tuple[Leg, Prices]]]

    @property
    def reads(self) -> list[Prices]:
        return [prices for route in self.legs for _, prices in route]

    def step(self, symbol: str, at: int, section: str = "") -> Step:
        if not self.legs:
            return Step(symbol, self.name, 1.0, None, section)
        route = self.legs[int(self.chosen[at])]
        if len(route) == 1 and not route[0][0].inverted:
            return route[0][1].step(symbol, at, section)
        formula: Term | float = 1.0
        for leg, prices in sorted(route, key=lambda pair: pair[0].inverted):
            rate = prices.step(leg.key.name, at)
            plain = isinstance(formula, float) and not leg.inverted
            formula = rate if plain else (truediv if leg.inverted else mul)(formula, rate)
        assert isinstance(formula, Term)
        return Step(symbol, self.name, float(self.values[at]), formula, section)


def conversion(
    inputs: Inputs,
    base: str,
    quote: str,
    days: Days,
    due: Days,
    needed: Mask | None = None,
    tenor: str = "",
    *,
    whole: bool = False,
) -> Conversion:
    """Each day takes the route that is least old.

    Each leg is carried forward on its own, or with `whole` from the last date that has both.
    """
    name, known = f"{quote} per {base}", routes(base, quote, tenor)
    if not known:
        return Conversion(name, np.ones(len(days)), np.zeros(len(days), dtype=np.int64), [])
    present = [r for r in known if all(len(inputs[leg.key].days) for leg in r)] or [known[0]]

    def prices_of(leg: Leg, route: tuple[Leg, ...]) -> Prices:
        on = _last_whole(inputs, route, days) if whole and len(route) > 1 else days
        prices = single(inputs, leg.key).read(slots_of(on), due, carry=True, needed=needed)
        # As of the day itself, so that an old cross raises its alert.
        return prices if on is days else replace(prices, slots=slots_of(days))

    read = [[(leg, prices_of(leg, route)) for leg in route] for route in present]
    chosen = np.argmax([reduce(np.minimum, (p.dated for _, p in route)) for route in read], axis=0)
    rates = [_rate(route) for route in read]
    legs = [
        [(leg, replace(prices, needed=prices.needed & (chosen == at))) for leg, prices in route]
        for at, route in enumerate(read)
    ]
    return Conversion(name, np.array(rates)[chosen, np.arange(len(days))], chosen, legs)


def _last_whole(inputs: Inputs, route: tuple[Leg, ...], days: Days) -> Days:
    """The last date with both legs. Until there is one, a date that has neither."""
    one, other = (inputs[leg.key].days for leg in route)
    both = np.intersect1d(one, other, assume_unique=True)
    never = np.minimum(one[:1], other[:1]) - ONE_DAY
    return np.asarray(np.append(never, both)[both.searchsorted(days, side="right")])


def _rate(route: list[tuple[Leg, Prices]]) -> Numbers:
    above = np.prod([prices.values for leg, prices in route if not leg.inverted], axis=0)
    below = np.prod([prices.values for leg, prices in route if leg.inverted], axis=0)
    return np.asarray(above / below)
