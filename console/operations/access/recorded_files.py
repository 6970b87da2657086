"""Files that leave the workspace, each after its audit entry."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from console.errors import ConsoleError
from console.operations.access.session import Session
from console.store import audit
from console.store.failures import ReadOnlyError


def release(
    session: Session, action: str, summary: str, files: Mapping[Path, Callable[[], None]]
) -> None:
    """Each file is ready under a temporary name, and comes with the call that gives it its own.

    So the write lock is held for the entries alone, and no crash leaves a file without one.
    """
    ws, waiting = session.ws, list(files)
    with suppress(ReadOnlyError), ws.writing():  # An archived workspace can still be exported from.
        for path in waiting:
            audit.record(ws, session.stamp(), action, path.name, summary)
    try:
        while waiting:
            files[waiting[0]]()
            del waiting[0]
    except ConsoleError as error:
        with suppress(ConsoleError), ws.writing():
            for path in waiting:
                audit.record(ws, session.stamp(), f"{action}_failed", path.name, str(error))
        raise
