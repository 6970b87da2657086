"""Building the demo, and doing its day, through the operations that people use."""

import secrets
from pathlib import Path
from tempfile import TemporaryDirectory

from console.errors import ConsoleError
from console.importing.layouts import LAYOUTS
from console.operations import (
    accounts,
    alerts,
    approvals,
    exports,
    imports,
    indices,
    runs,
    sign_off,
    workspaces,
)
from console.operations.demo import market
from console.operations.session import Session
from console.reports.export import file_content
from console.reports.files import write_atomically
from console.tables import Table
from console.store import definitions, inputs, location
from console.store.workspace import Workspace

ACCOUNTS = ("admin", "operator", "approver")  # Each is named for its role.
PASSWORD = "demo-password"
_FILE_PREFIX = "synthetic_"


def inbox(path: Path) -> Path:
    """The folder where the demo's files of the day wait."""
    return path.with_name(f"{path.stem}-inbox")


def build(path: Path) -> None:
    """Makes a fresh demo. The only file that it replaces is a demo with nothing else in it."""
    _require_replaceable(path)
    fresh = path.with_name(f".{path.name}.{secrets.token_hex(4)}.demo")
    try:
        with workspaces.creating(fresh, demo=True) as ws, TemporaryDirectory() as folder:
            history = _write_files(Path(folder), inbox(path))
            for name in ACCOUNTS:
                accounts.add(
                    Session(ws, None if name == "admin" else "admin"), name, name, PASSWORD
                )
            _sign_off(ws, history, "Synthetic history")
        fresh.replace(path)
    except OSError as error:
        raise ConsoleError(
            f"The demo cannot be written at {path}: {error.strerror}. Close it if it is open, or "
            "choose another place with --db."
        ) from None
    finally:
        fresh.unlink(missing_ok=True)


def _require_replaceable(path: Path) -> None:
    if location.is_absent(path):
        return
    with Workspace.open(path) as ws:
        imported = [batch.source for batch in inputs.batches(ws) if batch.origin == "import"]
        if (
            not ws.is_demo
            or not all(name.startswith(_FILE_PREFIX) for name in imported)
            or set(definitions.index_ids(ws)) - set(indices.built_in())
        ):
            raise ConsoleError(
                f"{path} holds data that is not the demo's, and was left untouched. "
                "Name a new file with --db."
            )


def _write_files(past: Path, today: Path) -> list[Path]:
    today.mkdir(exist_ok=True)
    for kind, rows in market.tables().items():
        for folder, name, of_today in ((past, "history", False), (today, market.DEMO_DAY, True)):
            chosen = [row for row in rows if (row[0] == market.DEMO_DAY) == of_today]
            if chosen:
                file = folder / f"{_FILE_PREFIX}{kind}_{name}.{'xlsx' if of_today else 'csv'}"
                table = Table(LAYOUTS[kind].columns, chosen)
                write_atomically(file, file_content(file, {kind: table}, synthetic=of_today))
    return sorted(past.iterdir())


def _sign_off(ws: Workspace, files: list[Path], reason: str) -> None:
    operator, names = Session(ws, "operator"), list(indices.built_in())
    imports.import_files(operator, files)
    runs.run(operator, names)
    for name in names:
        alerts.acknowledge_index(operator, name, reason)
    requests = sign_off.submit(operator, names)
    approvals.approve(Session(ws, "approver"), dict.fromkeys(requests), PASSWORD)


def do_the_day(path: Path) -> Path:
    """Imports today's files, signs the day off, and returns the exported workbook."""
    workbook = path.with_name(f"{path.stem}-approved-levels.xlsx")
    with Workspace.open(path) as ws:
        _sign_off(ws, sorted(inbox(path).glob(f"{_FILE_PREFIX}*")), "A move planted in the demo")
        exports.export_levels(Session(ws, "operator"), workbook)
    return workbook
