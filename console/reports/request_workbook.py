"""A workbook of Bloomberg formulas, with a sheet that says how to fill it in."""

import io
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from console.reports.workbook import heading_cells, new_book, typed_cell

# Whatever the terminal's own defaults are: trading days only, downwards, and never adjusted.
_HISTORY = (
    '=BDH({ticker},{field},{first},{last},"Dir=V","Dts=S","Sort=A","Per=D","Days=T",'
    '"UseDPDF=N","CshAdjNormal=N","CshAdjAbnormal=N","CapChg=N")'
)
# TEXT's codes for a date differ by language, and a number's digits do not.
_DAY = "(YEAR({0})*10000+MONTH({0})*100+DAY({0}))"
_LIST = '=BDS({ticker},{field},"DVD_START_DT="&{from_day},"DVD_END_DT="&{to_day},"Headers=N")'
_CHANGEABLE = PatternFill("solid", fgColor="FFF2CC")


class Request(NamedTuple):
    """The cells above one formula, in the order of the sheet's labels."""

    series: str
    kind: str
    ticker: str
    field: str
    first: date
    last: date
    columns: int  # That its answer fills. More than two is a list, and not a history.


def request_bytes(
    guide: Mapping[str, Sequence[str]],
    sheets: Mapping[str, Sequence[Request]],
    title: str,
    labels: Sequence[str],
) -> bytes:
    """`guide` is paragraphs by their heading."""
    book, content = new_book(), io.BytesIO()
    try:
        _add_guide(book.create_sheet("Read me"), guide)
        for name, requests in sheets.items():
            _add_requests(book.create_sheet(name), requests, title, labels)
    finally:  # Saving is also what removes openpyxl's temporary files.
        book.save(content)
    return content.getvalue()


def _add_guide(sheet: Any, guide: Mapping[str, Sequence[str]]) -> None:
    sheet.column_dimensions["A"].width = 120
    for heading, paragraphs in guide.items():
        sheet.append(heading_cells(sheet, [heading]))
        for paragraph in paragraphs:
            cell = typed_cell(sheet, paragraph)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            sheet.append([cell])
        sheet.append([])


def _add_requests(
    sheet: Any, requests: Sequence[Request], title: str, labels: Sequence[str]
) -> None:
    rows = [heading_cells(sheet, [label]) for label in labels]
    for request in requests:
        letter = get_column_letter(len(rows[0]) + 1)
        sheet.column_dimensions[letter].width = 20
        cells = [typed_cell(sheet, value or None) for value in request[:-1]]
        for cell in cells:
            cell.alignment = Alignment(horizontal="left")
        cells[0].font, cells[2].fill = Font(bold=True), _CHANGEABLE
        for row, cell in zip(rows, [*cells, _formula(sheet, request, letter)], strict=True):
            row += [cell, *[None] * (request.columns - 1)]
    sheet.freeze_panes = f"B{len(labels) + 1}"
    heading = typed_cell(sheet, title)
    heading.font = Font(bold=True)
    for row in ([heading], *rows):
        sheet.append(row)


def _formula(sheet: Any, request: Request, letter: str) -> Any:
    ticker, field, first, last = (
        f"{letter}{2 + Request._fields.index(name)}"
        for name in ("ticker", "field", "first", "last")
    )
    days = {"from_day": _DAY.format(first), "to_day": _DAY.format(last)}
    text = _LIST if request.columns > 2 else _HISTORY
    cell: Any = WriteOnlyCell(
        sheet, text.format(ticker=ticker, field=field, first=first, last=last, **days)
    )
    cell.number_format = "yyyy-mm-dd"
    return cell
