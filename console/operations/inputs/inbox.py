"""The folder where the day's files arrive."""

import hashlib
from pathlib import Path

from console.errors import ConsoleError
from console.importing.files.source import files_in
from console.importing.problems import UnreadableError
from console.operations.access.session import Session
from console.operations.inputs import imports, second_sources
from console.store import audit
from console.store.workspace import Workspace
from console.wording import listed


def folder(ws: Workspace) -> Path | None:
    return imports.inbox_folder(ws)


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
        found = files_in(inbox)
        for own in _subfolders(inbox):
            found += files_in(own) if second_sources.of_folder(ws, own, inbox) else []
        return [p for p in found if imports.is_new(ws, name_in(inbox, p), _sha256(ws, p))]
    except (UnreadableError, OSError) as error:
        raise ConsoleError(f"The inbox {inbox} {error}") from None


def name_in(inbox: Path, path: Path) -> str:
    return path.relative_to(inbox).as_posix()


def _subfolders(inbox: Path) -> list[Path]:
    return sorted(path for path in inbox.iterdir() if path.is_dir() and path.name[0] != ".")


def left_out(ws: Workspace, inbox: Path | None = None) -> str:
    """A sentence on the subfolders that are not read; empty if there is none."""
    inbox = inbox or folder(ws)
    folders = _subfolders(inbox) if inbox and inbox.is_dir() else []
    names = [own.name for own in folders if not second_sources.of_folder(ws, own, inbox)]
    return bool(names) * (
        f"Subfolders that are left out: {listed(names)}. One is read once a file has been "
        "imported as a second source of that name."
    )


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
