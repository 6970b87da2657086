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

    @property
    def indices(self) -> list[str]:
        """Several, for a request that joins the requests of several indices."""
        return [part["index"] for part in self.proposal.get("parts", ())] or [self.index]

    @property
    def is_approved(self) -> bool:
        return self.decision is not None and self.decision.outcome == "approved"


def _select(ws: Workspace, condition: str, *parameters: object) -> list[Request]:
    rows = ws.rows(
        "SELECT r.id, kind, index_id, summary, r.reason, proposal, r.user, r.at, "
        "  outcome, d.reason, review_id, d.user, d.at "
        f"FROM requests r LEFT JOIN decisions d ON request_id = r.id {condition}",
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
    return next(iter(_select(ws, "WHERE r.id = ?", request_id)), None)


def pending(ws: Workspace) -> list[Request]:
    return _select(ws, "WHERE outcome IS NULL ORDER BY r.id")


def of_kind(ws: Workspace, kind: str, index: str | None = None) -> list[Request]:
    if index is None:
        return _select(ws, "WHERE kind = ? ORDER BY r.id", kind)
    return _select(ws, "WHERE kind = ? AND index_id = ? ORDER BY r.id", kind, index)


def of_kind_after(ws: Workspace, kind: str, index: str, after: str) -> list[Request]:
    """The submissions that began after the same approved day."""
    condition = "WHERE kind = ? AND index_id = ? AND json_extract(proposal, '$.after') = ?"
    return _select(ws, f"{condition} ORDER BY r.id", kind, index, after)


def waiting(ws: Workspace, kind: str, index: str) -> list[Request]:
    condition = "WHERE kind = ? AND index_id = ? AND outcome IS NULL ORDER BY r.id"
    return _select(ws, condition, kind, index)


def newest_first(ws: Workspace) -> list[Request]:
    return _select(ws, "ORDER BY r.id DESC")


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
