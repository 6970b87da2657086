"""A file's cells, with the row numbers that a spreadsheet would show."""

import codecs
import csv
import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from console.importing.options import UnreadableError
from console.importing.source import Source


@dataclass(frozen=True)
class BadCell:
    """A cell that has no value, but must not pass for an empty one."""

    problem: str


@dataclass(frozen=True)
class Sheet:
    name: str  # Empty for a text file.
    rows: Sequence[Sequence[Any]]  # Text, numbers, dates and BadCell; an empty cell is "".
    separator: str = ""


def read_sheets(source: Source) -> list[Sheet]:
    start = source.open().read(4)
    if not start:
        raise UnreadableError("is empty. Save or download it again.")
    if start == b"PK\x03\x04":
        return _read_workbook(source)
    return [_read_text(source.open().read())]


def _read_text(data: bytes) -> Sheet:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise UnreadableError("is neither xlsx nor UTF-8 text. Save it as xlsx or CSV UTF-8.")
    separator = max(",;\t", key=text[:4000].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, strict=True)
    try:
        return Sheet("", list(reader), separator)
    except csv.Error as error:
        raise UnreadableError(
            f"is not valid CSV at line {reader.line_num}: {error}. Check its quotation marks."
        ) from None


def _read_workbook(source: Source) -> list[Sheet]:
    import openpyxl

    def load(*, results: bool) -> Any:
        return closing(openpyxl.load_workbook(source.open(), read_only=True, data_only=results))

    try:
        with (
            warnings.catch_warnings(action="ignore"),  # They are about styles, not values.
            load(results=True) as results,
            load(results=False) as formulas,
        ):
            return [
                Sheet(sheet.title, list(_rows(sheet, formulas[sheet.title])))
                for sheet in results.worksheets
            ]
    except Exception as error:  # A damaged archive fails in many ways.
        raise UnreadableError(
            f"is not a readable xlsx workbook ({error}). Open it in Excel and save it again."
        ) from None


def _rows(results: Any, formulas: Any) -> Iterator[list[object]]:
    results.reset_dimensions()  # Some writers state a false size.
    formulas.reset_dimensions()
    for row, entered in zip(results.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_cell(cell, entry) for cell, entry in zip(row, entered, strict=True)]


def _cell(cell: Any, entry: Any) -> object:
    if cell.data_type == "e":
        return BadCell(f"holds the error {cell.value}. Correct the cell")
    if cell.value is None:
        if entry.data_type == "f" and cell.data_type not in ("s", "str"):
            return BadCell("is a formula with no stored result. Recalculate in Excel and save")
        return ""
    if isinstance(cell.value, bool):
        return str(cell.value).upper()
    if isinstance(cell.value, int | float) and "%" in cell.number_format.split('"')[0].replace(
        "\\%", ""
    ):
        return f"{Decimal(str(cell.value)).scaleb(2):f}%"
    return cell.value
