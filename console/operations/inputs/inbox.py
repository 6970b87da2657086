"""The folder where the day's files arrive."""

import hashlib
from pathlib import Path

from console.errors import ConsoleError
from console.importing.files.source import files_in
from console.importing.problems import UnreadableError
from console.operations.access.session import Session
from console.operations.inputs import imports
from console.store import audit
from console.store.workspace import Workspace


def folder(ws: Workspace) -> Path | None:
    """A relative one lies beside the workspace."""
    name = ws.property_called("inbox")
    return ws.path.parent / name if name else None


def set_folder(session: Session, path: Path) -> None:
    if not (session.ws.path.parent / path).is_dir():
        raise ConsoleError(f"{path} is no folder. Check the path.")
    with session.acting() as stamp:
        if session.ws.property_called("inbox") != str(path):
            session.ws.set_property("inbox", str(path))
            audit.record(session.ws, stamp, "inbox", "inbox", f"The inbox is {path}")


def new_files(ws: Workspace, inbox: Path | None = None) -> list[Path]:
    """Those that have not been read under their name, or have changed since."""
    if (inbox := inbox or folder(ws)) is None:
        raise ConsoleError("There is no inbox yet. Name its folder.")
    try:
        return [
            path for path in files_in(inbox) if imports.is_new(ws, path.name, _sha256(ws, path))
        ]
    except (UnreadableError, OSError) as error:
        raise ConsoleError(f"The inbox {inbox} {error}") from None


def count_new(ws: Workspace) -> int:
    try:
        return len(new_files(ws))
    except ConsoleError:  # It is reported when somebody imports from it.
        return 0


def _sha256(ws: Workspace, path: Path) -> str:
    state = ("file", path, path.stat().st_size, path.stat().st_mtime_ns)
    if state not in ws.cache:
        with path.open("rb") as file:
            ws.cache[state] = hashlib.file_digest(file, "sha256").hexdigest()
    return str(ws.cache[state])
