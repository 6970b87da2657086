"""Calculating from inputs in memory, with no workspace."""

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np

from console.calculation.checks.levels import check
from console.calculation.index import Index
from console.calculation.model.inputs import NO_VALUES, Decisions, Inputs, Series, SeriesKey
from console.calculation.model.steps import evaluate, outline
from console.market.calendars import CALENDARS, to_days
from console.market.exchange_days import library_calendar
from console.market.reference import Reference
from console.market.table import markets
from console.operations.in_force import indices
from tests.support import day


@cache
def reference():
    return Reference({name: library_calendar(name) for name in CALENDARS}, markets())


def sessions(calendar, first, last):
    return library_calendar(calendar).between(day(first), day(last))


class Given(dict):
    """Series by key."""

    def put(self, kind, name, days, values, field=""):
        days, key = to_days(days), SeriesKey(kind, name, field)
        old = self.get(key, NO_VALUES)
        merged = dict(zip(old.days, old.values, strict=True))
        merged |= zip(days, np.broadcast_to(np.asarray(values, float), days.shape), strict=True)
        kept = sorted(d for d, value in merged.items() if not np.isnan(value))
        self[key] = Series(to_days(kept), np.array([merged[d] for d in kept]))
        if not kept:
            del self[key]
        return self

    def set(self, kind, name, on, value, field=""):
        return self.put(kind, name, [on], [np.nan if value is None else value], field)

    def cut(self, last):
        kept = ((key, series.between(day("1900-01-01"), last)) for key, series in self.items())
        return Given({key: series for key, series in kept if len(series.days)})

    def scaled(self, name, factor):
        own = {
            k: Series(s.days, s.values * factor) for k, s in self.items() if k.subject.name == name
        }
        assert own
        return Given(self | own)

    def inputs(self):
        by_subject = defaultdict(dict)
        for key, series in self.items():
            by_subject[key.subject][key] = series
        return Inputs(by_subject.__getitem__, markets().values())


def bind(index, *, suspended=(), moved=None, opening=None, holidays=None, **parameters):
    definition = replace(
        indices.built_in(index).with_parameters(parameters, "test"), opening=opening
    )
    decisions = Decisions(
        frozenset(map(day, suspended)), {k: day(v) for k, v in (moved or {}).items()}
    )
    calendars = dict(reference().calendars)
    for name, statuses in (holidays or {}).items():
        calendars[name] = calendars[name].overridden({day(d): s for d, s in statuses.items()})
    definition.sources(markets())
    return Index(definition, replace(reference(), calendars=calendars), decisions)


def calculate(index, given, to, **options):
    return bind(index, **options).calculate(given.inputs(), day(to) if isinstance(to, str) else to)


def shown(calculation, series=""):
    levels = calculation.published[series or calculation.index]
    return {str(on): f"{level:f}" for on, level in levels.rows()}


def node(calculation, name, on):
    series = calculation.unrounded.get(name) or calculation.nodes[name]
    return float(series.on(to_days([on]))[0])


def findings(calculation, rule=None):
    found = check(calculation, indices.built_in("SOF1VGS0").checks, NO_VALUES)
    return [finding for finding in found if rule in (None, finding.rule)]


def blocked(calculation):
    (first, *_) = (finding for finding in calculation.findings if finding.blocking)
    return str(first.day), first.rule


def assert_finite(calculation):
    for series in (*calculation.unrounded.values(), *calculation.nodes.values()):
        assert np.isfinite(series.values).all()


def assert_explained(calculation, days, series=""):
    """Each step's formula gives its value, the root is the level, and the move adds up."""
    levels, checked = calculation.published[series or calculation.index], 0
    for on in days:
        explanation = calculation.explanation(on, series)
        assert explanation.root.value == levels[on]
        for _, step in outline(explanation.root):
            if step.formula is not None:
                checked += 1
                assert np.isclose(evaluate(step.formula), float(step.value), 1e-10, 1e-11), (
                    step.title
                )
        if before := levels.before(on):
            gap = sum(explanation.move.values()) - float(levels[on] - before)
            assert abs(gap) <= 1.01 * 10**-levels.decimals
    assert checked
