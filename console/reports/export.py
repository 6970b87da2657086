"""Choosing a file's format by its name."""

import io
from collections.abc import Mapping
from pathlib import Path

from console.errors import ConsoleError
from console.reports.delimited import write_csv
from console.tables import Table

SYNTHETIC = "Synthetic demo data"


# Columns that came after the mark was released. Programs count on the mark's place.
_AFTER_THE_MARK = {"note"}


def marked(table: Table) -> Table:
    """On every row, so that the mark survives being copied out."""
    at = len(table.columns)
    while at and table.columns[at - 1] in _AFTER_THE_MARK:
        at -= 1
    return table.with_column(at, "data", SYNTHETIC)


def require_workbook(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise ConsoleError(f"{path.name} would be a workbook of several sheets. End it in .xlsx.")


def file_content(path: Path, sheets: Mapping[str, Table], *, synthetic: bool) -> bytes:
    """A workbook of all the sheets, or a CSV file of the first."""
    if synthetic:
        sheets = {name: marked(table) for name, table in sheets.items()}
    if path.suffix.lower() == ".xlsx":
        from console.reports.workbook import workbook_bytes  # openpyxl is slow to import.

        return workbook_bytes(sheets, SYNTHETIC if synthetic else "")
    if path.suffix.lower() == ".csv":
        table, text = next(iter(sheets.values())), io.StringIO()
        write_csv(text, [table.columns, *table.rows])
        return text.getvalue().encode()
    raise ConsoleError(f"{path.name} names no format that can be written. End it in .xlsx or .csv.")
