"""An XML Spreadsheet 2003, which funds' sites serve under an xls name."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from functools import partial
from xml.etree.ElementTree import Element

from console.importing.cells.sheets import UNCALCULATED, BadCell, address, as_percent
from console.importing.files.books.common import (
    Entry,
    OneDocument,
    attributes,
    is_percent,
    is_true,
    local,
)
from console.importing.files.books.survey import PLACEHOLDER, Survey
from console.importing.files.source import Source
from console.importing.files.text import encoding_of
from console.importing.limits import Allowance

_STRAY_AMPERSAND = re.compile(
    r"(<!\[CDATA\[.*?]]>)|&(?!(?:amp|lt|gt|quot|apos|#[0-9]+|#x[0-9a-fA-F]+);)", re.DOTALL
)
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")


def sheets(source: Source) -> Iterator[Entry]:
    text = source.open().read().decode(encoding_of(source), "replace")
    text = _CONTROLS.sub(" ", text[text.index("<") :]).replace("&nbsp;", " ")
    text = _STRAY_AMPERSAND.sub(lambda found: found[1] or "&amp;", text)
    if not re.search(r"</(\w+:)?Workbook\s*>", text):
        raise ValueError("it is cut short")
    document = OneDocument(text, "Worksheet")
    before = list(document.before_sheets())
    tags = {local(element.tag) for element in before}
    # Excel and LibreOffice write their settings, and a site's own writer does not calculate.
    calculated = "ExcelWorkbook" in tags and "Uncalced" not in tags
    for span in document.spans:
        name = attributes(next(document.opening(span))).get("Name", "Sheet")
        hidden = document.has(span, r"Visible>\s*Sheet(Very)?Hidden")
        read = partial(_read, document, span, _percent_styles(before), calculated)
        yield Entry(name, hidden, "1904" if "Date1904" in tags else "1900", read)


def _percent_styles(elements: list[Element]) -> set[str]:
    found = set()
    for style in (element for element in elements if local(element.tag) == "Style"):
        own, shown = attributes(style), style.find("{*}NumberFormat")
        code = "" if shown is None else attributes(shown).get("Format", "")
        if code == "Percent" or is_percent(code) or (shown is None and own.get("Parent") in found):
            found.add(own.get("ID", ""))
    return found


def _read(
    document: OneDocument, span: range, percent: set[str], calculated: bool, allowance: Allowance
) -> Survey:
    survey, rows, columns = Survey(), range(0), range(0)
    styled: list[tuple[range, str]] = []  # Columns, with the style that their cells inherit.
    merged: list[tuple[int, range]] = []  # The last row and the columns of cells merged downward.
    for element in document.closing(span):
        if (tag := local(element.tag)) == "Column":
            columns = _next(columns, own := attributes(element), "Span")
            survey.hidden_columns += [columns] * _is_hidden(own, "Width")
            styled += [(columns, own["StyleID"])] if "StyleID" in own else []
        elif tag == "Row":
            rows, across = _next(rows, of_row := attributes(element), "Span"), range(0)
            survey.hidden_rows += [rows] * _is_hidden(of_row, "Height")
            merged = [(last, covered) for last, covered in merged if last >= rows.start]
            for cell in element.iterfind("{*}Cell"):
                across = _next(across, own := attributes(cell), "MergeAcross")
                inherited = next((name for among, name in styled if across.start in among), "")
                style = own.get("StyleID") or of_row.get("StyleID") or inherited
                if (value := _value(cell, style in percent, calculated)) != "":
                    if any(across.start in covered for _, covered in merged):
                        where = address(rows.start + 1, across.start)
                        raise ValueError(f"{where} lies under a merged cell")
                    survey.add(rows.start, across.start, value)
                if "MergeDown" in own:
                    merged.append((rows.start + int(own["MergeDown"]), across))
            element.clear()
    return survey.laid_out(allowance)


def _next(before: range, own: dict[str, str], more: str) -> range:
    start = int(own.get("Index", before.stop + 1)) - 1
    if start < before.stop:
        raise ValueError(f"the row or cell with the index {start + 1} is out of order")
    return range(start, start + 1 + max(int(own.get(more, 0)), 0))


def _is_hidden(own: dict[str, str], size: str) -> bool:
    return is_true(own.get("Hidden")) or own.get(size) == "0"


def _value(cell: Element, percent: bool, calculated: bool) -> object:
    data = cell.find("{*}Data")
    kind = "" if data is None else attributes(data).get("Type", "String")
    text = "" if data is None else "".join(data.itertext()).strip()
    if "Formula" in attributes(cell):
        if not text and kind != "String":
            return UNCALCULATED
        if not calculated and not text.strip("0."):
            return PLACEHOLDER
    if kind == "Error":
        return BadCell.error(text)
    if kind == "Boolean":
        return is_true(text)
    if kind == "Number" and _NUMBER.fullmatch(text):  # Sites also give "--" as a number.
        return as_percent(float(text)) if percent else float(text)
    if kind == "DateTime":
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            return moment.time() if moment.year < 1900 else moment
    return text
