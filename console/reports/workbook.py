"""Tables as the sheets of an Excel workbook."""

import io
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter

from console.tables import Cell, Table, as_text

_WIDEST = 90


def workbook_bytes(sheets: Mapping[str, Table], banner: str = "") -> bytes:
    """`banner` is printed at the head of every page."""
    book = Workbook(write_only=True)
    book.properties.creator = "Index Console"
    for name, table in sheets.items():
        _fill(book.create_sheet(name), table, banner)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _fill(sheet: Any, table: Table, banner: str) -> None:
    sample = [*table.rows[:200], *table.rows[-200:]]
    for at, column in enumerate(table.columns):
        longest = max([len(column) + 2, *(len(as_text(row[at])) for row in sample)])
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(longest + 2, _WIDEST)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.oddHeader.center.text = banner
    sheet.oddFooter.center.text = "&A, page &P of &N"
    header = [_cell(sheet, column) for column in table.columns]
    for cell in header:
        cell.font = Font(bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor="1F3A5F")
    sheet.append(header)
    for row in table.rows:
        sheet.append([_cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Cell) -> Any:
    cell: Any = WriteOnlyCell(sheet)
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        cell.data_type = "s"  # Or else text that starts with = would be a formula.
    elif isinstance(value, datetime):
        cell.value, cell.number_format = value.replace(tzinfo=None), "yyyy-mm-dd hh:mm:ss"
    elif isinstance(value, date):
        cell.value, cell.number_format = value, "yyyy-mm-dd"
    elif isinstance(value, Decimal):
        decimals = len(as_text(value).partition(".")[2])
        cell.value, cell.number_format = float(value), f"0.{'0' * decimals}".rstrip(".")
    else:
        cell.value = value
    return cell
