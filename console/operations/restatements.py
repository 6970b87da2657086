"""Corrections under published levels, and the decision to restate or not."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from console import progress
from console.calculation.definition import Definition
from console.calculation.levels import NO_LEVELS, Levels
from console.errors import ConsoleError
from console.market.calendars import to_dates
from console.operations import alerts, clock, departures, flags, indices, runs, unusual
from console.operations.basis import Basis, definition_of
from console.operations.impact import basis_points, largest_gap
from console.operations.requests import Contents, RequestKind, propose
from console.operations.session import Session, required_reason
from console.store import inputs, pins, published
from console.store import runs as stored_runs
from console.store.inputs import Change, Hidden
from console.store.published import Level
from console.store.runs import Run
from console.store.workspace import Stamp, Workspace
from console.tables import Cell, Table
from console.wording import count, plain

RESTATE, DECLINE = "restatement", "no_restatement"
SUMMARY_COLUMNS = (
    *("index", "days", "first_day", "last_day", "largest_bp", "latest_bp", "age_days"),
    *("materiality_bp", "window_days", "assessment"),
)
LEVEL_COLUMNS = ("series", "date", "published", "corrected", "difference_bp")
_AHEAD = timedelta(120)  # How far a later holiday or expiry can move a roll that is past.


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

    def level_rows(self) -> Iterator[tuple[Cell, ...]]:
        for name, days in self.days.items():
            old, new = dict(self.old[name].rows()), dict(self.new[name].rows())
            series = indices.series_name(self.definition.id, name)
            yield from (
                (series, d, old.get(d), new.get(d), basis_points(old.get(d), new.get(d)))
                for d in days
            )

    def summary(self) -> tuple[Cell, ...]:
        policy, name = self.definition.policy, next(iter(self.days))
        days = sorted({day for own in self.days.values() for day in own})
        gaps = (largest_gap(self.old[series], self.new[series]) for series in self.days)
        largest = max((gap for gap in gaps if gap is not None), key=abs, default=None)
        last = self.old[name].last_day or days[-1]
        latest = basis_points(self.old[name].get(last), self.new[name].get(last))
        gains_days = any(
            (d in self.old[s]) != (d in self.new[s]) for s, own in self.days.items() for d in own
        )
        age = (clock.today() - days[0]).days
        material = gains_days or abs(largest or 0) >= policy.materiality_bp
        verdict = (
            f"{'material' if material else 'below materiality'}, "
            f"{'inside' if age <= policy.correction_window_days else 'outside'} the correction window"
        )
        limits = (policy.materiality_bp, policy.correction_window_days)
        return (
            self.definition.id,
            len(days),
            days[0],
            days[-1],
            largest,
            latest,
            age,
            *limits,
            verdict,
        )


def corrections(ws: Workspace) -> list[Correction]:
    """Across all indices, on the inputs as they are now."""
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
        proposal = {
            "run": run.id,
            "published_run": published.last_run_id(ws, index),
            "last_day": str(last),
        }
        if decline:
            proposal["hidden"] = [[list(h.key), h.day, h.batch] for h in _pinned(ws, run, last)]
        verb = "Do not restate" if decline else "Restate"
        summary = f"{verb} {count(int(str(days)), 'day')} of {index}, from {first} to {final}"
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


def _pinned(ws: Workspace, run: Run, last: date) -> list[Hidden]:
    """The fewest of the later values to hide, for the index to give its published levels again."""
    basis = replace(Basis.of(ws, run), to=last)
    index, definition = basis.index(ws), basis.definition

    def read_on(days: range) -> set[tuple[object, str]]:
        needs = (need for n in days for need in index.needs(last + timedelta(n)))
        return {(key, str(need.day)) for need in needs for route in need.routes for key in route}

    # A lagged price or rate is dated on a published day, but only later levels read it.
    unread = read_on(range(1, 10)) - read_on(range(-9, 1))
    values = departures.changes_since_publication(ws, basis, only_revisions=False)
    values = [change for change in values if (change.key, change.day) not in unread]
    since = stored_runs.get(ws, published.last_run_id(ws, run.index) or run.id).as_of
    dates = inputs.changes(ws, indices.sources(definition).overrides, since, as_of=run.as_of)
    revised = {change[:2] for change in values if change.before is not None}
    tries: list[list[Change]] = [
        [change for change in values if change[:2] in revised],
        values + [change for change in dates if "" < change.day <= str(last)],
        values + [c for c in dates if (c.day or str(c.after or c.before)) <= str(last + _AHEAD)],
    ]
    for changes in filter(None, tries):
        hidden = [Hidden(change.key, change.day, change.batch) for change in changes]
        moment = replace(basis.moment, hidden=basis.moment.hidden.union(hidden))
        if not Correction.of(
            ws, definition, replace(basis, moment=moment).calculate(ws).published
        ).days:
            return hidden
    raise ConsoleError(
        f"The inputs that {run.index} was published on no longer give its levels, so the cause is its "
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
        notes = [
            f"The correction is {summary[-1]}: up to {plain(summary[4] or 0)} bp, {summary[6]} days old."
        ]  # type: ignore[arg-type]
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
