"""What a chart of an index shows."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from console.calculation.inputs import Series
from console.calculation.results import Calculation, Event, Levels
from console.market.calendars import to_days
from console.operations import indices, runs
from console.store import alerts, published
from console.store import runs as stored_runs
from console.store.runs import Run
from console.store.workspace import Workspace


@dataclass(frozen=True)
class Chart:
    run: Run
    calculation: Calculation
    series: dict[str, Series]  # The index first, then its nodes.
    published: Series
    live_date: date | None
    alerts: list[Event]


def as_series(levels: Levels) -> Series:
    return Series(to_days(list(levels)), np.array(list(levels.values()), dtype=np.float64))


def chart(ws: Workspace, run: Run) -> Chart:
    calculation = runs.replay(ws, run)
    levels = runs.all_levels(run.index, calculation)
    return Chart(
        run,
        calculation,
        {**{name: as_series(values) for name, values in levels.items()}, **calculation.nodes},
        as_series(published.levels(ws, run.index).get(run.index, {})),
        runs.definition_of(ws, run).live_date,
        [Event(alert.day, alert.message) for alert in alerts.of_run(ws, run)],
    )


def latest_runs(ws: Workspace) -> list[Run]:
    latest = (stored_runs.latest(ws, index) for index in indices.ids(ws))
    return [run for run in latest if run and run.last_day]
