"""Creating and opening workspaces."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from console.errors import ConsoleError
from console.operations.access.session import Session
from console.store import audit, location
from console.store.workspace import Workspace

SETTING_UP, BEGUN = "setting_up", "begun"  # A workspace of the first release has no such mark.


def exists(path: Path) -> bool:
    """Whether there is a file to open. An empty one does not count."""
    return not location.is_absent(path)


@contextmanager
def creating(path: Path, *, demo: bool = False) -> Iterator[Workspace]:
    """A new workspace, which is kept only if the block succeeds."""
    if exists(path):
        raise ConsoleError(f"{path} exists already, and is never overwritten. Choose another name.")
    with Workspace.staged(path) as ws:
        with Session(ws).acting() as stamp:
            if demo:
                ws.set_property("demo", "synthetic data")
            else:
                ws.set_property(SETTING_UP, BEGUN)
            what = "Demo workspace of synthetic data" if demo else "Workspace"
            audit.record(ws, stamp, "create", "workspace", f"{what} created")
        yield ws


@contextmanager
def opening(path: Path, *, create: bool = False) -> Iterator[Workspace]:
    with creating(path) if create and not exists(path) else Workspace.open(path) as ws:
        yield ws


def scratch() -> Workspace:
    """An empty workspace that leaves no file, for previewing a first import."""
    return Workspace.in_memory()


def network_warning(path: Path) -> str:
    if not location.is_on_network(path):
        return ""
    return (
        f"{path} is on a network share, where SQLite's locks are unreliable and records can be "
        "lost. Move it to this machine's own disk."
    )
