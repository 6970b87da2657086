"""The second pair of eyes: reviewing, approving and rejecting requests of every kind."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from console import progress
from console.errors import ConsoleError
from console.operations.access import accounts
from console.operations.access.session import Session, required_reason
from console.operations.exceptions.disruptions import NoEffect
from console.operations.exceptions.interventions import InputChange
from console.operations.indices.definitions import DefinitionChange
from console.operations.indices.upgrades import Adoption
from console.operations.requests.making import Contents, RequestKind
from console.operations.sign_off.joint_restatement import JointRestatement
from console.operations.sign_off.restatement_kind import Restatement
from console.operations.sign_off.submissions import SIGN_OFF, SignOff
from console.store import audit, blobs, requests
from console.store.requests import Decision, Request
from console.store.workspace import Workspace
from console.tables import Cell, Table, as_text

_KINDS: dict[str, type[RequestKind]] = {
    name: kind
    for kind in (
        SignOff,
        InputChange,
        NoEffect,
        Restatement,
        JointRestatement,
        DefinitionChange,
        Adoption,
    )
    for name in kind.names
}


@dataclass(frozen=True)
class Review:
    request: Request
    contents: Contents
    outdated: str

    @cached_property
    def record(self) -> dict[str, Any]:
        return {
            "request": self.request.id,
            "unusual": self.contents.unusual,
            "tables": {
                name: [list(table.columns), *([as_text(c) for c in row] for row in table.rows)]
                for name, table in self.contents.tables.items()
            },
        }

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(json.dumps(self.record).encode()).hexdigest()


def get(ws: Workspace, request_id: int) -> Request:
    request = requests.find(ws, request_id)
    if request is None:
        raise ConsoleError(f"There is no request {request_id}. See the pending ones.")
    return request


def _undecided(ws: Workspace, request_id: int) -> Request:
    request = get(ws, request_id)
    if decision := request.decision:
        raise ConsoleError(
            f"Request {request_id} is closed: {decision.outcome} at {decision.at}, by "
            f"{decision.user}. See the pending ones."
        )
    return request


def _kind(ws: Workspace, request: Request) -> RequestKind:
    return _KINDS[request.kind](ws, request)


def waiting_count(ws: Workspace) -> int:
    return len(requests.pending(ws))


def pending(ws: Workspace) -> Table:
    with ws.reading():
        return Table(
            ("id", "kind", "index", "requested_by", "requested_at", "summary", "outdated"),
            [
                (r.id, r.kind, r.index, r.user, r.at, r.summary, _kind(ws, r).outdated())
                for r in requests.pending(ws)
            ],
        )


def all_requests(ws: Workspace, *, decided: bool = True) -> list[tuple[Request, str]]:
    """Newest first, each with its state."""
    with ws.reading():
        return [
            (request, _state(ws, request))
            for request in (requests.newest_first(ws) if decided else requests.pending(ws)[::-1])
        ]


def can_be_approved(ws: Workspace, request: Request) -> bool:
    return _state(ws, request) == "waiting"


def _state(ws: Workspace, request: Request) -> str:
    if request.decision:
        return request.decision.outcome
    return "outdated" if _kind(ws, request).outdated() else "waiting"


def _reviewed(kind: RequestKind) -> Review:
    outdated = kind.outdated()
    try:
        return Review(kind.request, kind.contents(), outdated)
    except progress.CancelledError:
        raise
    except ConsoleError as error:  # It can still be seen, and rejected.
        return Review(kind.request, Contents(), outdated or str(error))


def review(ws: Workspace, request_id: int) -> Review:
    """Of a decided request, what was shown at the time."""
    with ws.reading():
        request = get(ws, request_id)
        if request.decision is None:
            return _reviewed(_kind(ws, request))
        if request.decision.review_id is None:
            return Review(request, Contents(), "")
        record = blobs.get_json(ws, request.decision.review_id)
        tables = {name: Table(rows[0], rows[1:]) for name, rows in record["tables"].items()}
        return Review(request, Contents(record["unusual"], tables), "")


def approve(session: Session, shown: Mapping[int, str | None], password: str) -> list[Review]:
    """Approves all of the requests or none. Each comes with the digest of the review shown."""
    ws = session.ws
    session.require("approver")
    accounts.confirm_password(session, password)
    approved: list[Review] = []
    with ws.reading():  # The reviews take calculations, for which nobody should have to wait.
        head = audit.head(ws)
        kinds = {number: _kind(ws, _undecided(ws, number)) for number in shown}
        prepared = {number: _reviewed(kind) for number, kind in kinds.items()}
    with session.acting("approver") as stamp:
        if audit.head(ws) != head:
            prepared.clear()
        for request_id, digest in shown.items():
            request = _undecided(ws, request_id)
            if request.user == stamp.user:
                raise ConsoleError(
                    f"Request {request_id} is your own, and nobody approves their own request. "
                    "Ask another approver."
                )
            progress.report(f"Approving request {request_id}", len(approved) / len(shown))
            kind = kinds[request_id] if request_id in prepared else _kind(ws, request)
            current = prepared.get(request_id) or _reviewed(kind)
            if current.outdated:
                raise ConsoleError(
                    f"Request {request_id} cannot be approved. {current.outdated} "
                    "It has to be made again."
                )
            if digest not in (None, current.digest):
                raise ConsoleError(f"Request {request_id} is not as it was shown. Review it again.")
            notes = " ".join(accounts.recent_interventions(ws, stamp.user, request.user))
            review_id = blobs.put_json(ws, current.record)
            requests.decide(ws, request_id, Decision("approved", notes, review_id, *stamp))
            kind.carry_out(stamp)
            summary = f"Approved request {request_id}: {request.summary}. {notes}".strip()
            audit.record(
                ws, stamp, "approve", ", ".join(request.indices), summary, request=request_id,
                review=current.digest,
            )  # fmt: skip
            approved.append(current)
            # A sign-off bears on its own index alone. Any other approval may bear on them all.
            prepared = {
                number: review
                for number, review in prepared.items()
                if request.kind == SIGN_OFF and review.request.index != request.index
            }
    return approved


def reject(session: Session, request_id: int, reason: str) -> str:
    """An approver rejects a request; its maker withdraws it. Returns which it was."""
    ws, reason = session.ws, required_reason(reason)
    session.require("operator")
    seen = review(ws, _undecided(ws, request_id).id)
    with session.acting() as stamp:
        request = _undecided(ws, request_id)
        own = request.user == stamp.user
        if not own:
            session.require("approver")
        action, outcome = ("withdraw", "withdrawn") if own else ("reject", "rejected")
        review_id = blobs.put_json(ws, seen.record)
        requests.decide(ws, request_id, Decision(outcome, reason, review_id, *stamp))
        summary = f"Request {request_id} {outcome}: {reason}"
        audit.record(ws, stamp, action, request.index, summary, request=request_id)
    return outcome


def combined(reviews: Sequence[Review]) -> dict[str, Table]:
    """The tables of several reviews as one set, each row under its request's number."""
    if len(reviews) == 1:
        return reviews[0].contents.tables
    rows: dict[tuple[str, tuple[str, ...]], list[Sequence[Cell]]] = {}
    for shown in reviews:
        for name, table in shown.contents.tables.items():
            numbered = ((shown.request.id, *row) for row in table.rows)
            rows.setdefault((name, tuple(table.columns)), []).extend(numbered)
    tables: dict[str, Table] = {}
    for (name, columns), found in rows.items():
        # Kinds of request may give one name to tables of different columns.
        tables[f"{name} {len(tables) + 1}" if name in tables else name] = Table(
            ("request", *columns), found
        )
    return tables
