"""Requests, and the one decision that ends each."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from console.store.workspace import Stamp, Workspace


class Decision(NamedTuple):
    outcome: str  # approved, rejected, withdrawn or superseded
    reason: str
    review_id: int | None  # What the approver was shown.
    user: str
    at: str


@dataclass(frozen=True)
class Request:
    id: int
    kind: str
    index: str
    summary: str
    reason: str
    proposal: dict[str, Any]
    user: str
    at: str
    decision: Decision | None


def _select(ws: Workspace, condition: str, *parameters: object) -> list[Request]:
    rows = ws.rows(
        "SELECT id, kind, index_id, summary, r.reason, proposal, r.user, r.at, "
        "  outcome, d.reason, review_id, d.user, d.at "
        f"FROM requests r LEFT JOIN decisions d ON request_id = id {condition}",
        *parameters,
    )
    found = []
    for *head, proposal, user, at, outcome, reason, review, decider, decided_at in rows:
        number, kind, index, summary, why = head
        decision = Decision(outcome, reason, review, decider, decided_at) if outcome else None
        found.append(
            Request(number, kind, index, summary, why, json.loads(proposal), user, at, decision)
        )
    return found


def find(ws: Workspace, request_id: int) -> Request | None:
    return next(iter(_select(ws, "WHERE id = ?", request_id)), None)


def pending(ws: Workspace) -> list[Request]:
    return _select(ws, "WHERE outcome IS NULL ORDER BY id")


def newest_first(ws: Workspace) -> list[Request]:
    return _select(ws, "ORDER BY id DESC")


def add(
    ws: Workspace,
    stamp: Stamp,
    kind: str,
    index: str,
    summary: str,
    reason: str,
    proposal: dict[str, Any],
) -> int:
    return ws.append(
        "requests",
        kind=kind,
        index_id=index,
        summary=summary,
        reason=reason,
        proposal=json.dumps(proposal),
        **stamp._asdict(),
    )


def decide(ws: Workspace, request_id: int, decision: Decision) -> None:
    ws.append("decisions", request_id=request_id, **decision._asdict())
