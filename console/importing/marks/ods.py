"""The marks of an OpenDocument spreadsheet."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from console.importing import limits
from console.importing.marks.common import Mark, Marks, attributes, local
from console.importing.sheets import UNCALCULATED, BadCell


def read(archive: ZipFile) -> Marks:
    found: list[Mark] = []
    marks, row, widest = Marks(), 0, 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            tag = local(element.tag)
            if tag == "null-date" and attributes(element).get("date-value", "").startswith("1904"):
                marks.date_system = "1904"
            elif tag == "table":
                marks.sheets[attributes(element)["name"]], found, row, widest = found, [], 0, 0
            elif tag == "table-row":
                rows, column = int(attributes(element).get("number-rows-repeated", 1)), 0
                for cell in element:
                    columns = int(attributes(cell).get("number-columns-repeated", 1))
                    types = {v for name, v in cell.attrib.items() if name.endswith("}value-type")}
                    if types or "formula" in attributes(cell):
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
    if "error" in types or ("formula" in attributes(cell) and shown.startswith(("#", "Err:"))):
        yield BadCell.error(shown)
    elif not types and not len(cell):
        yield UNCALCULATED
    elif "percentage" in types:
        yield None
