"""Small workspaces and inputs for tests."""

import os
from contextlib import contextmanager
from datetime import date
from pathlib import Path

from filelock import FileLock

from console.operations.access import accounts, workspaces
from console.operations.access.session import Session
from console.store.workspace import Workspace

PASSWORD = "a long password"
ACCOUNTS = {"admin": "admin", "operator": "operator", "approver": "approver", "viewer": "viewer"}
DATA = (
    Path(os.environ["INDEX_CONSOLE_TEST_DATA"]) if "INDEX_CONSOLE_TEST_DATA" in os.environ else None
)

day = date.fromisoformat


@contextmanager
def staffed(path, password=PASSWORD):
    """A new workspace, with an account for each role."""
    with workspaces.creating(path) as ws:
        for name, role in ACCOUNTS.items():
            accounts.add(Session(ws, None if name == "admin" else "admin"), name, role, password)
    with Workspace.open(path) as ws:
        yield ws


def once(factory, name, build):
    """A folder that is built once for a test run, whichever of its processes gets there first."""
    base = factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    with FileLock(f"{folder}.lock"):
        if not (folder / "built").exists():
            folder.mkdir(exist_ok=True)
            build(folder)
            (folder / "built").touch()
    return folder
