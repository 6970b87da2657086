"""Published levels: a record of their own, which only an approved request writes."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from console.calculation.model.levels import NO_LEVELS, Levels
from console.store import audit
from console.store.inputs import as_series
from console.store.workspace import Workspace


class Level(NamedTuple):
    day: date
    series: str
    level: Decimal | None  # None takes the day's level away.
    status: str


class Publication(NamedTuple):
    request: int
    kind: str
    run: int
    reason: str
    submitted_by: str
    submitted_at: str
    approved_by: str
    approved_at: str


class Published(NamedTuple):
    day: date
    series: str
    level: Decimal | None
    status: str
    by: Publication


def digest(rows: Sequence[Sequence[Any]]) -> str:
    """Of series, day, level and status, in that order."""
    return audit.digest(rows)[:32]


def add(ws: Workspace, request_id: int, index: str, run_id: int, new: Iterable[Level]) -> None:
    rows = sorted(
        (x.series, str(x.day), x.level if x.level is None else f"{x.level:f}", x.status)
        for x in new
    )
    number = ws.append(
        "publications", request_id=request_id, index_id=index, run_id=run_id, digest=digest(rows)
    )
    ws.append_many(
        "published_levels",
        ("index_id", "publication_id", "series", "day", "level", "status"),
        ((index, number, *row) for row in rows),
    )


def publications(
    ws: Workspace, index: str, first: int = 0, last: int = 2**62
) -> dict[int, Publication]:
    """In the order of their approval."""
    rows = ws.rows(
        "SELECT p.id, r.id, kind, run_id, r.reason, r.user, r.at, d.user, d.at FROM publications p "
        "JOIN requests r ON r.id = p.request_id JOIN decisions d ON d.request_id = r.id "
        "WHERE p.index_id = ? AND p.id BETWEEN ? AND ? ORDER BY p.id",
        index,
        first,
        last,
    )
    return {row[0]: Publication(*row[1:]) for row in rows}


def series_of(ws: Workspace, index: str) -> list[str]:
    """The index itself first."""
    names, query = (
        [""],
        "SELECT min(series) FROM published_levels WHERE index_id = ? AND series > ?",
    )
    while name := ws.value(query, index, names[-1]):
        names.append(name)
    return sorted(names[1:], key=lambda name: name != index)


def versions(
    ws: Workspace, index: str, first: date = date.min, last: date = date.max, series: str = ""
) -> list[Published]:
    """Every level ever published, by series and day, the oldest version first."""
    rows = [
        row
        for name in ([series] if series else series_of(ws, index))
        for row in ws.rows(
            "SELECT day, series, level, status, publication_id FROM published_levels WHERE "
            "index_id = ? AND series = ? AND day BETWEEN ? AND ? ORDER BY day, publication_id",
            *(index, name, str(first), str(last)),
        )
    ]
    numbers = {row[4] for row in rows}
    by = publications(ws, index, min(numbers), max(numbers)) if rows else {}
    return [
        Published(date.fromisoformat(day), series, level and Decimal(level), status, by[number])
        for day, series, level, status, number in rows
    ]


def current(
    ws: Workspace,
    index: str,
    first: date = date.min,
    last: date = date.max,
    as_of: date = date.max,
    series: str = "",
) -> list[Published]:
    """As they stood at the end of the UTC day `as_of`."""
    end = str(as_of)
    known = (v for v in versions(ws, index, first, last, series) if v.by.approved_at[:10] <= end)
    return [v for v in {(v.series, v.day): v for v in known}.values() if v.level is not None]


def series_levels(ws: Workspace, index: str, series: str, first: date = date.min) -> Levels:
    rows = ws.rows(
        "SELECT day, level FROM published_levels WHERE index_id = ? AND series = ? AND day >= ? "
        "ORDER BY day, publication_id",
        *(index, series, str(first)),
    )
    by_day = dict(rows)
    latest = next(filter(None, reversed(by_day.values())), None)
    return Levels(as_series(by_day), len(latest.partition(".")[2])) if latest else NO_LEVELS


def levels(ws: Workspace, index: str) -> dict[str, Levels]:
    return {series: series_levels(ws, index, series) for series in series_of(ws, index)}


def last_day(ws: Workspace, index: str) -> date | None:
    """The last day that has been signed off."""
    day = ws.value(
        "SELECT max(day) FROM published_levels WHERE index_id = ?1 AND series = ?1", index
    )
    return date.fromisoformat(day) if day else None


def status(ws: Workspace, index: str, day: date) -> str:
    query = (
        "SELECT status FROM published_levels WHERE index_id = ?1 AND series = ?1 AND day = ?2 "
        "ORDER BY publication_id DESC"
    )
    return str(ws.value(query, index, str(day)) or "")


def days_marked(ws: Workspace, index: str, mark: str) -> list[date]:
    query = "SELECT DISTINCT day FROM published_levels WHERE index_id = ? AND instr(status, ?)"
    return [date.fromisoformat(day) for (day,) in ws.rows(query, index, mark)]


def last_request_id(ws: Workspace, index: str) -> int:
    return int(ws.value("SELECT max(request_id) FROM publications WHERE index_id = ?", index) or 0)


def last_run_id(ws: Workspace, index: str) -> int | None:
    """The run behind the index's latest publication, which gave all of its published levels."""
    run: int | None = ws.value(
        "SELECT run_id FROM publications WHERE index_id = ? ORDER BY id DESC LIMIT 1", index
    )
    return run
