"""An Excel 97 workbook, with xlrd, which reads downloads that calamine does not."""

import io
import struct
from collections.abc import Iterator
from functools import partial
from typing import Any

from console import progress
from console.importing.cells.sheets import BadCell, as_percent
from console.importing.files.books.common import Entry, is_percent
from console.importing.files.books.survey import PLACEHOLDER, Survey
from console.importing.files.source import Source
from console.importing.limits import Allowance

# Records, and the result of a formula that is empty text, as [MS-XLS] lays them out.
_FORMULA, _EOF, _UNCALCED, _RECALC_ID, _BOF = 0x6, 0xA, 0x5E, 0x1C1, 0x809
_EMPTY_TEXT = b"\x03\xff\xff"


def sheets(source: Source) -> Iterator[Entry]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=source.open().read(),
        formatting_info=True,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
    )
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

    def read(number: int, allowance: Allowance) -> Survey:
        sheet, survey = book.sheet_by_index(number), Survey()
        placeholders = _placeholders(book, number)
        for row, cells in enumerate(sheet.get_rows()):
            progress.report(f"Reading {source.name}", row / sheet.nrows)
            for column, cell in enumerate(cells):
                if (row, column) in placeholders:
                    survey.add(row, column, PLACEHOLDER)
                elif cell.value != "":
                    survey.add(row, column, value(cell))
        rows, columns = sheet.rowinfo_map.items(), sheet.colinfo_map.items()
        survey.hidden_rows = [range(at, at + 1) for at, own in rows if own.hidden]
        survey.hidden_columns = [
            range(at, at + 1) for at, own in columns if own.hidden or not own.width
        ]
        book.unload_sheet(number)
        return survey.laid_out(allowance)

    for number, name in enumerate(book.sheet_names()):
        hidden = book._sheet_visibility[number] > 0  # The public way would load the sheet.
        yield Entry(name, hidden, "1904" if book.datemode else "1900", partial(read, number))


def _placeholders(book: Any, number: int) -> set[tuple[int, int]]:
    """xlrd does not tell a formula from a value, so the records are read again."""
    if book.biff_version < 80:
        return set()
    # Excel names the engine that calculated, and LibreOffice names itself as the user.
    calculated = book.user_name == "Calc" or any(
        kind == _RECALC_ID and any(data[4:8]) for kind, data in _records(book.mem, book.base)
    )
    found, asked = set(), False
    for kind, data in _records(book.mem, book._sh_abs_posn[number]):
        asked |= kind == _UNCALCED
        if kind == _FORMULA and (asked or not calculated):
            row, column, _, result, flags = struct.unpack_from("<HHH8sH", data)
            is_zero = not any(result) and (asked or flags & 3)
            if is_zero or result[:1] + result[6:] == _EMPTY_TEXT:
                found.add((row, column))
    return found


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Up to the end of the part that begins there. A chart is a part inside a sheet's."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at, depth = at + 4 + size, depth + (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
