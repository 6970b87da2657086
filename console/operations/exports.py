"""Exporting approved levels."""

from collections.abc import Sequence
from datetime import date, datetime
from pathlib import Path

from console import __version__
from console.calculation.definition import Definition
from console.errors import ConsoleError
from console.operations import indices
from console.operations.session import Session
from console.reports.export import file_content
from console.reports.files import write_atomically
from console.tables import Cell, Table
from console.store import audit, published
from console.store.workspace import ReadOnlyError, Workspace
from console.wording import count

_COLUMNS = (
    *("date", "index", "level", "status"),
    *("submitted_by", "submitted_at", "approved_by", "approved_at", "request"),
)
_CAVEAT = (
    "Calculated from the public rulebooks under stated readings. These are not the index owners' "
    "official levels."
)


def approved_levels(ws: Workspace, names: Sequence[str], first: date, last: date) -> Table:
    time = datetime.fromisoformat
    return Table(
        _COLUMNS,
        [
            (*x[:4], x.submitted_by, time(x.submitted_at), x.approved_by, time(x.approved_at),
             x.request)
            for name in names
            for x in published.current(ws, name, first, last)
        ],
    )  # fmt: skip


def export_levels(
    session: Session,
    path: Path,
    names: Sequence[str] = (),
    first: date | None = None,
    last: date | None = None,
) -> int:
    """Writes approved levels only, and returns how many."""
    ws = session.ws
    if first and last and first > last:
        raise ConsoleError(f"The period starts on {first}, after its end on {last}. Swap the two.")
    with ws.reading():
        chosen = {d.id: d for d in (indices.get(ws, name) for name in names or indices.ids(ws))}
        levels = approved_levels(ws, list(chosen), first or date.min, last or date.max)
        exported = {row[1] for row in levels.rows}
        about = _about(session, [d for d in chosen.values() if d.id in exported])
    content = file_content(path, {"Levels": levels, "About": about}, synthetic=ws.is_demo)
    summary = f"Exported {count(len(levels.rows), 'approved level')}"
    write_export(session, path, content, summary)
    return len(levels.rows)


def write_export(session: Session, path: Path, content: bytes, summary: str) -> None:
    if path.resolve() == session.ws.path.resolve():
        raise ConsoleError(f"{path} is the workspace itself. Choose another name.")
    try:
        with session.ws.writing():
            audit.record(session.ws, session.stamp(), "export", path.name, summary)
            write_atomically(path, content)
    except ReadOnlyError:  # An archived workspace can still be exported from.
        write_atomically(path, content)


def _about(session: Session, chosen: Sequence[Definition]) -> Table:
    stamp, head = session.stamp(), audit.head(session.ws)
    rows: list[tuple[Cell, Cell]] = [
        ("Contents", "Approved levels only. Times are UTC."),
        ("Basis", _CAVEAT),
        ("Exported", f"{stamp.at} by {stamp.user}, with Index Console {__version__}"),
        ("Audit trail head", head and f"entry {head.id}, {head.hash}"),
    ]
    for definition in chosen:
        rows.append((definition.id, definition.name))
        rows += [(f"{definition.id} {name}", text) for name, text in definition.identifiers.items()]
        rows.append((f"{definition.id} live date", str(definition.live_date)))
    return Table(("item", "value"), rows)
