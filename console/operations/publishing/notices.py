"""The notice of a restatement."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from console.errors import ConsoleError
from console.operations.access.session import Session
from console.operations.in_force import indices
from console.operations.publishing import exports
from console.operations.requests.impact import basis_points
from console.operations.sign_off.joint_restatement import JOINT, parts_of
from console.operations.sign_off.restatements import RESTATE
from console.reports.export import require_workbook
from console.store import published, requests
from console.store.workspace import Workspace
from console.tables import Cell, Table
from console.wording import count


def _restatements(ws: Workspace, number: int) -> list[int]:
    """The request itself, or the restatements among the parts of a joint one."""
    request = requests.find(ws, number)
    parts = parts_of(ws, request) if request and request.kind == JOINT else []
    return [part.id for part in parts if part.kind == RESTATE] or [number]


def notice_tables(ws: Workspace, numbers: Sequence[int]) -> dict[str, Table]:
    """Of one or more approved restatements."""
    items: list[tuple[Cell, Cell]] = [("Notice", "Restatement of index levels")]
    rows: list[tuple[Cell, ...]] = []
    for number in dict.fromkeys(part for given in numbers for part in _restatements(ws, given)):
        request = requests.find(ws, number)
        if (
            request is None
            or request.kind != RESTATE
            or not request.is_approved
            or not request.decision
        ):
            raise ConsoleError(
                f"Request {number} is no approved restatement. See the list of requests."
            )
        before: dict[tuple[str, date], Decimal | None] = {}
        definition, own = indices.get(ws, request.index), []
        for x in published.versions(ws, definition.id):
            if x.by.request == number:
                old = before.get((x.series, x.day))
                own.append(
                    (
                        indices.series_name(definition.id, x.series),
                        x.day,
                        old,
                        x.level,
                        basis_points(old, x.level),
                    )
                )
            before[x.series, x.day] = x.level
        days = [row[1] for row in own]
        items += [
            ("Index", f"{definition.id}, {definition.name}"),
            (
                "Identifiers",
                ", ".join(f"{kind} {code}" for kind, code in definition.identifiers.items())
                or "none",
            ),
            ("Cause", request.reason),
            ("Period", f"From {min(days)} to {max(days)}: {count(len(own), 'level')}"),
            ("Approved", f"{request.decision.at}, as request {number}"),
        ]
        rows += own
    columns = ("index", "date", "old_level", "new_level", "difference_bp")
    return {"Notice": Table(("item", "value"), items), "Levels": Table(columns, rows)}


def write(session: Session, path: Path, numbers: Sequence[int]) -> None:
    require_workbook(path)
    sheets = notice_tables(session.ws, numbers) | {
        "About": exports.about(session, [], "A restatement notice.")
    }
    exports.save(session, path, sheets, f"Notice of restatement {', '.join(map(str, numbers))}")
