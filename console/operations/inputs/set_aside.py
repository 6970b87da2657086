"""Files of the inbox that a person has set aside, each only for as long as it stays the same."""

import json
from typing import NamedTuple

from console.store import audit
from console.store.workspace import Stamp, Workspace

_PREFIX = "aside/"


class SetAside(NamedTuple):
    file: str
    reason: str
    user: str
    at: str
    sha256: str


def find(ws: Workspace, name: str) -> SetAside | None:
    stored = ws.property_called(f"{_PREFIX}{name}")
    return SetAside(**json.loads(stored)) if stored else None


def holds(ws: Workspace, name: str, sha256: str) -> bool:
    return (found := find(ws, name)) is not None and found.sha256 == sha256


def add(ws: Workspace, stamp: Stamp, name: str, sha256: str, reason: str) -> None:
    entry = SetAside(name, reason, stamp.user, stamp.at, sha256)
    ws.set_property(f"{_PREFIX}{name}", json.dumps(entry._asdict()))
    audit.record(ws, stamp, "inbox", name, f"Set {name} aside: {reason}", sha256=sha256)


def end(ws: Workspace, name: str) -> None:
    if find(ws, name):
        ws.set_property(f"{_PREFIX}{name}", "")
