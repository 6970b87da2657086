"""The decision to restate published levels, or not to."""

from dataclasses import replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from console.calculation.model.inputs import UNDATED
from console.errors import ConsoleError
from console.operations.access.session import Session, required_reason
from console.operations.exceptions import alerts
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis, definition_of
from console.operations.record import differences, flags
from console.operations.requests.making import Contents, RequestKind, propose
from console.operations.runs import runs
from console.operations.sign_off import unusual
from console.operations.sign_off.corrections import LEVEL_COLUMNS, SUMMARY_COLUMNS, Correction
from console.store import inputs, pins, published, requests
from console.store import runs as stored_runs
from console.store.inputs import Change, Hidden
from console.store.published import Level
from console.store.requests import Request
from console.store.runs import Run
from console.store.workspace import Stamp, Workspace
from console.tables import Table
from console.wording import count

RESTATE, DECLINE = "restatement", "no_restatement"
_AHEAD = timedelta(120)  # How far a later holiday or expiry can move a roll that is past.


def request(session: Session, name: str, reason: str, *, decline: bool = False) -> int:
    ws, reason = session.ws, required_reason(reason)
    with session.acting() as stamp:
        run = runs.choose(ws, name)
        index, last, definition = (
            run.index,
            published.last_day(ws, run.index),
            definition_of(ws, run),
        )
        if last is None:
            raise ConsoleError(f"{index} has no published levels. Submit them instead.")
        if change := runs.outdated(ws, run, last):
            raise ConsoleError(f"{change} Run {index} again first.")
        if run.to < last or (run.blocked_on and run.blocked_on <= last and not decline):
            raise ConsoleError(
                f"Run {run.id} gave {runs.describe(run)}, and {index} is published up to {last}. "
                "Cure any block, and run it at least that far."
            )
        correction = Correction.of(ws, definition, stored_runs.levels(ws, run))
        if not correction.days:
            raise ConsoleError(
                f"Run {run.id} of {index} gives the published levels. There is nothing to restate."
            )
        if not decline:
            runs.require_official(definition)
        _, days, first, final, *_ = correction.summary()
        proposal: dict[str, Any] = {
            "run": run.id,
            "published_run": published.last_run_id(ws, index),
            "last_day": str(last),
        }
        if decline:
            proposal["hidden"] = pins.document(_pinned(ws, run, last))
        verb = "Do not restate" if decline else "Restate"
        summary = f"{verb} {count(days, 'day')} of {index}, from {first} to {final}"
        return propose(
            ws,
            stamp,
            DECLINE if decline else RESTATE,
            index,
            summary,
            proposal,
            reason,
            rivals=Restatement.names,
        )


def rerun_and_request(session: Session, name: str, reason: str, *, decline: bool) -> int:
    """Runs the index first if its latest run is not on today's inputs."""
    ws, run = session.ws, runs.choose(session.ws, name)
    last = published.last_day(ws, run.index) or run.to
    if required_reason(reason) and (runs.outdated(ws, run, last) or run.to < last):
        runs.run(session, [name], max(last, run.to))
    return request(session, name, reason, decline=decline)


def newest_first(ws: Workspace) -> list[Request]:
    """Every request to restate or not to restate, decided or waiting."""
    made = requests.of_kind(ws, RESTATE) + requests.of_kind(ws, DECLINE)
    return sorted(made, key=lambda request: -request.id)


def _concerns(change: Change) -> date:
    """The day that a holiday falls on, or that a contract's date names."""
    undated = change.day == UNDATED
    return date.fromisoformat(str(change.after or change.before)) if undated else change.day


