"""Levels and their explanations, of a run or as published."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from console.calculation.definition import Definition
from console.calculation.results import Calculation, Levels, Step
from console.errors import ConsoleError
from console.market.calendars import to_dates
from console.operations import indices, runs
from console.tables import Table
from console.store import inputs, published
from console.store import runs as stored_runs
from console.store.runs import Run
from console.store.workspace import Workspace
from console.wording import suggestion


def status(definition: Definition, day: date) -> str:
    return "back-tested" if definition.is_back_tested(day) else "final"


def of_run(ws: Workspace, index: str, run_id: int | None = None, node: str = "") -> Table:
    definition = indices.get(ws, index)
    columns = ("date", "level", "status")
    if run_id is None and stored_runs.latest(ws, definition.id) is None:
        return Table(columns, [])
    run = runs.choose(ws, index, run_id)
    levels = stored_runs.levels(ws, run)
    series = node.upper() or run.index
    if series not in levels:
        nodes = runs.replay(ws, run).nodes
        values = nodes[_known_node(run.index, series, {**levels, **nodes})]
        rows = zip(to_dates(values.days), values.values.tolist(), strict=True)
        return Table(columns, [(day, value, "intermediate") for day, value in rows])
    record = published.levels(ws, run.index).get(series, {})
    return Table(
        columns,
        [(day, level, _standing(run, levels[series], record, day))
         for day, level in levels[series].items()],
    )  # fmt: skip


def _standing(run: Run, levels: Levels, record: Levels, day: date) -> str:
    if run.scenario:
        return "scenario"
    if day not in record:
        return "unapproved"
    return "approved" if record[day] == levels[day] else "differs from published"


def _known_node(index: str, name: str, nodes: Mapping[str, object]) -> str:
    if name not in nodes:
        raise ConsoleError(f"{index} has no such node as {name!r}. {suggestion(name, nodes)}")
    return name


def as_published(ws: Workspace, index: str, node: str = "") -> Table:
    index = indices.get(ws, index).id
    rows = published.current(ws, index)
    known = dict.fromkeys([index, *(row.series for row in rows)])
    series = _known_node(index, node.upper() or index, known)
    return Table(
        ("date", "level", "status"),
        [(row.day, row.level, row.status) for row in rows if row.series == series],
    )


def explain(ws: Workspace, run: Run, day: date, replayed: Calculation | None = None) -> Step:
    """The day's formulas, with each input's file and row as of the run."""
    calculation = replayed or runs.replay(ws, run)
    if day not in calculation.levels:
        first, why = min(calculation.levels, default=None), "It is no calculation day"
        if run.blocked_on and day >= run.blocked_on:
            why = f"The run was blocked on {run.blocked_on}"
        elif first is None or day < first or day > run.to:
            why = f"The run goes from {first} to {run.last_day}"
        raise ConsoleError(f"Run {run.id} of {run.index} has no level on {day}. {why}.")
    return _sourced(ws, calculation.explain(day), run.as_of)


def _sourced(ws: Workspace, step: Step, as_of: int) -> Step:
    source = ""
    if step.observation:
        known = [v for v in inputs.versions(ws, *step.observation) if v.batch <= as_of]
        source = f"{known[-1].source}, row {known[-1].row}; {known[-1].user}, {known[-1].at}"
    return replace(step, source=source, steps=tuple(_sourced(ws, s, as_of) for s in step.steps))
