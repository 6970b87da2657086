"""The saved answers for each shape of file."""

import json
from collections.abc import Mapping
from dataclasses import asdict

from console.errors import ConsoleError
from console.importing.layouts.mappings import flags
from console.importing.options import Options, Saved
from console.operations.access.session import Session
from console.store import audit
from console.store.workspace import Stamp, Workspace
from console.tables import Table

_PREFIX = "mapping/"


def saved(ws: Workspace, shape: str) -> list[Saved]:
    entries = json.loads(ws.property_called(_PREFIX + shape) or "[]")
    return [Saved(Options(**options), pattern) for options, pattern in entries]


def save(ws: Workspace, stamp: Stamp, new: Mapping[str, list[Saved]]) -> None:
    for shape, entries in new.items():
        old = saved(ws, shape)
        if added := [entry for entry in entries if entry not in old]:
            latest = {entry.file_pattern: entry for entry in (*old, *added)}.values()
            ws.set_property(_PREFIX + shape, json.dumps([(asdict(o), p) for o, p in latest]))
            audit.record(
                ws,
                stamp,
                "mapping",
                added[0].file_pattern,
                f"Mapping saved: {flags(added[0].options)}",
            )


def table(ws: Workspace) -> Table:
    shapes = (name.removeprefix(_PREFIX) for name in ws.property_names(_PREFIX))
    rows = [
        (shape, entry.file_pattern, flags(entry.options))
        for shape in shapes
        for entry in saved(ws, shape)
    ]
    return Table(("shape", "file", "mapping"), rows)


def forget(session: Session, shape: str) -> None:
    with session.acting() as stamp:
        if not saved(session.ws, shape):
            raise ConsoleError(
                f"There is no mapping for the shape {shape!r}. See the list of mappings."
            )
        session.ws.set_property(_PREFIX + shape, "[]")
        audit.record(session.ws, stamp, "mapping", shape, "Mapping forgotten")
