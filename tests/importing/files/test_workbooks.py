"""Workbooks of every format give the same cells."""

import pytest

from console.errors import ConsoleError
from tests.importing.books import ERROR, UNCALCULATED, Percent, ods, spreadsheetml, xls, xlsb, xlsx
from tests.importing.samples import CLOSES, DAY, weights
from tests.importing.stored import stored


@pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods, spreadsheetml])
@pytest.mark.parametrize("cell", [0.125, Percent(0.125), "12.5%"])
def test_each_format_is_read_whatever_its_name(office, write, cell):
    office.load(office.file(write(weights(cell)), "download.txt"))
    assert stored(office, "weights") == ["2017-12-13,SOLSTAE,ES,0.125"]


@pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods, spreadsheetml])
def test_a_rate_formatted_as_a_percentage_is_what_it_shows(office, write):
    office.load(office.file(write([["date", "SOFR"], [DAY, Percent(0.0533)]])))
    assert stored(office, "rates") == ["2017-12-13,SOFR,5.33"]


@pytest.mark.parametrize("write", [xlsx, xls, xlsb])
def test_the_1904_date_system(office, write):
    office.load(office.file(write(CLOSES, mac=True)))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]


@pytest.mark.parametrize(
    ("write", "cell", "message"),
    [(write, ERROR, "#REF!") for write in (xlsx, xls, xlsb, ods, spreadsheetml)]
    + [(write, UNCALCULATED, "no stored result") for write in (xlsx, ods, spreadsheetml)],
)
def test_an_error_cell_is_never_a_blank(office, write, cell, message):
    with pytest.raises(ConsoleError, match=rf"\[Data\], cell E4: .*{message}"):
        office.load(office.file(write(weights(cell))))


@pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods, spreadsheetml])
def test_a_workbook_cut_short_is_refused(office, write):
    with pytest.raises(ConsoleError, match=r"damaged|not a readable"):
        office.load(office.file(write(CLOSES)[:600]))
