"""Library calendars and market facts, kept so that a run replays after the library has changed."""

import json
from datetime import date
from functools import lru_cache

from console.market.calendars import Calendar
from console.market.contracts import Market
from console.market.reference import Reference
from console.store import blobs
from console.store.workspace import Workspace


def _calendar_blob(ws: Workspace, name: str, edition: str) -> int | None:
    blob: int | None = ws.value(
        "SELECT blob_id FROM calendars WHERE name = ? AND edition = ?", name, edition
    )
    return blob


def _read_calendar(ws: Workspace, blob: int) -> Calendar:
    if ("calendar", blob) not in ws.cache:
        ws.cache["calendar", blob] = _parsed(blobs.get(ws, blob))
    days: Calendar = ws.cache["calendar", blob]
    return days


@lru_cache(maxsize=64)
def _parsed(stored: bytes) -> Calendar:
    name, first, last, closed, short = json.loads(stored)
    day = date.fromisoformat
    return Calendar(
        name, day(first), day(last), frozenset(map(day, closed)), frozenset(map(day, short))
    )


def calendar(ws: Workspace, name: str, edition: str) -> Calendar | None:
    blob = _calendar_blob(ws, name, edition)
    return None if blob is None else _read_calendar(ws, blob)


def save(ws: Workspace, reference: Reference, edition: str) -> int:
    """Stores a reference that has no imported overrides: those are inputs."""
    calendars = {}
    for name, days in sorted(reference.calendars.items()):
        blob = _calendar_blob(ws, name, edition)
        if blob is None:
            fields = [name, days.first, days.last, sorted(days.closed), sorted(days.short)]
            blob = blobs.put_json(ws, fields)
            ws.append("calendars", name=name, edition=edition, blob_id=blob)
        calendars[name] = blob
    markets = {root: vars(market) for root, market in sorted(reference.markets.items())}
    return blobs.put_json(ws, {"calendars": calendars, "markets": markets})


def load(ws: Workspace, blob: int) -> Reference:
    stored = blobs.get_json(ws, blob)
    return Reference(
        {name: _read_calendar(ws, days) for name, days in stored["calendars"].items()},
        {root: Market(**facts) for root, facts in stored["markets"].items()},
    )
