"""Running indices, and replaying a run from what it recorded."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from console.calculation.checks import against_published, check
from console.calculation.definition import Definition, Document, parse_settings
from console.calculation.family import Family
from console.calculation.results import Calculation, Finding, Levels
from console.errors import ConsoleError
from console.market.exchange_days import library_edition
from console.market.reference import Reference
from console.market.table import markets
from console.operations import indices, reference
from console.operations.session import Session
from console.tables import Table
from console.store import alerts, audit, definitions, inputs, published, runs
from console.store import reference as stored_reference
from console.store.runs import Run
from console.store.workspace import Stamp, Workspace
from console.wording import shown


@dataclass(frozen=True)
class Basis:
    """All that a run is a function of."""

    definition: Definition
    standard: Reference
    as_of: int
    to: date

    def family(self, ws: Workspace) -> Family[Any]:
        with indices.naming(self.definition.id):
            return self.definition.bind(reference.overridden(ws, self.standard, self.as_of))

    def calculate(self, ws: Workspace) -> Calculation:
        sources = self.definition.sources(self.standard.markets)
        return self.family(ws).calculate(inputs.numbers(ws, sources.values, self.as_of), self.to)


@dataclass(frozen=True)
class _Outcome:
    official: Definition
    scenario: Document
    basis: Basis
    levels: dict[str, Levels]
    findings: list[Finding]


def current_basis(ws: Workspace, definition: Definition, to: date | None = None) -> Basis:
    start = definition.parameters.start_date
    if to is not None and to < start:
        raise ConsoleError(f"{definition.id} starts on {start}, after {to}. Choose a later date.")
    with ws.reading(), indices.naming(definition.id):
        standard = indices.standard_reference(ws, definition)
        priced = inputs.last_day(ws, definition.sources(standard.markets).prices)
        # Rolls are planned a year or so ahead, and need the calendars for it.
        known = date(min(days.last for days in standard.calendars.values()).year - 2, 12, 31)
        end = min(to or max(priced or start, start), known)
        return Basis(definition, standard, inputs.latest_batch(ws), end)


def definition_of(ws: Workspace, run: Run) -> Definition:
    definition = definitions.get(ws, run.definition_id).definition
    return definition.with_parameters(run.scenario, f"Run {run.id}") if run.scenario else definition


def recorded_basis(ws: Workspace, run: Run) -> Basis:
    standard = stored_reference.load(ws, run.reference_id)
    return Basis(definition_of(ws, run), standard, run.as_of, run.to)


def all_levels(index: str, calculation: Calculation) -> dict[str, Levels]:
    return {index: calculation.levels, **calculation.sub_indices}


def replay(ws: Workspace, run: Run) -> Calculation:
    """The run again, with its explanations. Refused unless it gives the recorded levels."""
    calculation = recorded_basis(ws, run).calculate(ws)
    if all_levels(run.index, calculation) != runs.levels(ws, run):
        raise ConsoleError(
            f"Run {run.id} of {run.index} no longer gives its recorded levels, which release "
            f"{run.software} calculated. Verify the workspace, and run the index again."
        )
    return calculation


def run(
    session: Session, names: Sequence[str], to: date | None = None, settings: Sequence[str] = ()
) -> list[Run]:
    ws = session.ws
    session.require("operator")
    # Calculated before the write lock is taken: what a basis points to never changes.
    chosen = {definition.id: definition for definition in (indices.get(ws, n) for n in names)}
    outcomes = [_calculate(ws, definition, to, settings) for definition in chosen.values()]
    with session.acting() as stamp:
        return [_record(ws, stamp, outcome) for outcome in outcomes]


def _calculate(
    ws: Workspace, official: Definition, to: date | None, settings: Sequence[str]
) -> _Outcome:
    scenario = parse_settings(list(settings), official)
    definition = official.with_parameters(scenario, official.id) if scenario else official
    basis = current_basis(ws, definition, to)
    calculation = basis.calculate(ws)
    findings = check(definition.id, calculation, definition.checks)
    return _Outcome(official, scenario, basis, all_levels(definition.id, calculation), findings)


def departures(ws: Workspace, index: str, levels: dict[str, Levels]) -> list[Finding]:
    """Where levels contradict the published ones, as far as they go."""
    reached = max(levels[index], default=date.min)
    return [
        finding
        for series, record in published.levels(ws, index).items()
        for finding in against_published(series, levels.get(series, {}), record, reached)
    ]


def _record(ws: Workspace, stamp: Stamp, outcome: _Outcome) -> Run:
    index, basis = outcome.official.id, outcome.basis
    version = definitions.latest(ws, index) or definitions.add(ws, stamp, outcome.official)
    if version.definition != outcome.official:
        raise ConsoleError(f"The definition of {index} changed during the run. Run it again.")
    findings = outcome.findings
    if not outcome.scenario:
        findings = findings + departures(ws, index, outcome.levels)
    done = runs.add(
        ws,
        stamp,
        index,
        outcome.levels,
        alerts.ids_for(ws, index, findings),
        definition_id=version.id,
        scenario=outcome.scenario,
        as_of=basis.as_of,
        reference_id=stored_reference.save(ws, basis.standard, library_edition()),
        to=basis.to,
        blocked_on=min((finding.day for finding in findings if finding.blocking), default=None),
    )
    audit.record(
        ws,
        stamp,
        "run",
        index,
        f"{'Scenario' if done.scenario else 'Run'} {done.id}: {describe(done)}",
        run=done.id,
        definition_version=version.number,
        inputs_as_of=basis.as_of,
        settings=outcome.scenario,
    )
    return done


def describe(run: Run) -> str:
    reached = f"{run.last_level:f} on {run.last_day}" if run.last_day else "no level"
    return f"{reached}, blocked on {run.blocked_on}" if run.blocked_on else reached


def choose(ws: Workspace, index: str, run_id: int | None = None) -> Run:
    """A run by its number, or else the index's latest that is not a scenario."""
    index = indices.get(ws, index).id
    found = runs.latest(ws, index) if run_id is None else runs.find(ws, run_id)
    if found is None and run_id is None:
        raise ConsoleError(f"{index} has no run yet. Run it first.")
    if found is None or found.index != index:
        raise ConsoleError(f"{index} has no run {run_id}. See the list of runs for its numbers.")
    return found


def outdated(ws: Workspace, run: Run, up_to: date) -> str:
    """What has changed under the run's levels up to a day; empty if nothing has."""
    version = definitions.latest(ws, run.index)
    if version is None or version.id != run.definition_id:
        return f"The definition of {run.index} has changed since run {run.id}."
    sources = version.definition.sources(markets())
    changes = inputs.changes(ws, sources.values, run.as_of, up_to=up_to, limit=1)
    # A holiday still to come can move a roll that is already past.
    for change in changes or inputs.changes(ws, sources.overrides, run.as_of, limit=1):
        return (
            f"Inputs have changed since run {run.id}: {change.source} made "
            f"{f'{change.key} {change.day}'.strip()} {shown(change.after)}."
        )
    return ""


def newest_first(ws: Workspace) -> list[Run]:
    return runs.newest_first(ws)


def table(made: Sequence[Run]) -> Table:
    return Table(
        ("run", "index", "last_date", "level", "status", "scenario", "by", "at"),
        [
            (r.id, r.index, r.last_day, r.last_level, r.status, _settings(r), r.user, r.at)
            for r in made
        ],
    )


def _settings(run: Run) -> str:
    return " ".join(f"{key}={value}" for key, value in run.scenario.items())
