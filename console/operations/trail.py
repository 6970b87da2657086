"""Reading and checking the audit trail."""

from console.tables import Table
from console.store import audit
from console.store.audit import Entry
from console.store.workspace import Workspace


def table(ws: Workspace) -> Table:
    return Table(Entry._fields, audit.entries(ws))


def verify(ws: Workspace) -> list[str]:
    """What is wrong with the trail; nothing if it holds."""
    return audit.breaks(ws)
