"""Where each index stands on a day, and its next step."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from enum import StrEnum

from console.calculation.definition import Definition
from console.errors import ConsoleError
from console.market.table import markets
from console.operations import alerts, clock, indices, runs
from console.operations.requests import waiting
from console.operations.sign_off import SignOff, alerts_between
from console.store import inputs, published
from console.store import runs as stored_runs
from console.store.workspace import Workspace
from console.wording import count, percent_change

_RECENT_DAYS = 60


class Stage(StrEnum):
    HOLIDAY = "Holiday"
    WAITING = "Waiting for inputs"
    DUE = "To calculate"
    BLOCKED = "Blocked"
    ALERTS = "Alerts to review"
    READY = "Ready to submit"
    SUBMITTED = "Submitted"
    APPROVED = "Approved"


@dataclass(frozen=True)
class Standing:
    index: str
    name: str
    day: date
    stage: Stage = Stage.DUE
    detail: str = ""
    level: Decimal | None = None
    level_day: date | None = None
    change_pct: Decimal | None = None
    recent: tuple[Decimal, ...] = ()
    missing: tuple[str, ...] = ()
    request: int | None = None

    @property
    def is_current(self) -> bool:
        """Whether the level is the chosen day's own, rather than the last one before it."""
        return self.level_day == self.day


def last_priced_day(ws: Workspace) -> date | None:
    sources = (indices.get(ws, index).sources(markets()) for index in indices.ids(ws))
    return inputs.last_day(ws, {subject for source in sources for subject in source.prices})


def working_day(ws: Workspace) -> date:
    """The last day that has prices, or the next to sign off if that is later; never the future."""
    days = [last_priced_day(ws)]
    for index in indices.ids(ws):
        if signed := published.last_day(ws, index):
            following = indices.bind(ws, indices.get(ws, index)).calendar.after(signed)
            days.append(following if following <= clock.today() else signed)
    return min(max(filter(None, days), default=date.max), clock.today())


def board(ws: Workspace, day: date) -> list[Standing]:
    rows = []
    with ws.reading():
        for index in indices.ids(ws):
            definition = indices.get(ws, index)
            row = Standing(index, definition.name, day)
            try:
                rows.append(_stage(ws, definition, day, _with_level(ws, row, day)))
            except ConsoleError as error:  # One index's trouble must not hide the others.
                rows.append(replace(row, stage=Stage.BLOCKED, detail=str(error)))
    return rows


def _with_level(ws: Workspace, row: Standing, day: date) -> Standing:
    run = stored_runs.latest(ws, row.index)
    fresh = run and not runs.outdated(ws, run, min(day, run.last_day or day))
    levels = stored_runs.levels(ws, run)[row.index] if run and fresh else {}
    levels |= published.levels(ws, row.index).get(row.index, {})
    days = sorted(known for known in levels if known <= day)[-_RECENT_DAYS:]
    if not days:
        return row
    recent = tuple(levels[known] for known in days)
    change = percent_change(*recent[-2:]) if len(recent) > 1 else None
    return replace(row, level=recent[-1], level_day=days[-1], change_pct=change, recent=recent)


def _stage(ws: Workspace, definition: Definition, day: date, row: Standing) -> Standing:
    index, family = definition.id, indices.bind(ws, definition)

    def at(stage: Stage, detail: str) -> Standing:
        return replace(row, stage=stage, detail=detail)

    if day < definition.parameters.start_date:
        return at(Stage.HOLIDAY, f"Starts on {definition.parameters.start_date}")
    if not family.calendar.is_open(day):
        return at(Stage.HOLIDAY, f"Next calculation day: {family.calendar.after(day)}")
    for level in published.current(ws, index, day, day):
        return at(Stage.APPROVED, f"By {level.approved_by}, at {level.approved_at}")
    for request in waiting(ws, SignOff, index):
        sign_off = SignOff(ws, request)
        if sign_off.last_day >= day and not sign_off.outdated():
            detail = f"Request {request.id}, by {request.user}"
            return replace(at(Stage.SUBMITTED, detail), request=request.id)

    run = stored_runs.latest(ws, index)
    change = runs.outdated(ws, run, day) if run else ""
    if run and not change and run.blocked_on and run.blocked_on < day:
        return at(Stage.BLOCKED, next(a.message for a in alerts.current(ws, index) if a.blocking))
    missing = tuple(
        str(key)
        for key in family.needs(day)
        if str(day) not in inputs.values_from(ws, key, str(day))
    )
    if missing and not row.is_current:
        return replace(at(Stage.WAITING, f"Missing: {', '.join(missing)}"), missing=missing)
    if run is None or change or run.to < day:
        return at(Stage.DUE, "The inputs are in")
    found = alerts_between(ws, run, published.last_day(ws, index) or date.min, day)
    for alert in alerts.current(ws, index):
        if alert.rule == "published_level_differs" or (alert.blocking and alert.day <= day):
            return at(Stage.BLOCKED, alert.message)
    if unanswered := alerts.still_open(found):
        return at(Stage.ALERTS, count(len(unanswered), "open warning"))
    return at(Stage.READY, f"Run {run.id}")
