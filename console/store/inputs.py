"""Input values. Each belongs to a batch; "as of" a batch number is the inputs of one moment."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from console.calculation.inputs import Series, SeriesKey, Subject
from console.market.calendars import to_days
from console.store.workspace import Stamp, Workspace

Value = float | str | None
_NOW = 2**62

# With max(), SQLite takes the other columns from the row that has the maximum.
_CURRENT = (
    "SELECT day, value FROM (SELECT day, value, max(batch_id) FROM input_values "
    "WHERE series_id = ? AND batch_id <= ? AND day >= ? GROUP BY day) WHERE value IS NOT NULL"
)
_OF_SUBJECTS = (
    "(s.kind, s.subject) IN "
    "(SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(?))"
)


class Batch(NamedTuple):
    id: int
    origin: str
    kind: str
    source: str
    sha256: str
    new: int
    revised: int
    user: str
    at: str


class Version(NamedTuple):
    """One value of one series, and where it came from."""

    day: str
    value: Value
    row: int
    batch: int
    source: str
    user: str
    at: str


class Change(NamedTuple):
    key: SeriesKey
    day: str
    before: Value
    after: Value
    source: str
    user: str


class Coverage(NamedTuple):
    key: SeriesKey
    first_day: str
    last_day: str
    days: int


def latest_batch(ws: Workspace) -> int:
    return int(ws.value("SELECT coalesce(max(id), 0) FROM batches"))


def add_batch(
    ws: Workspace,
    stamp: Stamp,
    values: Mapping[SeriesKey, Sequence[tuple[str, Value, int]]],
    **columns: object,
) -> int:
    """`values` gives each series' (day, value, row), in date order."""
    batch = ws.append("batches", **columns, **stamp._asdict())
    for key, rows in values.items():
        series = _series_id(ws, key) or ws.append(
            "series", **key._asdict(), subject=key.subject.name
        )
        ws.append("batch_series", batch_id=batch, series_id=series, first_day=rows[0][0])
        ws.append_many(
            "input_values",
            ("series_id", "batch_id", "day", "value", "row"),
            ((series, batch, *row) for row in rows),
        )
    return batch


def batches(ws: Workspace) -> list[Batch]:
    rows = ws.rows(
        "SELECT b.id, origin, kind, source, coalesce(sha256, ''), new, revised, user, at "
        "FROM batches b LEFT JOIN blobs ON blobs.id = blob_id ORDER BY b.id"
    )
    return [Batch(*row) for row in rows]


def _series_id(ws: Workspace, key: SeriesKey) -> int | None:
    series: int | None = ws.value(
        "SELECT id FROM series WHERE kind = ? AND name = ? AND field = ?", *key
    )
    return series


def _series_of(ws: Workspace, subjects: Iterable[Subject]) -> list[tuple[int, SeriesKey]]:
    rows = ws.rows(
        f"SELECT id, kind, name, field FROM series s WHERE {_OF_SUBJECTS}",
        json.dumps(list(subjects)),
    )
    return [(series, SeriesKey(*key)) for series, *key in rows]


def subjects(ws: Workspace, kind: str) -> list[Subject]:
    rows = ws.rows("SELECT DISTINCT kind, subject FROM series WHERE kind = ? ORDER BY 2", kind)
    return [Subject(*row) for row in rows]


def values(
    ws: Workspace, subjects: Iterable[Subject], as_of: int = _NOW
) -> Iterator[tuple[SeriesKey, list[tuple[str, Any]]]]:
    for series, key in _series_of(ws, subjects):
        if rows := ws.rows(_CURRENT, series, as_of, ""):
            yield key, rows


def values_from(ws: Workspace, key: SeriesKey, first_day: str) -> dict[str, Value]:
    return dict(ws.rows(_CURRENT, _series_id(ws, key), _NOW, first_day))


def numbers(ws: Workspace, subjects: Iterable[Subject], as_of: int) -> dict[SeriesKey, Series]:
    found = {}
    for key, rows in values(ws, subjects, as_of):
        days, numbers = zip(*rows, strict=True)
        found[key] = Series(to_days(days), np.array(numbers, dtype=np.float64))
    return found


def last_day(ws: Workspace, subjects: Iterable[Subject]) -> date | None:
    """The last day on which any of the series has a value."""
    day = ws.value(
        "SELECT max((SELECT day FROM input_values v WHERE series_id = s.id AND value IS NOT NULL "
        "  AND NOT EXISTS (SELECT 1 FROM input_values WHERE series_id = s.id AND day = v.day "
        "                  AND batch_id > v.batch_id) "
        f" ORDER BY day DESC LIMIT 1)) FROM series s WHERE {_OF_SUBJECTS}",
        json.dumps(list(subjects)),
    )
    return date.fromisoformat(day) if day else None


def versions(ws: Workspace, key: SeriesKey, day: date | None = None) -> list[Version]:
    """Every value that a series ever had, or one day of it; oldest first within a day."""
    rows = ws.rows(
        "SELECT day, value, row, batch_id, source, user, at FROM input_values "
        "JOIN batches ON id = batch_id WHERE series_id = ? AND day BETWEEN ? AND ? "
        "ORDER BY day, batch_id",
        _series_id(ws, key),
        str(day or ""),
        str(day or date.max),
    )
    return [Version(*row) for row in rows]


def changes(
    ws: Workspace,
    subjects: Iterable[Subject],
    since: int,
    *,
    as_of: int = _NOW,
    up_to: date = date.max,
    only_revisions: bool = False,
    limit: int = -1,
) -> list[Change]:
    """The values dated up to `up_to` that batches after `since` brought."""
    rows = ws.rows(
        "SELECT s.kind, name, field, day, "
        "  (SELECT value FROM input_values WHERE series_id = s.id AND day = v.day "
        "   AND batch_id < v.batch_id ORDER BY batch_id DESC LIMIT 1) AS before, "
        "  value, source, user "
        "FROM batch_series t CROSS JOIN series s ON s.id = t.series_id "
        "CROSS JOIN batches b ON b.id = t.batch_id "
        "CROSS JOIN input_values v ON v.series_id = s.id AND v.day BETWEEN first_day AND ?1 "
        "  AND v.batch_id = b.id "
        "WHERE t.batch_id > ?2 AND t.batch_id <= ?3 "
        "AND (NOT ?4 OR (revised AND before IS NOT NULL)) "
        f"AND {_OF_SUBJECTS} LIMIT ?",
        str(up_to),
        since,
        as_of,
        only_revisions,
        json.dumps(list(subjects)),
        limit,
    )
    return [Change(SeriesKey(*row[:3]), *row[3:]) for row in rows]


def coverage(ws: Workspace, kind: str) -> list[Coverage]:
    rows = ws.rows(
        "SELECT kind, name, field, min(day), max(day), count(DISTINCT day) FROM series "
        "JOIN input_values ON series_id = id WHERE kind = ? GROUP BY name, field",
        kind,
    )
    return [Coverage(SeriesKey(*row[:3]), *row[3:]) for row in rows]