def _pinned(ws: Workspace, run: Run, last: date) -> list[Hidden]:
    """The fewest of the later values to hide, for the index to give its published levels again."""
    basis = replace(Basis.of(ws, run), to=last)
    index, definition = basis.index(ws), basis.definition

    def read_on(days: range) -> set[tuple[object, date]]:
        needs = (need for n in days for need in index.needs(last + timedelta(n)))
        return {(key, need.day) for need in needs for route in need.routes for key in route}

    # A lagged price or rate is dated on a published day, but only later levels read it.
    unread = read_on(range(1, 10)) - read_on(range(-9, 1))
    values = differences.changes_since_publication(ws, basis, only_revisions=False)
    values = [change for change in values if (change.key, change.day) not in unread]
    since = stored_runs.get(ws, published.last_run_id(ws, run.index) or run.id).as_of
    dates = inputs.changes(ws, indices.sources(definition).overrides, since, as_of=run.as_of)
    revised = {change[:2] for change in values if change.before is not None}
    tries: list[list[Change]] = [
        [change for change in values if change[:2] in revised],
        values + [change for change in dates if UNDATED < change.day <= last],
        values + [c for c in dates if _concerns(c) <= last + _AHEAD],
    ]
    for changes in filter(None, tries):
        hidden = [Hidden(change.key, change.day, change.batch) for change in changes]
        moment = replace(basis.moment, hidden=basis.moment.hidden.union(hidden))
        if not Correction.of(
            ws, definition, replace(basis, moment=moment).calculate(ws).published
        ).days:
            return hidden
    raise ConsoleError(
        f"The inputs that {run.index} was published on no longer give its levels, so the cause is "
        "its "
        "definition, a calendar or this release. Restate; or give the change an effective date."
    )


class Restatement(RequestKind):
    names = (RESTATE, DECLINE)

    @cached_property
    def _run(self) -> Run:
        return stored_runs.get(self.ws, self.request.proposal["run"])

    @cached_property
    def _correction(self) -> Correction:
        return Correction.of(
            self.ws, definition_of(self.ws, self._run), stored_runs.levels(self.ws, self._run)
        )

    def outdated(self) -> str:
        proposal, index = self.request.proposal, self.request.index
        last = published.last_day(self.ws, index)
        if (published.last_run_id(self.ws, index), str(last)) != (
            proposal["published_run"],
            proposal["last_day"],
        ):
            return f"Other levels of {index} have been published since."
        return runs.outdated(self.ws, self._run, last or date.max)

    def contents(self) -> Contents:
        if self.outdated() or not self._correction.days:
            return Contents()
        summary, last = (
            self._correction.summary(),
            date.fromisoformat(self.request.proposal["last_day"]),
        )
        found = unusual.since_last_approval(self.ws, self._run, [])
        size = f"up to {summary.largest_bp or 0} bp, and {count(summary.age_days, 'day')} old"
        notes = [f"The correction is {summary.assessment}: {size}."]
        if self.request.kind == DECLINE:
            hidden = count(len(self.request.proposal["hidden"]), "later value")
            notes.append(
                f"The published levels stand, and {self.request.index} will not see {hidden}."
            )
        tables = {
            "Correction": Table(SUMMARY_COLUMNS, [summary]),
            "Old and new levels": Table(LEVEL_COLUMNS, list(self._correction.level_rows())),
            "Open alerts": alerts.table(
                [a for a in alerts.still_open(alerts.of_run(self.ws, self._run)) if a.day <= last]
            ),
        }
        return Contents(notes + found.unusual, tables | found.tables)

    def carry_out(self, stamp: Stamp) -> None:
        ws, run, made = self.ws, self._run, self.request
        if made.kind == DECLINE:
            hidden = pins.read(made.proposal["hidden"]) | pins.load(ws, run.pins_id)
            pins.add(ws, made.id, run.index, hidden)
            return
        statuses = flags.Statuses(self._correction.definition, stored_runs.flags(ws, run))
        levels = (
            Level(day, name, new.get(day), statuses.status(day, flags.RESTATED))
            for name, days in self._correction.days.items()
            for new in [dict(self._correction.new[name].rows())]
            for day in days
        )
        published.add(ws, made.id, run.index, run.id, levels)
