"""An xlsx or xlsm workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

import numpy as np

from console import progress
from console.importing.cells.sheets import UNCALCULATED, BadCell, Cells, column_number
from console.importing.files.books.calamine import Calamine
from console.importing.files.books.common import (
    BUILT_IN_FORMATS,
    Entry,
    attributes,
    is_percent,
    is_true,
    local,
    targets_of,
)
from console.importing.files.books.survey import PERCENT_FORMAT, PLACEHOLDER, PLAIN, Survey
from console.importing.files.source import Source
from console.importing.limits import Allowance

_SIGNS = (
    *(b"<f>", b"<f ", b"<f/", b":f>", b":f ", b't="e"'),
    *(b'hidden="1', b'hidden="t', b' ht="0', b' width="0', b"='"),
)
_ZERO = re.compile(r"-?0(\.0*)?")
_EMPTY_ROWS = 1000


def sheets(source: Source) -> Iterator[Entry]:
    return _Book(source).sheets()


class _Book:
    def __init__(self, source: Source) -> None:
        self._source, self._archive = source, source.archive()
        self._book = fromstring(self._archive.read("xl/workbook.xml"))
        self._percent = self._percent_styles()
        self._calamine = Calamine(source)

    def sheets(self) -> Iterator[Entry]:
        mac = any(is_true(x.get("date1904")) for x in self._book.findall("{*}workbookPr"))
        targets = targets_of(self._archive, "xl/_rels/workbook.xml.rels")
        for sheet in map(attributes, self._book.findall("{*}sheets/{*}sheet")):
            if (name := sheet["name"]) in self._calamine.hidden:
                read = partial(self._read, name, targets[sheet["id"]])
                yield Entry(name, self._calamine.hidden[name], "1904" if mac else "1900", read)

    def _percent_styles(self) -> set[str]:
        if "xl/styles.xml" not in self._archive.namelist():
            return set()
        styles = fromstring(self._archive.read("xl/styles.xml"))
        codes = BUILT_IN_FORMATS | {
            int(x.attrib["numFmtId"]): x.get("formatCode", "")
            for x in styles.findall("{*}numFmts/{*}numFmt")
        }
        used = (int(xf.get("numFmtId", 0)) for xf in styles.findall("{*}cellXfs/{*}xf"))
        return {str(at) for at, number in enumerate(used) if is_percent(codes.get(number, ""))}

    def _read(self, name: str, part: str, allowance: Allowance) -> Survey:
        if self._is_plain(part):
            survey = Survey(cells=self._calamine.cells(name))
            allowance.take(*survey.cells.shape)
            return survey
        survey = self._survey(part)
        if survey.is_sparse():
            return survey.laid_out(allowance, partial(self._row_by_row, name))
        return survey.laid_out(allowance, lambda *_: self._calamine.cells(name))

    def _is_plain(self, part: str) -> bool:
        """A quick look, which spares a narrow, dense sheet of mere values a second reading."""
        signs = [*_SIGNS, *(f's="{style}"'.encode() for style in self._percent)]
        last = rows = values = 0
        with self._archive.open(part) as file:
            tail = b""
            while more := file.read(1 << 20):
                progress.report("Checking the workbook")
                text, tail = tail + more, more[-40:]
                text = text.partition(b"?>")[2] if text.startswith(b"<?xml") else text
                if any(sign in text for sign in signs) or re.search(rb' r="[A-Z][A-Z]', text):
                    return False
                numbers = re.findall(rb' r="([0-9]+)"', text)
                last, rows = max(last, *map(int, numbers), 0), rows + len(numbers)
                values += text.count(b"v>") // 2 + text.count(b"is>") // 2
        return 0 < last <= min(rows, values) + _EMPTY_ROWS

    def _survey(self, part: str) -> Survey:
        survey, row = Survey(), -1
        uncalculated = any(map(_asks_for_calculation, self._book.findall("{*}calcPr")))
        arrays: list[tuple[range, range]] = []
        doubtful: list[int] = []  # The formulas whose result is 0 or empty text.
        with self._archive.open(part) as file:
            for _, element in iterparse(file):
                if (tag := element.tag).endswith("}row"):
                    row = int(element.get("r", row + 2)) - 1
                    if _is_hidden(element, "ht"):
                        survey.hidden_rows.append(range(row, row + 1))
                    arrays = [own for own in arrays if row < own[0].stop]
                    doubtful += self._add_row(survey, row, element, arrays)
                    element.clear()
                    progress.report("Checking the workbook")
                elif tag.endswith("}col") and _is_hidden(element, "width"):
                    first = int(element.attrib["min"])
                    survey.hidden_columns.append(range(first - 1, int(element.get("max", first))))
                elif tag.endswith("}sheetCalcPr"):
                    uncalculated |= _asks_for_calculation(element)
        for at in doubtful if uncalculated else ():
            survey.values[at] = PLACEHOLDER
        return survey

    def _add_row(
        self, survey: Survey, row: int, cells: Element, arrays: list[tuple[range, range]]
    ) -> list[int]:
        """Only the first cell of an array formula has the formula, so `arrays` keeps its range."""
        column, doubtful = -1, []
        for cell in cells:
            named = cell.get("r", "").rstrip("0123456789")
            column = column_number(named) if named else column + 1
            row = int(cell.get("r", "")[len(named) :] or row + 1) - 1
            if not len(cell):
                continue
            parts = {local(child.tag): child for child in cell}
            result = (parts["v"].text or "") if "v" in parts else None
            if "f" in parts and parts["f"].get("t") == "array":
                arrays.append(_area(parts["f"].attrib["ref"]))
            is_formula = "f" in parts or any(row in r and column in c for r, c in arrays)
            what = PERCENT_FORMAT if cell.get("s", "0") in self._percent else PLAIN
            if cell.get("t") == "e":
                what = BadCell.error(result)
            elif is_formula and cell.get("t") != "s" and "is" not in parts:
                if result is None or (not result and cell.get("t") != "str"):
                    what = UNCALCULATED
                elif not result or _ZERO.fullmatch(result):
                    doubtful.append(len(survey.values))
            survey.add(row, column, what)
        return doubtful

    def _row_by_row(self, name: str, height: int, width: int) -> Cells:
        """With openpyxl, which is slower than calamine but can stop before a far cell."""
        from openpyxl import load_workbook

        content = io.BytesIO(self._source.open().read())
        cells = np.full((height, width), "", dtype=object)
        with (
            warnings.catch_warnings(action="ignore"),  # Of styles and extensions that it drops.
            closing(
                load_workbook(content, read_only=True, data_only=True, keep_links=False)
            ) as book,
        ):
            sheet: Any = book[name]
            for at, row in enumerate(sheet.iter_rows(1, height, 1, width, values_only=True)):
                progress.report(f"Reading {self._source.name}", at / height)
                if row.count(None) < width:
                    cells[at] = ["" if cell is None else cell for cell in row]
        return cells


def _asks_for_calculation(settings: Element) -> bool:
    """As a library does that cannot calculate. Excel and LibreOffice drop this when they save."""
    # XlsxWriter's manual mode sets no flag, but is known by the engine that it names.
    by_hand = settings.get("calcOnSave") == "0" and settings.get("calcId") == "124519"
    return is_true(settings.get("fullCalcOnLoad")) or settings.get("calcId") == "0" or by_hand


def _is_hidden(element: Element, size: str) -> bool:
    return is_true(element.get("hidden")) or bool(_ZERO.fullmatch(element.get(size, "")))


def _area(reference: str) -> tuple[range, range]:
    corners = re.findall(r"([A-Z]+)\$?([0-9]+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return range(int(top) - 1, int(bottom)), range(column_number(left), column_number(right) + 1)
