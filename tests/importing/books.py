"""The same rows as a workbook of each format."""

import io
import struct
import zipfile
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape

import xlwt
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

ERROR, UNCALCULATED = "#REF!", "=1+1"


class Percent(NamedTuple):
    value: float


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def _cells(rows):
    return ((r, c, x) for r, row in enumerate(rows) for c, x in enumerate(row) if x is not None)


def xlsx(rows, *, mac=False, hidden=(), **more):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    if mac:
        book.epoch = CALENDAR_MAC_1904
    for name, own in {"Data": rows, **more}.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for r, c, value in _cells(own):
            cell = sheet.cell(r + 1, c + 1, value.value if isinstance(value, Percent) else value)
            if isinstance(value, Percent):
                cell.number_format = "0.0%"
    book.save(content)
    return content.getvalue()


def xls(rows, *, mac=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = mac
    sheet = book.add_sheet("Data")
    for r, c, value in _cells(rows):
        if value == ERROR:
            sheet.row(r).set_cell_error(c, ERROR)
        elif isinstance(value, Percent):
            sheet.write(r, c, value.value, xlwt.easyxf(num_format_str="0.0%"))
        else:
            shown = "yyyy-mm-dd" if isinstance(value, date) else "General"
            sheet.write(r, c, value, xlwt.easyxf(num_format_str=shown))
    book.save(content)
    return content.getvalue()


def _ods_cell(value):
    if value is None:
        return "<table:table-cell/>"
    if value == UNCALCULATED:
        return '<table:table-cell table:formula="of:=1+1"/>'
    if value == ERROR:
        about = 'table:formula="of:=#REF!" office:value-type="string" office:string-value=""'
    elif isinstance(value, Percent):
        about = f'office:value-type="percentage" office:value="{value.value}"'
    elif isinstance(value, date):
        about = f'office:value-type="date" office:date-value="{value}"'
    elif isinstance(value, str):
        about = 'office:value-type="string"'
    else:
        about = f'office:value-type="float" office:value="{value}"'
    return f"<table:table-cell {about}><text:p>{escape(str(value))}</text:p></table:table-cell>"


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    body = "".join(f"<table:table-row>{''.join(map(_ods_cell, r))}</table:table-row>" for r in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def _xml_cell(value):
    if value is None:
        return "<Cell/>"
    if value == UNCALCULATED:
        return '<Cell ss:Formula="=1+1"/>'
    if isinstance(value, Percent):
        return f'<Cell ss:StyleID="share"><Data ss:Type="Number">{value.value}</Data></Cell>'
    if isinstance(value, date):
        return f'<Cell><Data ss:Type="DateTime">{value}T00:00:00.000</Data></Cell>'
    kind = "Error" if value == ERROR else "String" if isinstance(value, str) else "Number"
    return f'<Cell><Data ss:Type="{kind}">{value}</Data></Cell>'


def spreadsheetml(rows):
    """Its text is not escaped, as on funds' sites."""
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(f"<Row>{''.join(map(_xml_cell, row))}</Row>" for row in rows)
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>'
        '<Style ss:ID="share"><NumberFormat ss:Format="Percent"/></Style></Styles>'
        f'<Worksheet ss:Name="Data"><Table>{body}</Table></Worksheet></Workbook>'
    ).encode()


def edited(book, *pairs):
    """With each old text replaced by the new one after it, in every part."""
    parts = {"": book}
    if book.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(book)) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    pairs = [text.encode() if isinstance(text, str) else text for text in pairs]
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert any(old in data for data in parts.values()), old
        parts = {name: data.replace(old, new, 1) for name, data in parts.items()}
    return parts.get("") or zipped(parts)


def _record(kind, data=b""):
    def short(number):
        return bytes([number] if number < 128 else [number & 127 | 128, number >> 7])

    return short(kind) + short(len(data)) + data


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _xlsb_cell(column, value, epoch):
    if value == ERROR:
        return _record(3, struct.pack("<IIB", column, 0, 23))
    if isinstance(value, str):
        return _record(6, struct.pack("<II", column, 0) + _wide(value))
    if isinstance(value, date):
        return _record(5, struct.pack("<IId", column, 1, (value - epoch).days))
    style, number = (2, value.value) if isinstance(value, Percent) else (0, value)
    return _record(5, struct.pack("<IId", column, style, number))


def xlsb(rows, *, mac=False):
    """Written by hand from [MS-XLSB], since no library writes the format."""
    epoch = date(1904, 1, 1) if mac else date(1899, 12, 30)
    size = struct.pack("<IIII", 0, len(rows) - 1, 0, max(map(len, rows)) - 1)
    sheet = _record(129) + _record(148, size) + _record(145)
    for r, row in enumerate(rows):
        sheet += _record(0, struct.pack("<I", r) + bytes(13))
        sheet += b"".join(_xlsb_cell(c, value, epoch) for _, c, value in _cells([row]))
    formats = b"".join(_record(47, struct.pack("<HH", 0, n) + bytes(12)) for n in (0, 14, 10))
    book = _record(131) + _record(153, struct.pack("<II", mac, 0) + _wide("")) + _record(143)
    book += _record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Data")) + _record(144)
    links = (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        '<Relationship Id="{}" Type="http://schemas.openxmlformats.org/officeDocument/2006/'
        'relationships/{}" Target="{}"/></Relationships>'
    )
    return zipped(
        {
            "_rels/.rels": links.format("rId1", "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": book + _record(132),
            "xl/_rels/workbook.bin.rels": links.format("rId1", "worksheet", "worksheets/1.bin"),
            "xl/styles.bin": _record(617, struct.pack("<I", 3)) + formats + _record(618),
            "xl/worksheets/1.bin": sheet + _record(146) + _record(130),
        }
    )
