"""Planting one mistake, and seeing whether it is raised."""

import random
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from console.calculation.checks.second_source import ACTIONS, against_second_sources, no_action
from tests.calculation.desk import Given
from tests.real.drill.worlds import world

TUNING, REPORTING = (date(2011, 1, 1), date(2016, 12, 31)), (date(2017, 1, 1), date.max)
MATERIAL_BP = 1
_REACH = timedelta(7)  # An input may first move a level some days after its date.
_DRAWS = 200  # For each trial, since some mistakes need a rare day, such as an ex-date.


class Mistake(NamedTuple):
    """`plant(world, day, chance)` gives the wrong values, or nothing if the day does not suit.

    Each is (key, day, value), where None takes the true value away.
    """

    name: str
    worlds: tuple[str, ...]
    plant: Callable
    needs_second_source: bool = False  # Nothing in one source tells it from a true value.


class Trial(NamedTuple):
    world: str
    day: date
    wrong: list
    effect_bp: float  # On the first level that it moves. Infinite if that level is lost.
    rules: frozenset[str]  # Raised on that level's day, and not by the true data.
    sources_differ: bool  # Raised by that day by a second source that has the true values.


def spoiled(given, wrong):
    given = Given(given)
    for key, on, value in wrong:
        given.set(key.kind, key.name, on, value, key.field)
    return given


def _seen(finding):
    return finding.day, finding.rule, finding.series


def _against_the_truth(place, given, wrong, to):
    theirs = Given()
    for key, on, _ in wrong:
        true = place.value(key, on)
        true = no_action(key) if true is None and key.kind == ACTIONS else true
        theirs.set(key.kind, key.name, on, true, key.field)
    checks = place.index.definition.checks
    return against_second_sources(given.inputs(), {"truth": theirs}, place.index.needs, to, checks)


def trial(place, on, wrong):
    """None if no level moves."""
    to = min(max(on, *(dated for _, dated, _ in wrong)) + _REACH, place.last)
    given = spoiled(place.given, wrong)
    calculation, found = place.run(given, to)
    name = calculation.index
    true = place.truth[0].unrounded[name].between(date.min, to)
    gaps = np.abs(calculation.unrounded[name].on(true.days) / true.values - 1) * 1e4
    gaps = np.nan_to_num(gaps, nan=np.inf, posinf=np.inf)
    for at in np.flatnonzero(gaps > 1e-6)[:1]:
        first, known = true.days[at].item(), set(map(_seen, place.truth[1]))
        rules = frozenset(f.rule for f in found if f.day == first and _seen(f) not in known)
        differ = any(f.day <= first for f in _against_the_truth(place, given, wrong, to))
        return Trial(place.name, first, wrong, float(gaps[at]), rules, differ)
    return None


def trials(mistake, name, years, number, seed=0):
    """That many plantings in one world, of which those that move a level are given."""
    place, chance = world(name), random.Random(f"{seed} {mistake.name} {name}")
    days = [on for on in place.days[1:] if years[0] <= on <= years[1]]
    for on in chance.sample(days, min(len(days), number * _DRAWS)):
        planted = mistake.plant(place, on, chance) or ()
        if wrong := [(k, d, value) for k, d, value in planted if value != place.value(k, d)]:
            if result := trial(place, on, wrong):
                yield result
            if not (number := number - 1):
                return


def alert_days(name, years):
    """The days on which a world's true inputs raise an alert."""
    return {f.day for f in world(name).truth[1] if years[0] <= f.day <= years[1]}
