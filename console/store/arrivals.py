"""The days for which files came, where their values do not show it."""

from datetime import date

from console.store.days import parsed, stored
from console.store.inputs import NOW
from console.store.workspace import Workspace


def add(ws: Workspace, batch: int, kind: str, day: date) -> None:
    ws.append("arrivals", batch_id=batch, kind=kind, day=stored(day))


def days(ws: Workspace, kind: str, as_of: int = NOW) -> set[date]:
    """Without those of withdrawn imports."""
    rows = ws.rows(
        "SELECT day FROM arrivals WHERE kind = ?1 AND batch_id <= ?2 AND NOT EXISTS "
        "(SELECT 1 FROM batches WHERE withdraws = batch_id AND batches.id <= ?2)",
        kind,
        as_of,
    )
    return {parsed(day) for (day,) in rows}
