"""A file that is too large is refused before it fills the memory."""

import gzip

import pytest

from console.errors import ConsoleError
from console.importing import limits
from tests.importing.books import edited, ods, spreadsheetml, xlsx, zipped
from tests.importing.samples import CLOSES, DAY
from tests.importing.stored import stored


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("FILE_BYTES", "x" * 200, "the limit is"),
        ("WORKBOOK_BYTES", xlsx(CLOSES), "unpacks to"),
        ("ROWS", "date,EEM\n" + "2017-12-13,45\n" * 200, "The limits are"),
        ("ARCHIVE_MEMBERS", zipped({f"{n}.csv": "" for n in range(101)}), "more than 100 files"),
    ],
    ids=lambda value: str(value)[:15] if isinstance(value, str) else "file",
)
def test_each_limit_refuses(office, monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(ConsoleError, match=message):
        office.load(office.file(content))


FAR = {
    "xlsx": ("</sheetData>", '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'),
    "spreadsheetml": (
        "</Table>",
        '<Row ss:Index="1048576"><Cell ss:Index="16384"><Data>x</Data></Cell></Row></Table>',
    ),
    "ods": (
        "</table:table>",
        '<table:table-row table:number-rows-repeated="1048573"/><table:table-row>'
        '<table:table-cell table:number-columns-repeated="16383"/>'
        "<table:table-cell><text:p>x</text:p></table:table-cell></table:table-row></table:table>",
    ),
}


@pytest.mark.parametrize("write", [xlsx, ods, spreadsheetml])
def test_a_stray_cell_far_from_the_table_is_left_out_by_address(office, write):
    done = office.load(office.file(edited(write(CLOSES), *FAR[write.__name__])))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]
    assert "stray cells far from any table: XFD1048576" in done.notes[0]


def test_a_far_row_that_continues_the_table_is_read(office):
    office.load(office.file(xlsx([*CLOSES, *[[]] * 20_000, [DAY, "GLD", 120]])))
    assert stored(office, "closes") == ["2017-12-13,EEM,45", "2017-12-13,GLD,120"]


def test_the_limits_hold_for_all_sheets_together(office, monkeypatch):
    monkeypatch.setattr(limits, "CELLS", 10)
    book = office.file(xlsx(CLOSES, More=CLOSES))
    with pytest.raises(ConsoleError, match=r"\[More\]: takes the workbook over its limits"):
        office.load(book)
    assert office.load(book, sheet="More").changes_anything


def test_a_sheet_that_is_not_read_is_not_even_parsed(office):
    book = xlsx(CLOSES, hidden=["Old"], Old=[[987654]])
    assert office.load(office.file(edited(book, "987654</v>", "<<"))).changes_anything


def test_the_limit_holds_for_what_comes_out_of_gzip(office, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(ConsoleError, match="unpacks to over"):
        office.load(office.file(gzip.compress(b"x" * 2000)))
