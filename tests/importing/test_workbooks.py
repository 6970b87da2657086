import io
from datetime import date

import pytest
from openpyxl import Workbook

from console.errors import ConsoleError
from console.importing import limits
from tests.importing.books import ERROR, UNCALCULATED, Percent, ods, xls, xlsb, xlsx, zipped

HEADER = ["date", "index", "component", "weight"]
DAY = date(2017, 12, 13)
CLOSES = [["date", "instrument", "close"], [DAY, "EEM", 45]]


def weights(last):
    """Away from the sheet's corner, so that addresses can go wrong."""
    return [["Weights"], [None], *([None, *row] for row in (HEADER, [DAY, "SOLSTAE", "ES", last]))]


@pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods])
@pytest.mark.parametrize("cell", [0.125, Percent(0.125), "12.5%"])
def test_each_format_is_read_whatever_its_name(office, write, cell):
    office.load(office.file(write(weights(cell)), "download.txt"))
    assert office.stored("weights") == ["2017-12-13,SOLSTAE,ES,0.125"]


@pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods])
def test_a_rate_formatted_as_a_percentage_is_what_it_shows(office, write):
    office.load(office.file(write([["date", "SOFR"], [DAY, Percent(0.0533)]])))
    assert office.stored("rates") == ["2017-12-13,SOFR,5.33"]


@pytest.mark.parametrize("write", [xlsx, xls, xlsb])
def test_the_1904_date_system(office, write):
    office.load(office.file(write(CLOSES, mac=True)))
    assert office.stored("closes") == ["2017-12-13,EEM,45"]


@pytest.mark.parametrize(
    ("write", "cell", "message"),
    [(write, ERROR, "#REF!") for write in (xlsx, xls, xlsb, ods)]
    + [(write, UNCALCULATED, "no stored result") for write in (xlsx, ods)],
)
def test_an_error_cell_is_never_a_blank(office, write, cell, message):
    with pytest.raises(ConsoleError, match=rf"\[Data\], cell E4: .*{message}"):
        office.load(office.file(write(weights(cell))))


def test_all_visible_sheets_are_read_or_the_one_named(office):
    old = [CLOSES[0], [DAY, "EEM", 44]]
    path = office.file(xlsx(weights(0.1), Closes=CLOSES, Old=old, Notes=[["Hi"]], hidden=["Old"]))
    notes = " ".join(office.load(path).notes)
    assert (len(office.stored("weights")), office.stored("closes")) == (1, ["2017-12-13,EEM,45"])
    assert "[Old]: It is hidden" in notes
    office.load(path, sheet="old")
    assert office.stored("closes") == ["2017-12-13,EEM,44"]
    with pytest.raises(ConsoleError, match="no sheet 'Close'. Did you mean Closes"):
        office.load(path, sheet="Close")


def test_a_zip_and_a_folder_leave_litter_out(office, tmp_path):
    members = {"a/w.xlsx": xlsx(weights(0.1)), "__MACOSX/._w.xlsx": "x", "about.pdf": "%PDF"}
    (folder := tmp_path / "drop").mkdir()
    (folder / "day.zip").write_bytes(zipped(members))
    (folder / "closes.ods").write_bytes(ods(CLOSES))
    (folder / "~$closes.xlsx").write_text("Excel's lock")
    assert [row[0] for row in office.load(folder).table().rows] == [
        *("closes.ods [Data]", "day.zip/a/w.xlsx [Data]")
    ]


@pytest.mark.parametrize("write", [xlsx, xls, xlsb, ods])
def test_a_workbook_cut_short_is_refused(office, write):
    with pytest.raises(ConsoleError, match=r"damaged|not a readable"):
        office.load(office.file(write(CLOSES)[:600]))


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


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(office):
    book, content = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(content)
    with pytest.raises(ConsoleError, match="clear stray cells"):
        office.load(office.file(content.getvalue()))


def test_a_sheet_of_volumes_is_not_taken_for_prices(office):
    prices, volumes = ([["Date", "EEM"], ["2017-12-13", n]] for n in (45, 9000))
    done = office.load(office.file(xlsx(prices, Volume=volumes), "etfs.xlsx"))
    assert office.stored("closes") == ["2017-12-13,EEM,45"]
    assert "[Volume]: By its name" in " ".join(done.notes)
