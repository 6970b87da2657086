"""A consistent copy of a workspace, and back."""

from collections.abc import Callable
from pathlib import Path

from console.errors import ConsoleError
from console.operations.access.session import Session
from console.store import audit, integrity, location
from console.store.workspace import DamagedError, ReadOnlyError, Workspace


def backup(session: Session, path: Path) -> None:
    if not location.is_absent(path):
        raise ConsoleError(f"{path} exists already, and is never overwritten. Choose another name.")
    session.ws.copy_to(path)
    try:
        with session.ws.writing():
            audit.record(session.ws, session.stamp(), "backup", path.name, f"Backed up to {path}")
    except ReadOnlyError:
        return


def restore(path: Path, source: Path, sign_in: Callable[[Workspace], Session]) -> Path | None:
    """Returns where the workspace that was at `path` is kept, if there was one."""
    if path.resolve() == source.resolve():
        raise ConsoleError(f"{source} is the workspace itself. Name a backup.")
    with Workspace.copy_of(source, location.staging(path)) as copy:
        if problems := list(integrity.problems(copy)):
            raise ConsoleError(f"{source} does not verify, and nothing was restored. {problems[0]}")
        kept = None if location.is_absent(path) else location.beside(path, "before-restore")
        try:
            current = Workspace.open(path) if kept else None
        except DamagedError:
            current = None
        if current and kept:
            with current:
                try:
                    session = sign_in(current)
                    session.require("admin")
                    current.copy_to(kept)
                    _note(copy, Session(copy, session.user), source, audit.head(current))
                    current.replace_with(copy)
                    return kept
                except DamagedError:
                    kept = location.beside(path, "damaged")
        _note(copy, Session(copy), source, None)
        if kept:
            location.set_aside(path, kept)
        copy.copy_to(path)
    return kept


def _note(copy: Workspace, session: Session, source: Path, replaced: audit.Entry | None) -> None:
    with copy.writing():
        what = f", in place of a trail of {replaced.id:,} entries" if replaced else ""
        summary = f"Restored from {source}{what}"
        audit.record(
            copy,
            session.stamp(),
            "restore",
            source.name,
            summary,
            replaced=replaced and replaced.hash,
        )
