"""What a person who looks at a workbook does not see: hidden cells, and placeholders."""

import io
import struct

import pytest
import xlwt

from console.errors import ConsoleError
from tests.importing.books import edited, ods, spreadsheetml, xlsb, xlsx
from tests.importing.samples import CLOSES, DAY, weights
from tests.importing.stored import stored


def _xls(rows, hide=False):
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            sheet.write(r, c, str(value) if value == DAY else value)
    sheet.row(1).hidden = sheet.col(2).hidden = hide
    book.save(content)
    return content.getvalue()


def _hidden_xlsb():
    row = struct.pack("<BBI", 0, 17, 1)
    column = struct.pack("<BBIIIIH", 60, 18, 2, 2, 0, 0, 1)
    data = b"\x91\x01\x00"
    return edited(xlsb(CLOSES), row + bytes(8), row + bytes(7) + b"\x10", data, column + data)


HIDDEN = {
    "xlsx": lambda: edited(
        xlsx(CLOSES),
        *('<row r="2"', '<row r="2" hidden="true"'),
        *("<sheetData>", '<cols><col min="3" max="16384" hidden="1"/></cols><sheetData>'),
    ),
    "xls": lambda: _xls(CLOSES, hide=True),
    "xlsb": _hidden_xlsb,
    "ods": lambda: edited(
        ods(CLOSES),
        *("row><table:table-row", 'row><table:table-row table:visibility="filter"'),
        '"Data">',
        '"Data"><table:table-column table:number-columns-repeated="2"/>'
        '<table:table-column table:visibility="collapse"/>',
    ),
    "SpreadsheetML": lambda: edited(
        spreadsheetml(CLOSES),
        *("</Row><Row>", '</Row><Row ss:Hidden="1">'),
        *("<Table>", '<Table><Column ss:Index="3" ss:Hidden="1"/>'),
    ),
}


@pytest.mark.parametrize("kind", HIDDEN)
def test_hidden_rows_and_columns_are_read_and_named(office, kind):
    notes = office.load(office.file(HIDDEN[kind]())).notes
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]
    assert "row 2 is hidden" in notes[0]
    assert "column C is hidden" in notes[1]


def test_rows_that_a_filter_hides_are_named_in_runs(office):
    edits = [text for n in (2, 3, 4, 6) for text in (f'<row r="{n}"', f'<row r="{n}" hidden="1"')]
    notes = office.load(office.file(edited(xlsx(CLOSES + CLOSES[1:] * 4), *edits))).notes
    assert "rows 2 to 4, 6 are hidden, 4 in all" in notes[0].replace(" and 6", ", 6")


def _formula_of_zero(formula="<f>1+1</f>"):
    return edited(xlsx(weights(987654)), "<v>987654", f"{formula}<v>0")


PLACEHOLDERS = {
    "xlsx": _formula_of_zero,
    "xls": lambda: _xls(weights(xlwt.Formula("1+1"))),
    "ods": lambda: edited(
        ods(weights(0)), ' office:value="0', ' table:formula="=1" office:value="0'
    ),
    "SpreadsheetML": lambda: edited(
        spreadsheetml(weights(0)), '><Data ss:Type="Num', ' ss:Formula="=1"><Data ss:Type="Num'
    ),
}


@pytest.mark.parametrize("kind", PLACEHOLDERS)
def test_a_placeholder_is_refused_by_address(office, kind):
    with pytest.raises(ConsoleError, match=r"cell E4: .*placeholder"):
        office.load(office.file(PLACEHOLDERS[kind]()))


def test_every_cell_of_an_array_formula_is_a_placeholder(office):
    book = xlsx([["date", "EEM", "GLD"], [DAY, 987654, 0]])
    book = edited(book, "<v>987654", '<f t="array" ref="B2:C2">X1:Y1</f><v>0')
    with pytest.raises(ConsoleError, match=r"cell C2: .*placeholder"):
        office.load(office.file(book))


def test_dates_that_were_never_calculated_are_refused_by_address(office):
    with pytest.raises(ConsoleError, match=r"cell A2: .*no stored result"):
        office.load(office.file(xlsx([CLOSES[0], ["=TODAY()", "EEM", 45]])))


def test_a_zero_that_was_calculated_is_read(office):
    office.load(office.file(edited(_formula_of_zero(), ' fullCalcOnLoad="1"', "")))
    assert stored(office, "weights") == ["2017-12-13,SOLSTAE,ES,0"]
