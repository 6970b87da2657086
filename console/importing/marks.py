"""What calamine leaves out of a workbook: errors, formulas with no result, and percent formats."""

import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from posixpath import join, normpath
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

import numpy as np

from console import progress
from console.importing import limits
from console.importing.sheets import UNCALCULATED, BadCell, Cells, as_percent, column_number

Mark = tuple[int, int, BadCell | None]  # Row and column. None marks a percent format.

_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


@dataclass
class Marks:
    date_system: str = "1900"
    sheets: dict[str, list[Mark]] = field(default_factory=dict)

    def applied(self, name: str, cells: Cells) -> Cells:
        marks = self.sheets[name]
        if bad := [mark for mark in marks if mark[2]]:  # They may lie beyond the last value.
            height, width = (max(cells.shape[i], *(mark[i] + 1 for mark in bad)) for i in (0, 1))
            limits.require_grid(height, width)
            larger = np.full((height, width), "", dtype=object)
            larger[: cells.shape[0], : cells.shape[1]] = cells
            cells = larger
        for row, column, problem in marks:
            if problem:
                cells[row, column] = problem
            elif row < cells.shape[0] and column < cells.shape[1]:
                cell = cells[row, column]
                cells[row, column] = as_percent(cell) if type(cell) in (int, float) else cell
        return cells


def is_percent(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.|_.|\[[^]]*\]', "", code)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(name): value for name, value in element.attrib.items()}


def _targets(archive: ZipFile, relationships: str) -> dict[str, str]:
    return {
        link.attrib["Id"]: normpath(join("/xl", link.attrib["Target"])).lstrip("/")
        for link in fromstring(archive.read(relationships))
    }


def _xlsx(archive: ZipFile) -> Marks:
    book, marks = fromstring(archive.read("xl/workbook.xml")), Marks()
    if any(x.get("date1904") in ("1", "true") for x in book.findall("{*}workbookPr")):
        marks.date_system = "1904"
    percent = set()
    if "xl/styles.xml" in archive.namelist():
        styles = fromstring(archive.read("xl/styles.xml"))
        codes = _BUILT_IN_FORMATS | {
            int(x.attrib["numFmtId"]): x.get("formatCode", "")
            for x in styles.findall("{*}numFmts/{*}numFmt")
        }
        used = (int(xf.get("numFmtId", 0)) for xf in styles.findall("{*}cellXfs/{*}xf"))
        percent = {str(at) for at, number in enumerate(used) if is_percent(codes.get(number, ""))}
    targets = _targets(archive, "xl/_rels/workbook.xml.rels")
    for sheet in map(_attributes, book.findall("{*}sheets/{*}sheet")):
        part = targets.get(sheet["id"], "")
        plain = not part or _is_plain(archive, part, percent)
        marks.sheets[sheet["name"]] = [] if plain else list(_xlsx_marks(archive, part, percent))
    return marks


def _is_plain(archive: ZipFile, part: str, percent: set[str]) -> bool:
    """A quick look, which spares most sheets a second reading. A wide one gets its size checked."""
    signs = [
        b"<f>",
        b"<f ",
        b":f>",
        b":f ",
        b't="e"',
        b"t='e'",
        *(f's="{s}"'.encode() for s in percent),
    ]
    signs += [b"s='"] * bool(percent)
    with archive.open(part) as file:
        tail = b""
        while more := file.read(1 << 20):
            progress.report("Checking the workbook")
            text, tail = tail + more, more[-20:]
            if any(sign in text for sign in signs) or re.search(rb' r="[A-Z][A-Z]', text):
                return False
    return True


