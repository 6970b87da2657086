"""The special cells of an xlsx or xlsm workbook."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import fromstring, iterparse
from zipfile import ZipFile

from console import progress
from console.importing import limits
from console.importing.cells.sheets import UNCALCULATED, BadCell, column_number
from console.importing.files.special_cells.common import (
    BUILT_IN_FORMATS,
    PERCENT_FORMAT,
    SpecialCell,
    SpecialCells,
    attributes,
    is_percent,
    local,
    targets_of,
)


def read(archive: ZipFile) -> SpecialCells:
    book, special = fromstring(archive.read("xl/workbook.xml")), SpecialCells()
    if any(x.get("date1904") in ("1", "true") for x in book.findall("{*}workbookPr")):
        special.date_system = "1904"
    percent = set()
    if "xl/styles.xml" in archive.namelist():
        styles = fromstring(archive.read("xl/styles.xml"))
        codes = BUILT_IN_FORMATS | {
            int(x.attrib["numFmtId"]): x.get("formatCode", "")
            for x in styles.findall("{*}numFmts/{*}numFmt")
        }
        used = (int(xf.get("numFmtId", 0)) for xf in styles.findall("{*}cellXfs/{*}xf"))
        percent = {str(at) for at, number in enumerate(used) if is_percent(codes.get(number, ""))}
    targets = targets_of(archive, "xl/_rels/workbook.xml.rels")
    for sheet in map(attributes, book.findall("{*}sheets/{*}sheet")):
        part = targets.get(sheet["id"], "")
        plain = not part or _is_plain(archive, part, percent)
        special.sheets[sheet["name"]] = [] if plain else list(_of_sheet(archive, part, percent))
    return special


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


def _of_sheet(archive: ZipFile, part: str, percent: set[str]) -> Iterator[SpecialCell]:
    row, widest = -1, 0
    with archive.open(part) as file:
        for _, element in iterparse(file):
            if not element.tag.endswith("}row"):
                continue
            row, column = int(element.get("r", row + 2)) - 1, -1
            for cell in element:
                named = cell.get("r", "").rstrip("0123456789")
                column = column_number(named) if named else column + 1
                parts = {local(child.tag): child.text for child in cell}
                widest = max(widest, column + 1) if parts else widest
                if cell.get("t") == "e":
                    yield row, column, BadCell.error(parts.get("v"))
                elif "f" in parts and not parts.get("v") and "is" not in parts:
                    if cell.get("t") != "str" or "v" not in parts:  # Else its result is "".
                        yield row, column, UNCALCULATED
                elif parts and cell.get("s", "0") in percent:
                    yield row, column, PERCENT_FORMAT
                if parts:
                    limits.require_grid(row + 1, widest)
            element.clear()
            progress.report("Checking the workbook")
