"""The special cells of an OpenDocument spreadsheet."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from console.importing import limits
from console.importing.cells.sheets import UNCALCULATED, BadCell
from console.importing.files.special_cells.common import (
    PERCENT_FORMAT,
    PercentFormat,
    SpecialCell,
    SpecialCells,
    attributes,
    local,
)


def read(archive: ZipFile) -> SpecialCells:
    found: list[SpecialCell] = []
    special, row, widest = SpecialCells(), 0, 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            tag = local(element.tag)
            if tag == "null-date" and attributes(element).get("date-value", "").startswith("1904"):
                special.date_system = "1904"
            elif tag == "table":
                special.sheets[attributes(element)["name"]], found, row, widest = found, [], 0, 0
            elif tag == "table-row":
                rows, column = int(attributes(element).get("number-rows-repeated", 1)), 0
                for cell in element:
                    columns = int(attributes(cell).get("number-columns-repeated", 1))
                    types = {v for name, v in cell.attrib.items() if name.endswith("}value-type")}
                    if types or "formula" in attributes(cell):
                        limits.require_grid(row + rows, widest := max(widest, column + columns))
                        found += [
                            (r, c, what)
                            for what in _what_is_special(cell, types)
                            for r in range(row, row + rows)
                            for c in range(column, column + columns)
                        ]
                    column += columns
                row += rows
                element.clear()
    return special


def _what_is_special(cell: Element, types: set[str]) -> Iterator[BadCell | PercentFormat]:
    shown = "".join(cell.itertext())
    if "error" in types or ("formula" in attributes(cell) and shown.startswith(("#", "Err:"))):
        yield BadCell.error(shown)
    elif not types and not len(cell):
        yield UNCALCULATED
    elif "percentage" in types:
        yield PERCENT_FORMAT