def _xlsx_marks(archive: ZipFile, part: str, percent: set[str]) -> Iterator[Mark]:
    row, widest = -1, 0
    with archive.open(part) as file:
        for _, element in iterparse(file):
            if not element.tag.endswith("}row"):
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                named = cell.get("r", "").rstrip("0123456789")
                column = column_number(named) if named else column + 1
                parts = {_local(child.tag): child.text for child in cell}
                widest = max(widest, column + 1) if parts else widest
                if cell.get("t") == "e":
                    yield row, column, BadCell.error(parts.get("v"))
                elif "f" in parts and not parts.get("v") and "is" not in parts:
                    if cell.get("t") != "str" or "v" not in parts:  # Else its result is "".
                        yield row, column, UNCALCULATED
                elif parts and cell.get("s", "0") in percent:
                    yield row, column, None
                if parts:
                    limits.require_grid(row + 1, widest)
            element.clear()
            progress.report("Checking the workbook")


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of a binary part, as [MS-XLSB] section 2.1.4 lays them out."""
    at = 0
    while at < len(data):
        numbers = []
        for _ in ("type", "size"):
            number = shift = 0
            while True:
                number, shift, at = number | (data[at] & 0x7F) << shift, shift + 7, at + 1
                if data[at - 1] < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], data[at : at + numbers[1]]
        at += numbers[1]


def _wide_text(record: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", record, at)[0], 0)
    return record[at + 4 : end].decode("utf-16-le"), end


def _xlsb(archive: ZipFile) -> Marks:
    marks, codes, styles, of_cells = Marks(), dict(_BUILT_IN_FORMATS), [], False
    has_styles = "xl/styles.bin" in archive.namelist()
    for kind, record in _records(archive.read("xl/styles.bin") if has_styles else b""):
        if kind == 44:  # BrtFmt
            codes[struct.unpack_from("<H", record)[0]] = _wide_text(record, 2)[0]
        elif kind == 47 and of_cells:  # BrtXF
            styles.append(struct.unpack_from("<H", record, 2)[0])
        of_cells = kind == 617 or (of_cells and kind != 618)  # BrtBeginCellXFs, BrtEndCellXFs
    percent = {at for at, number in enumerate(styles) if is_percent(codes.get(number, ""))}
    targets = _targets(archive, "xl/_rels/workbook.bin.rels")
    for kind, record in _records(archive.read("xl/workbook.bin")):
        if kind == 153 and record[0] & 1:  # BrtWbProp
            marks.date_system = "1904"
        elif kind == 156:  # BrtBundleSh
            link, end = _wide_text(record, 8)
            data = archive.read(targets[link]) if link else b""
            marks.sheets[_wide_text(record, end)[0]] = list(_xlsb_marks(data, percent))
    return marks


def _xlsb_marks(data: bytes, percent: set[int]) -> Iterator[Mark]:
    row = widest = 0
    for kind, record in _records(data):
        if kind == 0:  # BrtRowHdr
            row = struct.unpack_from("<I", record)[0]
        elif 2 <= kind <= 11:  # The cells that have a value.
            column, style = struct.unpack_from("<II", record)
            limits.require_grid(row + 1, widest := max(widest, column + 1))
            if kind in (3, 11):  # BrtCellError, BrtFmlaError
                yield row, column, BadCell.error(_ERRORS.get(record[8], "#ERROR"))
            elif style & 0xFFFFFF in percent:
                yield row, column, None


def _ods(archive: ZipFile) -> Marks:
    marks, found, row, widest = Marks(), [], 0, 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            tag = _local(element.tag)
            if tag == "null-date" and _attributes(element).get("date-value", "").startswith("1904"):
                marks.date_system = "1904"
            elif tag == "table":
                marks.sheets[_attributes(element)["name"]], found, row, widest = found, [], 0, 0
            elif tag == "table-row":
                rows, column = int(_attributes(element).get("number-rows-repeated", 1)), 0
                for cell in element:
                    columns = int(_attributes(cell).get("number-columns-repeated", 1))
                    types = {v for name, v in cell.attrib.items() if name.endswith("}value-type")}
                    if types or "formula" in _attributes(cell):
                        limits.require_grid(row + rows, widest := max(widest, column + columns))
                        found += [
                            (r, c, mark)
                            for mark in _ods_mark(cell, types)
                            for r in range(row, row + rows)
                            for c in range(column, column + columns)
                        ]
                    column += columns
                row += rows
                element.clear()
    return marks


def _ods_mark(cell: Element, types: set[str]) -> Iterator[BadCell | None]:
    shown = "".join(cell.itertext())
    if "error" in types or ("formula" in _attributes(cell) and shown.startswith(("#", "Err:"))):
        yield BadCell.error(shown)
    elif not types and not len(cell):
        yield UNCALCULATED
    elif "percentage" in types:
        yield None


READERS: dict[str, Callable[[ZipFile], Marks]] = {"xlsx": _xlsx, "xlsb": _xlsb, "ods": _ods}
