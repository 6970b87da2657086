"""The published levels as tables: as they stand, as they stood, and all versions of a day."""

from datetime import date

from console.calculation.definition import Definition
from console.errors import ConsoleError
from console.operations.in_force import indices
from console.operations.record import declines, flags, states
from console.operations.record.lost import LOST, Lost
from console.store import published, runs
from console.store.days import until
from console.store.lost_levels import LostLevel
from console.store.published import Publication, Published
from console.store.runs import Run
from console.store.workspace import Workspace
from console.tables import Cell, Table

VERSION_COLUMNS = (
    *("date", "index", "level", "status", "request", "run"),
    *("submitted_by", "approved_by", "approved_at", "reason", "note"),
)


def last_signed_off(ws: Workspace, index: str) -> date | None:
    return published.last_day(ws, index)


def is_published(ws: Workspace, index: str, day: date) -> bool:
    return bool(published.current(ws, index, day, day))


def approved(
    ws: Workspace, index: str, first: date | None, last: date | None, *, cancelled: bool = False
) -> Table:
    """Of all of an index's series. None leaves that end open."""
    definition = indices.get(ws, index)
    return Table(
        ("date", "index", "level", "status", "note"),
        [
            (x.day, indices.series_name(definition.id, x.series), x.level, x.status, x.note)
            for x in states.of_index(ws, definition, first or date.min, last or date.max)
            if cancelled or x.level is not None
        ],
    )


def as_published(
    ws: Workspace, index: str, node: str = "", as_of: date = date.max, *, cancelled: bool = False
) -> Table:
    definition = indices.get(ws, index)
    known = [definition.id, *published.series_of(ws, definition.id)]
    series = indices.known_node(definition.id, node.upper() or definition.id, known)
    return Table(
        ("date", "level", "status", "flags", "note"),
        [
            (x.day, x.level, x.status, x.status.replace(flags.FINAL, ""), x.note)
            for x in states.of_index(ws, definition, as_of=as_of, series=series)
            if cancelled or x.level is not None
        ],
    )


def versions(ws: Workspace, index: str, day: date | None = None) -> Table:
    """Every version and decision of one day, or of all the days that have more than a sign-off."""
    definition = indices.get(ws, index)
    if day:
        return _versions(ws, definition, day, day, date.max, every_day=True)
    return decided(ws, definition, date.min, date.max, date.max)


def decided(ws: Workspace, definition: Definition, first: date, last: date, as_of: date) -> Table:
    """The versions of the days that were restated, cancelled, confirmed or left as they were."""
    return _versions(ws, definition, first, last, as_of, every_day=False)


def _versions(
    ws: Workspace, definition: Definition, first: date, last: date, as_of: date, *, every_day: bool
) -> Table:
    index, end = definition.id, until(as_of)
    by_day: dict[tuple[str, date], list[Published]] = {}
    with ws.reading():
        for version in published.versions(ws, index, first, last):
            if version.by.approved_at <= end:
                by_day.setdefault((version.series, version.day), []).append(version)
        for decline in declines.of_index(ws, index, as_of):
            _add_decline(by_day, decline)
        lost = Lost(ws, index, first, last, as_of).by_day
        if not every_day:
            by_day = {
                key: own
                for key, own in by_day.items()
                if len(own) > 1 or flags.RESTATED in own[0].status or key in lost
            }
        days = [day for _, day in by_day]
        now = states.of_index(ws, definition, min(days), max(days), as_of) if days else []
    notes = {(x.series, x.day): x.note for x in now}
    rows = []
    for key in dict.fromkeys([*by_day, *(lost if every_day else ())]):
        own = by_day.get(key, [])
        of_day = [_row(index, x, notes[key] if x is own[-1] else "") for x in own]
        for gone in reversed(lost.get(key, [])):
            of_day.insert(sum(x.by.request <= gone.after_request for x in own), _lost_row(gone))
        rows += of_day
    return Table(VERSION_COLUMNS, rows)


def _lost_row(x: LostLevel) -> tuple[Cell, ...]:
    """Without the numbers of its request and its run, which now mean others."""
    return (
        *(x.day, indices.series_name(x.index_id, x.series), x.level, LOST, None, None),
        *(x.submitted_by, x.approved_by, x.approved_at, "", f"{x.status} until {x.lost_at}"),
    )


def _add_decline(
    by_day: dict[tuple[str, date], list[Published]], decline: declines.Decline
) -> None:
    made, decision = decline.request, decline.request.decision
    assert decision
    by = Publication(
        *(made.id, made.kind, made.proposal["run"], made.reason),
        *(made.user, made.at, decision.user, decision.at),
    )
    for (series, day), own in by_day.items():
        earlier = [version for version in own if version.by.request <= made.id]
        if earlier and decline.covers(series, day):
            own.insert(len(earlier), earlier[-1]._replace(status=declines.NOT_RESTATED, by=by))


def _row(index: str, x: Published, note: str) -> tuple[Cell, ...]:
    by, status = x.by, x.status if x.status == declines.NOT_RESTATED else states.status_of(x)
    return (
        *(x.day, indices.series_name(index, x.series), x.level, status, by.request, by.run),
        *(by.submitted_by, by.approved_by, by.approved_at, by.reason, note),
    )


def published_run(ws: Workspace, index: str, day: date) -> Run:
    """The run behind the published level of a day, or behind its cancellation."""
    index = indices.get(ws, index).id
    found = published.latest(ws, index, day, day)
    if not found:
        raise ConsoleError(f"{index} has no published level on {day}. Check the date.")
    return runs.get(ws, max(level.by.run for level in found))
