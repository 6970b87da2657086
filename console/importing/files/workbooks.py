"""Workbooks of every format, as sheets."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from console import progress
from console.errors import ConsoleError
from console.importing.cells.sheets import PART_ROWS, BadCell, Sheet, as_percent, grid
from console.importing.files.source import Source
from console.importing.files.special_cells import ods, xlsb, xlsx
from console.importing.files.special_cells.common import is_percent
from console.importing.problems import UnreadableError

_SPECIAL_CELLS = {"xlsx": xlsx.read, "xlsb": xlsb.read, "ods": ods.read}


def read_workbook(source: Source, kind: str) -> list[Sheet]:
    try:
        return list(_xls(source) if kind == "xls" else _calamine(source, kind))
    except (UnreadableError, ConsoleError):
        raise
    # A damaged workbook fails in many ways, among them a Rust panic, which is no Exception.
    except BaseException as error:
        if isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise UnreadableError(
            f"is not a readable {kind} workbook ({error}). Open it in Excel, remove any password, "
            "and save it again."
        ) from None


def _calamine(source: Source, kind: str) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with source.archive() as archive:
        found = _SPECIAL_CELLS[kind](archive)
    with CalamineWorkbook.from_filelike(io.BytesIO(source.open().read())) as book:
        for about in book.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            progress.report(f"Reading {source.name}")
            sheet = book.get_sheet_by_name(about.name)
            cells = grid(_parts(sheet, source.name))
            hidden = about.visible != SheetVisibleEnum.Visible
            yield Sheet(about.name, found.applied(about.name, cells), "", found.date_system, hidden)


def _parts(sheet: Any, name: str) -> Iterator[list[list[object]]]:
    if sheet.start is None:
        return
    rows, margin, done = sheet.iter_rows(), [""] * sheet.start[1], 0
    while part := list(islice(rows, PART_ROWS // 4)):
        done += len(part)
        progress.report(f"Reading {name}", done / (sheet.end[0] + 1))
        # Rows come from the sheet's first, but columns only from the first that is used.
        yield [margin + row for row in part] if margin else part


def _xls(source: Source) -> Iterator[Sheet]:
    """With xlrd, which reads downloads that calamine does not, and tells errors from blanks."""
    import xlrd

    content = source.open().read()
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    percent = [is_percent(book.format_map[xf.format_key].format_str) for xf in book.xf_list]

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return BadCell.error(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE and 61 <= cell.value < 100_000:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        is_share = cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]
        return as_percent(cell.value) if is_share else cell.value

    for sheet in book.sheets():
        progress.report(f"Reading {source.name}")
        cells = grid([[[value(cell) for cell in row] for row in sheet.get_rows()]])
        yield Sheet(
            sheet.name, cells, "", "1904" if book.datemode else "1900", sheet.visibility > 0
        )
