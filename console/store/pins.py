"""The input values that decisions not to restate hide from an index."""

from collections.abc import Iterable
from typing import Any

from console.calculation.model.inputs import SeriesKey
from console.store import blobs
from console.store.days import parsed, stored
from console.store.inputs import Hidden
from console.store.workspace import Workspace


def latest_id(ws: Workspace, index: str) -> int | None:
    blob: int | None = ws.value("SELECT blob_id FROM pins WHERE index_id = ? ORDER BY -id", index)
    return blob


def load(ws: Workspace, blob: int | None) -> frozenset[Hidden]:
    return read(blobs.get_json(ws, blob)) if blob else frozenset()


def read(entries: Iterable[Any]) -> frozenset[Hidden]:
    return frozenset(Hidden(SeriesKey(*key), parsed(day), batch) for key, day, batch in entries)


def document(hidden: Iterable[Hidden]) -> list[Any]:
    return [[list(key), stored(day), batch] for key, day, batch in sorted(hidden)]


def add(ws: Workspace, request_id: int, index: str, hidden: Iterable[Hidden]) -> None:
    ws.append(
        "pins", request_id=request_id, index_id=index, blob_id=blobs.put_json(ws, document(hidden))
    )
