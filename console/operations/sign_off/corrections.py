"""How today's inputs would change published levels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from console import progress
from console.calculation.definition import Definition
from console.calculation.model.levels import NO_LEVELS, Levels
from console.market.calendars import to_dates
from console.operations.access import clock
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis
from console.operations.requests.impact import basis_points, largest_gap
from console.operations.runs import runs
from console.store import published
from console.store import runs as stored_runs
from console.store.workspace import Workspace
from console.tables import Cell

LEVEL_COLUMNS = ("series", "date", "published", "corrected", "difference_bp")

SUMMARY_COLUMNS = (
    *("index", "days", "first_day", "last_day", "largest_bp", "latest_bp", "age_days"),
    *("materiality_bp", "window_days", "assessment"),
)


class Summary(NamedTuple):
    name: str
    days: int
    first: date
    last: date
    largest_bp: Decimal | None
    latest_bp: Decimal | None
    age_days: int
    materiality_bp: float
    window_days: int
    assessment: str


@dataclass(frozen=True)
class Correction:
    definition: Definition
    old: Mapping[str, Levels]
    new: Mapping[str, Levels]  # Up to the last published day.

    @classmethod
    def of(
        cls, ws: Workspace, definition: Definition, levels: Mapping[str, Levels]
    ) -> "Correction":
        last = published.last_day(ws, definition.id) or date.min
        first = definition.opening.day if definition.opening else date.min
        old = {
            name: own.between(first) for name, own in published.levels(ws, definition.id).items()
        }
        return cls(
            definition, old, {name: levels.get(name, NO_LEVELS).between(last=last) for name in old}
        )

    @cached_property
    def days(self) -> dict[str, list[date]]:
        found = {name: to_dates(old.differing(self.new[name])) for name, old in self.old.items()}
        return {name: days for name, days in found.items() if days}

    def summary(self) -> Summary:
        """Over all of the index's published series. A day gained or lost is always material."""
        policy, name = self.definition.policy, next(iter(self.days))
        days = sorted({day for own in self.days.values() for day in own})
        gaps = (largest_gap(self.old[series], self.new[series]) for series in self.days)
        largest = max((gap for gap in gaps if gap is not None), key=Decimal.copy_abs, default=None)
        last = self.old[name].last_day or days[-1]
        latest = basis_points(self.old[name].get(last), self.new[name].get(last))
        same_days = all(
            np.array_equal(own.series.days, self.new[s].series.days) for s, own in self.old.items()
        )
        material = not same_days or abs(float(largest or 0)) >= policy.materiality_bp
        age, window = (clock.today() - days[0]).days, policy.correction_window_days
        size = "material" if material else "below materiality"
        assessment = f"{size}, {'inside' if age <= window else 'outside'} the window"
        return Summary(
            *(self.definition.id, len(days), days[0], days[-1], largest, latest, age),
            *(policy.materiality_bp, window, assessment),
        )

    def level_rows(self) -> Iterator[tuple[Cell, ...]]:
        for name, days in self.days.items():
            old, new = dict(self.old[name].rows()), dict(self.new[name].rows())
            series = indices.series_name(self.definition.id, name)
            yield from (
                (series, d, old.get(d), new.get(d), basis_points(old.get(d), new.get(d)))
                for d in days
            )


def across_indices(ws: Workspace) -> list[Correction]:
    found, every = [], indices.chosen(ws)
    for done, definition in enumerate(every):
        run_id, last = (
            published.last_run_id(ws, definition.id),
            published.last_day(ws, definition.id),
        )
        if run_id is None or last is None:
            continue
        progress.report("Looking for corrections", done / len(every))
        run = runs.choose(ws, definition.id)
        if not runs.outdated(ws, run, last) and run.to >= last:
            if run.id == run_id:
                continue
            levels = stored_runs.levels(ws, run)
        else:
            levels = (
                Basis.current(ws, definition, max(last, definition.first_day))
                .calculate(ws)
                .published
            )
        found.append(Correction.of(ws, definition, levels))
    return [correction for correction in found if correction.days]
