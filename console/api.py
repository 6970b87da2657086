"""The public Python API. What this module exports keeps working in every later release."""

from datetime import date
from os import PathLike
from pathlib import Path

import pandas as pd

from console.errors import ConsoleError
from console.operations.access import workspaces
from console.operations.record import history

__all__ = ["ConsoleError", "approved_levels"]


def approved_levels(
    workspace: str | PathLike[str],
    index: str,
    start: date | None = None,
    end: date | None = None,
    *,
    cancelled: bool = False,
) -> pd.DataFrame:
    """An index's approved levels, with the columns date, index, level (a Decimal), status and note.

    With `cancelled`, the days whose level was cancelled are included, with None as their level.
    """
    with workspaces.opening(Path(workspace)) as ws:
        found = history.approved(ws, index, start, end, cancelled=cancelled)
    return pd.DataFrame(list(found.rows), columns=list(found.columns))
