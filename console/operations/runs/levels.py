"""Levels and their explanations, of a run or as published."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from console.calculation.model.results import Calculation
from console.calculation.model.steps import Step, outline
from console.errors import ConsoleError
from console.market.calendars import to_dates
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis, definition_of
from console.operations.record import flags
from console.operations.runs import runs
from console.store import published
from console.store import runs as stored_runs
from console.store.inputs import Version
from console.store.runs import Run
from console.store.workspace import Workspace
from console.tables import Cell, Table
from console.wording import fixed, suggestion

_COLUMNS = ("date", "level", "status", "flags")


def of_run(ws: Workspace, index: str, run_id: int | None = None, node: str = "") -> Table:
    if run_id is None and stored_runs.latest(ws, indices.get(ws, index).id) is None:
        return Table(_COLUMNS, [])
    run = runs.choose(ws, index, run_id)
    levels = stored_runs.levels(ws, run)
    statuses = flags.Statuses(definition_of(ws, run), stored_runs.flags(ws, run))
    series = node.upper() or run.index
    if series not in levels:
        nodes = runs.replay(ws, run).nodes
        values = nodes[known_node(run.index, series, [*levels, *nodes])]
        pairs = zip(to_dates(values.days), values.values.tolist(), strict=True)
        return Table(
            _COLUMNS, [(d, v, "intermediate", ", ".join(statuses.marks(d))) for d, v in pairs]
        )
    record = dict(published.series_levels(ws, run.index, series).rows())

    def standing(day: date, level: object) -> str:
        if run.scenario or day not in record:
            return "scenario" if run.scenario else "unapproved"
        return "approved" if record[day] == level else "differs from published"

    return Table(
        _COLUMNS,
        [
            (d, level, standing(d, level), ", ".join(statuses.marks(d)))
            for d, level in levels[series].rows()
        ],
    )


def known_node(index: str, name: str, nodes: Iterable[str]) -> str:
    if name not in (known := list(nodes)):
        cure = suggestion(name, known)
        raise ConsoleError(
            f"{index} has no such node as {name!r}. "
            f"{cure if len(cure) < 300 else 'See its list of nodes.'}"
        )
    return name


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


def last_signed_off(ws: Workspace, index: str) -> date | None:
    return published.last_day(ws, index)


def is_published(ws: Workspace, index: str, day: date) -> bool:
    return bool(published.current(ws, index, day, day))


def approved(ws: Workspace, index: str, first: date | None, last: date | None) -> Table:
    """The published levels of all of an index's series. None leaves that end open."""
    index = indices.get(ws, index).id
    found = published.current(ws, index, first or date.min, last or date.max)
    return Table(
        ("date", "index", "level", "status"),
        [(x.day, indices.series_name(index, x.series), x.level, x.status) for x in found],
    )


def as_published(ws: Workspace, index: str, node: str = "", as_of: date = date.max) -> Table:
    index = indices.get(ws, index).id
    series = known_node(index, node.upper() or index, [index, *published.series_of(ws, index)])
    rows = published.current(ws, index, as_of=as_of, series=series)
    return Table(
        _COLUMNS, [(x.day, x.level, x.status, x.status.replace(flags.FINAL, "")) for x in rows]
    )


def versions(ws: Workspace, index: str, day: date | None = None) -> Table:
    """Every version of one day's levels, or of all the days that were restated."""
    index = indices.get(ws, index).id
    found = published.versions(ws, index, day or date.min, day or date.max)
    restated = {(x.series, x.day) for x in found if day or flags.RESTATED in x.status}
    return Table(
        (
            "date",
            "index",
            "level",
            "status",
            "request",
            "run",
            "submitted_by",
            "approved_by",
            "approved_at",
            "reason",
        ),
        [
            (
                x.day,
                indices.series_name(index, x.series),
                x.level,
                x.status,
                by.request,
                by.run,
                by.submitted_by,
                by.approved_by,
                by.approved_at,
                by.reason,
            )
            for x in found
            for by in [x.by]
            if (x.series, x.day) in restated
        ],
    )


def published_run(ws: Workspace, index: str, day: date) -> Run:
    """The run behind the published level of a day."""
    index = indices.get(ws, index).id
    found = published.current(ws, index, day, day)
    if not found:
        raise ConsoleError(f"{index} has no published level on {day}. Check the date.")
    return stored_runs.get(ws, max(found, key=lambda level: level.by.approved_at).by.run)


class Line(NamedTuple):
    depth: int
    step: Step
    source: Version | None

    @property
    def origin(self) -> str:
        if self.source is None:
            return "a what-if value" if self.step.observation else ""
        row = f", row {self.source.row}" if self.source.row else ""
        return f"{self.source.source}{row}; {self.source.user}, {self.source.at}"


@dataclass(frozen=True)
class Explained:
    run: Run
    day: date
    lines: list[Line]
    tables: dict[str, Table]
    notes: list[str]


def require_level(run: Run, calculation: Calculation, day: date, series: str = "") -> None:
    levels = calculation.published[series or run.index]
    if day not in levels:
        first, why = next(iter(levels), None), "It is a holiday, or is suspended"
        if run.blocked_on and day >= run.blocked_on:
            why = f"The run was blocked on {run.blocked_on}"
        elif first is None or day < first or day > run.to:
            why = f"The run goes from {first} to {run.last_day}"
        raise ConsoleError(f"Run {run.id} of {run.index} has no level on {day}. {why}.")


def explain(ws: Workspace, run: Run, day: date, node: str = "") -> Explained:
    """The day's formulas, with each input's file and row as of the run."""
    calculation, basis = runs.replay(ws, run), Basis.of(ws, run)
    series = known_node(run.index, node.upper() or run.index, calculation.published)
    require_level(run, calculation, day, series)
    explanation, view = calculation.explanation(day, series), basis.view(ws)
    lines = [
        Line(depth, step, view.source(step.observation) if step.observation else None)
        for depth, step in outline(explanation.root)
    ]
    previous = float(calculation.published[series].before(day) or 0)
    parts = sorted(explanation.move.items(), key=lambda part: -abs(part[1]))
    move: list[tuple[Cell, ...]] = [
        (name, fixed(points, 6), fixed(1e4 * points / previous, 2) if previous else None)
        for name, points in parts
    ]
    marks = stored_runs.flags(ws, run)
    notes = [
        f"This level is {mark}." for mark in flags.Statuses(basis.definition, marks).marks(day)
    ]
    notes += [f"Scenario: {runs.scenario_of(run)}"] * bool(run.scenario)
    tables = {"Move": Table(("component", "points", "move_bp"), move), **explanation.tables}
    return Explained(run, day, lines, tables, notes + marks.notes)
