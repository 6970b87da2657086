"""The workspace's policy on approvers who had a hand in the levels that they approve."""

import json
from typing import Any

from console.errors import ConsoleError
from console.operations.access.session import Session
from console.store import audit
from console.store.workspace import Stamp, Workspace

TITLE = "Refuse an approver who imported the inputs or acknowledged the alerts"
MEANING = (
    "In a team of two, one of you then does all of a day's importing and acknowledging, and the "
    "other only approves. Without this policy such an approval goes through, and is noted on the "
    "levels."
)
_PROPERTY = "independent_approval"


def _stored(ws: Workspace) -> dict[str, Any]:
    text = ws.property_called(_PROPERTY)
    return json.loads(text) if text else {"on": False, "turned_off": []}


def is_required(ws: Workspace) -> bool:
    return bool(_stored(ws)["on"])


def turned_off(ws: Workspace) -> list[Stamp]:
    """Each time that it was, the oldest first."""
    return [Stamp(*stamp) for stamp in _stored(ws)["turned_off"]]


def require(session: Session, *, on: bool) -> None:
    ws, word = session.ws, "on" if on else "off"
    with session.acting("admin") as stamp:
        if is_required(ws) == on:
            raise ConsoleError(f"Independent approval is {word} already.")
        times = turned_off(ws) + [stamp] * (not on)
        ws.set_property(_PROPERTY, json.dumps({"on": on, "turned_off": times}))
        audit.record(ws, stamp, "policy", "workspace", f"Independent approval turned {word}")
