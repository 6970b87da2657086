"""The audit trail. Each entry's hash covers its own fields and the hash of the one before."""

import hashlib
import json
from typing import NamedTuple

from console.store.workspace import Stamp, Workspace


class Entry(NamedTuple):
    id: int
    at: str
    user: str
    action: str
    subject: str
    summary: str
    details: str
    hash: str


def _hash(previous: str, entry: Entry) -> str:
    return hashlib.sha256(json.dumps([previous, *entry[:-1]], default=repr).encode()).hexdigest()


def head(ws: Workspace) -> Entry | None:
    row = ws.row("SELECT * FROM audit ORDER BY id DESC LIMIT 1")
    return Entry(*row) if row else None


def record(
    ws: Workspace, stamp: Stamp, action: str, subject: str, summary: str, **details: object
) -> Entry:
    last = head(ws)
    text = json.dumps(details, default=str, sort_keys=True, ensure_ascii=False)
    number = last.id + 1 if last else 1
    entry = Entry(number, stamp.at, stamp.user, action, subject, summary, text, "")
    entry = entry._replace(hash=_hash(last.hash if last else "", entry))
    ws.append("audit", **entry._asdict())
    ws.note_audited()
    return entry


def entries(ws: Workspace) -> list[Entry]:
    return [Entry(*row) for row in ws.rows("SELECT * FROM audit ORDER BY id")]


def breaks(ws: Workspace) -> list[str]:
    """Where the chain does not hold."""
    problems = []
    number, previous = 0, ""
    for entry in entries(ws):
        if entry.id != number + 1:
            problems.append(f"Audit entries are missing between {number} and {entry.id}.")
        elif entry.hash != _hash(previous, entry):
            problems.append(f"Audit entry {entry.id} ({entry.action}) was altered.")
        number, previous = entry.id, entry.hash
    return problems
