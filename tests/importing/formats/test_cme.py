"""CME Group's two CSV layouts, and what options do to a known format."""

import pytest

from console.errors import ConsoleError

CLEARING = "BizDt,Sym,ID,StrkPx,SecTyp,MMY,MatDt,PutCall,Exch,SettlePrice,DHighPrice"
PRODUCTS = (
    "PRODUCT SYMBOL,CONTRACT MONTH,CONTRACT YEAR,CONTRACT DAY,PRODUCT DESCRIPTION,SETTLE,TRADEDATE"
)


def row(code="ES", exchange="CME", price="2650.25", kind="FUT", month="201803", day="2017-12-13"):
    return f"{day},{code},{code},,{kind},{month},2018-03-16,,{exchange},{price},2700"


def clearing(office, *rows, name=""):
    return office.file("\n".join([CLEARING, *rows]), name)


@pytest.mark.parametrize(
    ("code", "exchange", "price", "contract"),
    [
        ("21", "CBT", "124.515625", "TYH2018"),
        ("YM", "CBT", "24500", "DMH2018"),
        ("J1", "CME", "0.008875", "JYH2018"),
        ("RB", "NYMEX", "1.6512", "XBH2018"),
        ("CL", "NYMEX", "-3.5", "CLH2018"),
    ],
)
def test_a_code_is_stored_under_our_root(office, code, exchange, price, contract):
    office.load(clearing(office, row(code, exchange, price)))
    assert office.stored("settlements") == [f"2017-12-13,{contract},{price}"]


@pytest.mark.parametrize(
    ("other", "note"),
    [
        (row("UB", "CBT", "165"), "does not know: 1 row (UB)"),
        (row("26", "NYMEX", "101"), "does not know: 1 row (26)"),
        (row(kind="OOF", price="12.5"), "options: 1 row (ES)"),
        (row("NG", "NYMEX", "2.7", month="20180305"), "balance-of-month contracts: 1 row (NG)"),
        (row("HG", "COMEX", "305.5"), "usual unit: 1 row (HG at 305.5)"),
        (row("J1", "CME", "0.8875"), "usual unit: 1 row (J1 at 0.8875)"),
        (row("NQ", price=""), "no value: 1 row (NQ)"),
    ],
)
def test_what_is_not_ours_is_left_out_and_counted(office, other, note):
    done = office.load(clearing(office, row(), other))
    assert office.stored("settlements") == ["2017-12-13,ESH2018,2650.25"]
    assert note in "\n".join(done.notes)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([row(price="26S0")], "cell J2.*not a number"),
        ([row(month="2018")], "cell F2.*no contract month"),
        ([row(day="2071-12-13")], "in the future"),
        ([row(), row(price="2651")], "cell J3.*2651 here.*cell J2"),
    ],
)
def test_a_fault_in_one_of_our_rows_is_refused_by_its_cell(office, rows, message):
    with pytest.raises(ConsoleError, match=message):
        office.load(clearing(office, *rows))


@pytest.mark.parametrize("series", ["NQH2018", "NQH8 Index", "NQ"])
def test_series_chooses_among_the_rows(office, series):
    office.load(clearing(office, row(), row("NQ", price="6400")), series=series)
    assert office.stored("settlements") == ["2017-12-13,NQH2018,6400"]


def test_series_is_not_remembered_for_the_next_file(office):
    office.load(clearing(office, row(), name="cme.csv"), series="ESH2018")
    office.load(clearing(office, row(), row("NQ", price="6400"), name="cme.csv"))
    assert len(office.stored("settlements")) == 2


def test_series_never_renames_another_product(office):
    with pytest.raises(ConsoleError, match="no values of VGH2018, only of ESH2018"):
        office.load(clearing(office, row()), series="VGH2018")


def test_another_kind_is_refused(office):
    with pytest.raises(ConsoleError, match="holds no closes"):
        office.load(clearing(office, row()), kind="closes")


def test_a_chosen_column_keeps_the_exchanges_symbols(office):
    office.load(clearing(office, row(), row("UB", "CBT")), column="DHighPrice")
    assert office.stored("settlements") == ["2017-12-13,ESH2018,2700"]


def test_a_second_sources_next_file_is_not_stored_as_inputs(office):
    office.load(clearing(office, row(), name="cme_20171213.csv"), second_source="exchange")
    office.load(clearing(office, row(day="2017-12-14"), name="cme_20171214.csv"))
    assert office.stored("settlements") == []


def test_the_nymex_layout_is_read_month_first_and_by_description(office):
    rows = (
        "HO,03,2018,,NY Harbor ULSD Futures,1.9,12/01/2017",
        "HO,03,2018,05,NY Harbor ULSD Futures,1.8,12/01/2017",
        "SE,03,2018,,Singapore Fuel Oil,.12,12/01/2017",
        "GC,03,2018,,Gulf Coast Crack,14.5,12/01/2017",
    )
    office.load(office.file("\n".join([PRODUCTS, *rows])))
    assert office.stored("settlements") == ["2017-12-01,HOH2018,1.9"]


def test_the_nymex_file_of_options_stores_nothing(office):
    content = f"{PRODUCTS},PUT/CALL,STRIKE\nCL,03,2018,,Crude oil,55.5,12/01/2017,C,1"
    done = office.load(office.file(content))
    assert office.stored("settlements") == []
    assert "options: 1 row" in "\n".join(done.notes)
