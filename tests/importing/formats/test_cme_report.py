"""CME Group's fixed-width settlement report."""

import pytest

from console.errors import ConsoleError

EVENING = "FINAL PRE-CLEARING PRICES AS OF 12/13/17 06:00 PM (CST)"
ES = "ES E-mini S&P 500 Futures"


def line(label, *fields):
    return f"{label:<6}" + "".join(f"{field:>11}" for field in fields)


def priced(label, price, before="----"):
    return line(label, *[before] * 4, price, "UNCH", "", "99", "", "7")


def report(office, *lines, title=EVENING, name="stl.txt"):
    header = line("STRIKE", "OPEN", "HIGH", "LOW", "LAST", "SETT", "CHGE", "EST.VOL", "SETT")
    return office.file("\n".join([title, "MTH/     ---- DAILY ---", header, *lines]), name)


@pytest.mark.parametrize(
    ("heading", "prices", "stored"),
    [
        ("21 10-Year T-Note Futures", priced("MAR18", "124'165"), "TYH2018,124.515625"),
        ("TU 2 YEAR TREASURY NOTE FUTURES", priced("MAR18", "107'022"), "TUH2018,107.0703125"),
        ("ZB Treasury Bond Futures", priced("MAR18", "153'08"), "USH2018,153.25"),
        ("CL Light Sweet Crude Oil Futures", priced("JLY18", "56.5", "57.10B"), "CLN2018,56.5"),
        ("AD Australian Dollar Futures", priced("MAR18", ".7625", ""), "ADH2018,0.7625"),
    ],
)
def test_the_days_settlement_is_read(office, heading, prices, stored):
    office.load(report(office, heading, prices))
    assert office.stored("settlements") == [f"2017-12-13,{stored}"]


@pytest.mark.parametrize(
    "other",
    [
        [priced("JUN18", "----")],
        [priced("JUN18", "")],
        [priced("JUN18", "2655.00B")],
        ["ES JUN18 E-mini S&P 500 Options CALL", priced("2600", "2655")],
        ["JUN18 E-MINI S&P 500 OPTIONS PUT", priced("2600", "2655")],
        ["UB Ultra Treasury Bond Futures", priced("JUN18", "165'08")],
        ["SE Singapore Fuel Oil Futures", priced("JUN18", ".12")],
        ["JY Japanese Yen Futures", priced("JUN18", "8875")],
        ["21 10-Year T-Note Futures", priced("JUN18", "124.165")],
    ],
)
def test_other_lines_are_left_out_and_counted(office, other):
    done = office.load(report(office, ES, priced("MAR18", "2650.25"), *other))
    assert office.stored("settlements") == ["2017-12-13,ESH2018,2650.25"]
    assert ": 1 row (" in "\n".join(done.notes)


def test_a_line_that_is_cut_short_is_refused(office):
    with pytest.raises(ConsoleError, match="line 5"):
        office.load(report(office, ES, priced("MAR18", "2650.25")[:59]))


def test_preliminary_prices_are_refused(office):
    title = EVENING.replace("FINAL", "PRELIMINARY")
    with pytest.raises(ConsoleError, match="Import the final report"):
        office.load(report(office, ES, priced("MAR18", "2650"), title=title))


def test_a_report_made_after_midnight_needs_its_date_in_its_name(office):
    title, lines = EVENING.replace("06:00 PM", "12:20 AM"), (ES, priced("MAR18", "2650"))
    with pytest.raises(ConsoleError, match="trade date in the file's name"):
        office.load(report(office, *lines, title=title))
    office.load(report(office, *lines, title=title, name="stleqt_20171212.txt"))
    assert office.stored("settlements") == ["2017-12-12,ESH2018,2650"]
