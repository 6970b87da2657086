"""Submitting a run's levels, and publishing them on approval."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property

from console.errors import ConsoleError
from console.operations import alerts, levels, runs, unusual
from console.operations.requests import Contents, RequestKind, propose
from console.operations.session import Session
from console.tables import Cell, Table
from console.store import alerts as stored_alerts
from console.store import published
from console.store import runs as stored_runs
from console.store.alerts import Alert
from console.store.published import Level
from console.store.runs import Run
from console.store.workspace import Stamp, Workspace
from console.wording import count, percent_change


def submit(session: Session, names: Sequence[str], to: date | None = None) -> list[int]:
    """Requests approval of each index's unapproved levels, as far as its latest run got."""
    with session.acting() as stamp:
        return [_submit(session.ws, stamp, runs.choose(session.ws, name), to) for name in names]


def _submit(ws: Workspace, stamp: Stamp, run: Run, to: date | None) -> int:
    index = run.index
    if switches := runs.definition_of(ws, run).parameters.back_test_switches():
        raise ConsoleError(
            f"{index} is defined with {' and '.join(switches)}, which is for back-tests and "
            "cannot be signed off. Change the definition and run it again."
        )
    series = stored_runs.levels(ws, run)
    after = published.last_day(ws, index) or date.min
    days = [day for day in series[index] if after < day <= (to or date.max)]
    if change := runs.outdated(ws, run, days[-1] if days else to or date.max):
        raise ConsoleError(f"{change} Run {index} again, then submit.")
    if not days:
        raise ConsoleError(
            f"{index} has no unapproved level{f' up to {to}' if to else ''}. "
            f"Its run {run.id} gave {runs.describe(run)}."
        )
    for finding in runs.departures(ws, index, series):
        raise ConsoleError(
            f"{finding.message} New levels must continue the published series. "
            "Put back the inputs that it was published on, and run it again."
        )
    if unanswered := alerts.still_open(alerts_between(ws, run, after, days[-1])):
        first = unanswered[0]
        clear = [day for day in days if day < first.day]
        raise ConsoleError(
            f"{index} has {count(len(unanswered), 'open alert')} on these days. The first is "
            f"alert {first.id}, on {first.day}: {first.message} Acknowledge the warnings with a "
            f"reason{f', or submit up to {clear[-1]}' if clear else ''}."
        )
    period = f"on {days[0]}" if len(days) == 1 else f"from {days[0]} to {days[-1]}"
    summary = f"Sign off {count(len(days), 'level')} of {index} {period}"
    proposal = {"run": run.id, "after": str(after), "last_day": str(days[-1])}
    return propose(ws, stamp, SignOff, index, summary, proposal)


def alerts_between(ws: Workspace, run: Run, after: date, last: date) -> list[Alert]:
    return [alert for alert in stored_alerts.of_run(ws, run) if after < alert.day <= last]


class SignOff(RequestKind):
    name = "sign_off"

    @cached_property
    def run(self) -> Run:
        return stored_runs.get(self.ws, self.request.proposal["run"])

    @property
    def after(self) -> date:
        return date.fromisoformat(self.request.proposal["after"])

    @property
    def last_day(self) -> date:
        return date.fromisoformat(self.request.proposal["last_day"])

    def outdated(self) -> str:
        if (published.last_day(self.ws, self.run.index) or date.min) != self.after:
            return f"Other levels of {self.run.index} have been published since."
        return runs.outdated(self.ws, self.run, self.last_day)

    def levels(self) -> list[Level]:
        definition = runs.definition_of(self.ws, self.run)
        return [
            Level(day, series, level, levels.status(definition, day))
            for series, values in stored_runs.levels(self.ws, self.run).items()
            for day, level in values.items()
            if self.after < day <= self.last_day
        ]

    def contents(self) -> Contents:
        before = published.current(self.ws, self.run.index, self.after, self.after)
        previous = {row.series: row.level for row in before}
        rows: list[tuple[Cell, ...]] = []
        for day, series, level, status in self.levels():
            rows.append((day, series, level, percent_change(previous.get(series), level), status))
            previous[series] = level
        answered = alerts_between(self.ws, self.run, self.after, self.last_day)
        extra = unusual.since_last_approval(self.ws, self.run, answered)
        table = Table(("date", "index", "level", "change_pct", "status"), rows)
        return Contents(extra.unusual, {"Levels": table, **extra.tables})

    def carry_out(self, stamp: Stamp) -> None:
        published.add(self.ws, self.request.id, self.run.index, self.run.id, self.levels())
