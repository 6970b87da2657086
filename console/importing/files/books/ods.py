"""An OpenDocument spreadsheet. Calamine would lay out every sheet, with all of its gaps."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element

from console.importing import limits
from console.importing.cells.sheets import UNCALCULATED, BadCell, as_percent
from console.importing.files.books.common import Entry, OneDocument, attributes, local
from console.importing.files.books.survey import PLACEHOLDER, Survey
from console.importing.files.source import Source

_CALCULATES = re.compile(rb"generator>[^<]*(Office|Gnumeric|Calligra)", re.IGNORECASE)


def sheets(source: Source) -> Iterator[Entry]:
    with source.archive() as archive:
        document = OneDocument(archive.read("content.xml").decode("utf-8-sig"), "table")
        about = archive.read("meta.xml") if "meta.xml" in archive.namelist() else b""
    date_system, hiding = "1900", set()
    for element in document.before_sheets():
        own = attributes(element)
        if local(element.tag) == "null-date" and own.get("date-value", "").startswith("1904"):
            date_system = "1904"
        if own.get("family") == "table" and any(
            attributes(child).get("display") == "false" for child in element
        ):
            hiding.add(own["name"])
    for span in document.spans:
        if "name" in (own := attributes(next(document.opening(span)))):
            read = partial(_read, document, span, bool(_CALCULATES.search(about)))
            yield Entry(own["name"], own.get("style-name") in hiding, date_system, read)


def _read(
    document: OneDocument, span: range, calculated: bool, allowance: limits.Allowance
) -> Survey:
    survey, rows, columns = Survey(), range(0), range(0)
    for element in document.closing(span):
        if (tag := local(element.tag)) == "table-column":
            columns = _next(columns, element, "columns")
            survey.hidden_columns += [columns] * _is_hidden(element)
        elif tag == "table-row":
            rows, across = _next(rows, element, "rows"), range(0)
            survey.hidden_rows += [rows] * _is_hidden(element)
            for cell in element:
                across = _next(across, cell, "columns")
                if (value := _value(cell, calculated)) != "":
                    limits.require_grid(len(rows), len(across))
                    for row, column in product(rows, across):
                        survey.add(row, column, value)
            element.clear()
    return survey.laid_out(allowance)


def _next(before: range, element: Element, what: str) -> range:
    repeated = int(attributes(element).get(f"number-{what}-repeated", 1))
    return range(before.stop, before.stop + repeated)


def _is_hidden(element: Element) -> bool:
    return attributes(element).get("visibility") in ("collapse", "filter")


def _value(cell: Element, calculated: bool) -> object:
    own = attributes(cell)
    types = {value for name, value in cell.attrib.items() if name.endswith("}value-type")}
    shown = "\n".join(_text(child) for child in cell if local(child.tag) == "p")
    if "error" in types or ("formula" in own and shown.startswith(("#", "Err:"))):
        return BadCell.error(shown)
    if "formula" in own and not types and not len(cell):
        return UNCALCULATED
    if "formula" in own and not calculated:
        stored = own.get("value") or own.get("date-value") or own.get("string-value") or shown
        if not stored.strip("0."):
            return PLACEHOLDER
    if "value" in own:
        return as_percent(float(own["value"])) if "percentage" in types else float(own["value"])
    if day := own.get("date-value"):
        return datetime.fromisoformat(day) if "T" in day else date.fromisoformat(day[:10])
    if "boolean-value" in own:
        return own["boolean-value"].lower() == "true"
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)(\.\d+)?S", own.get("time-value", "")):
        return f"{clock[1]:0>2}:{clock[2]:0>2}:{clock[3]:0>2}{clock[4] or ''}"
    return own.get("string-value", shown)


def _text(element: Element) -> str:
    if local(element.tag) in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
