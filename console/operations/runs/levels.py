"""A run's levels and nodes."""

from datetime import date

from console.market.calendars import to_dates
from console.operations.in_force import indices
from console.operations.in_force.basis import definition_of
from console.operations.in_force.indices import known_node
from console.operations.record import flags, states
from console.operations.record.recalculation import Recalculation
from console.operations.runs import runs
from console.store import published
from console.store import runs as stored_runs
from console.store.runs import Run
from console.store.workspace import Workspace
from console.tables import Table

_COLUMNS = ("date", "level", "status", "flags")


def of_run(ws: Workspace, index: str, run_id: int | None = None, node: str = "") -> Table:
    if run_id is None and stored_runs.latest(ws, indices.get(ws, index).id) is None:
        return Table(_COLUMNS, [])
    run = runs.choose(ws, index, run_id)
    levels = stored_runs.levels(ws, run)
    marks = flags.Marks(definition_of(ws, run), flags.of_run(ws, run))
    series = node.upper() or run.index
    if series not in levels:
        nodes = runs.replay(ws, run).nodes
        values = nodes[known_node(run.index, series, [*levels, *nodes])]
        pairs = zip(to_dates(values.days), values.values.tolist(), strict=True)
        rows = [(d, v, "intermediate", ", ".join(marks.words(run.index, d))) for d, v in pairs]
        return Table(_COLUMNS, rows)
    record = Recalculation.of(ws, indices.get(ws, index))
    signed = dict(published.series_levels(ws, run.index, series).rows())
    reviewed = set(record.difference.days.get(series, ()) if record else ())

    def standing(day: date, level: object) -> str:
        if run.scenario or day not in signed:
            return "scenario" if run.scenario else "unapproved"
        if signed[day] != level:
            return "differs from published"
        return states.UNDER_REVIEW if day in reviewed else "approved"

    return Table(
        _COLUMNS,
        [
            (d, level, standing(d, level), ", ".join(marks.words(series, d)))
            for d, level in levels[series].rows()
        ],
    )


def series_names(ws: Workspace, run: Run) -> list[str]:
    """The series for which a run stored levels."""
    return list(stored_runs.levels(ws, run))


def node_names(ws: Workspace, run: Run) -> list[str]:
    calculation = runs.replay(ws, run)
    return [*calculation.published, *calculation.nodes]


def all_nodes(ws: Workspace, run: Run) -> Table:
    """A column for each series and intermediate quantity."""
    calculation = runs.replay(ws, run)
    every = {name: own.series for name, own in calculation.published.items()} | calculation.nodes
    days = calculation.levels.series.days
    columns = [[v if v == v else None for v in own.on(days).tolist()] for own in every.values()]
    return Table(("date", *every), list(zip(to_dates(days), *columns, strict=True)))
