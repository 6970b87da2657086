"""Published levels: a record of their own, which only an approved request writes."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from console.calculation.results import Levels
from console.store.workspace import Workspace


class Level(NamedTuple):
    day: date
    series: str
    level: Decimal
    status: str


class Published(NamedTuple):
    day: date
    series: str
    level: Decimal
    status: str
    request: int
    run: int
    submitted_by: str
    submitted_at: str
    approved_by: str
    approved_at: str


def add(ws: Workspace, request_id: int, index: str, run_id: int, levels: Iterable[Level]) -> None:
    ws.append("publications", request_id=request_id, index_id=index, run_id=run_id)
    ws.append_many(
        "published_levels",
        ("index_id", "request_id", *Level._fields),
        ((index, request_id, str(x.day), x.series, f"{x.level:f}", x.status) for x in levels),
    )


def current(
    ws: Workspace, index: str, first: date = date.min, last: date = date.max
) -> list[Published]:
    rows = ws.rows(
        "SELECT day, series, level, status, r.id, run_id, r.user, r.at, d.user, d.at FROM "
        "  (SELECT day, series, level, status, max(request_id) AS request FROM published_levels "
        "   WHERE index_id = ? AND day BETWEEN ? AND ? GROUP BY series, day) "
        "JOIN publications p ON p.request_id = request JOIN requests r ON r.id = request "
        "JOIN decisions d ON d.request_id = request ORDER BY series != r.index_id, series, day",
        index,
        str(first),
        str(last),
    )
    return [
        Published(date.fromisoformat(day), series, Decimal(level), *rest)
        for day, series, level, *rest in rows
    ]


def levels(ws: Workspace, index: str) -> dict[str, Levels]:
    found: dict[str, Levels] = {}
    for row in current(ws, index):
        found.setdefault(row.series, {})[row.day] = row.level
    return found


def last_day(ws: Workspace, index: str) -> date | None:
    day = ws.value(
        "SELECT max(day) FROM published_levels WHERE index_id = ?1 AND series = ?1", index
    )
    return date.fromisoformat(day) if day else None


def last_run_id(ws: Workspace, index: str) -> int | None:
    """The run behind the index's latest publication."""
    run: int | None = ws.value(
        "SELECT run_id FROM publications WHERE index_id = ? ORDER BY request_id DESC LIMIT 1", index
    )
    return run
