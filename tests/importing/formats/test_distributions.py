"""Funds' distribution histories."""

import pytest

from console.errors import ConsoleError

NASDAQ = "Ex/EFF Date,Type,Cash Amount,Record Date\n"
SPDR = (
    "FUND NAME,TICKER,CUSIP,EX-DATE,RECORD DATE,DIVIDEND ($),SHORT TERM CAPITAL GAIN ($),"
    "LONG TERM CAPITAL GAIN ($)\n"
)


@pytest.mark.parametrize(
    "content",
    [
        f"{NASDAQ}12/01/2017,Cash,$0.30,12/04/2017",
        f"{NASDAQ}12/01/2017,Income,0.1,N/A\n12/01/2017,LT Cap Gain,0.2,N/A",
        "Record Date,Ex-Date,Total Distribution,Income\n"
        '"Dec 04, 2017","Dec 01, 2017",0.3,0.1\n"Jun 02, 2017","Jun 01, 2017",0,0\nPast figures',
        "Record Date;Ex-Date;Amount\n04.12.2017;01.12.2017;0,300",
        f"{SPDR}Energy,XLE,1,12/01/2017,12/04/2017,0.1,,0.2\nOther,QQQQ,2,12/01/2017,,9,,",
    ],
)
def test_all_that_is_paid_is_stored_on_the_ex_date(office, content):
    office.load(office.file(content, "XLE history.csv"))
    assert office.stored("corporate_actions") == ["2017-12-01,XLE,dividend,0.3"]


def test_a_special_dividend_is_kept_apart(office):
    office.load(office.file(f"{NASDAQ}12/01/2017,Special Cash,2,"), series="XLE")
    assert office.stored("corporate_actions") == ["2017-12-01,XLE,special_dividend,2"]


def test_the_fund_is_remembered_for_a_file_of_the_same_name(office):
    office.load(office.file(f"{NASDAQ}06/01/2017,Cash,1,", "paid.csv"), series="XLE")
    office.load(office.file(f"{NASDAQ}12/01/2017,Cash,2,", "paid.csv"))
    assert office.stored("corporate_actions")[1] == "2017-12-01,XLE,dividend,2"
    with pytest.raises(ConsoleError, match="--series"):
        office.load(office.file(f"{NASDAQ}09/01/2017,Cash,3,", "other.csv"))


@pytest.mark.parametrize(
    ("rows", "name", "series", "message"),
    [
        ("12/01/2017,Cash,1,", "paid.csv", "", "Give --series"),
        ("12/01/2017,Cash,1,", "EEM.csv", "XLE", "is of EEM"),
        ("12/01/2017,Stock,1,", "XLE.csv", "", "cell B2.*no payment in cash"),
        ("12/01/2017,Cash,,", "XLE.csv", "", "cell C2.*empty"),
        ("12/01/2017,Cash,-1,", "XLE.csv", "", "cell C2.*cannot be"),
        ("N/A,Cash,1,", "XLE.csv", "", "cell A2.*empty"),
        ("12/01/2017,Cash,1,\n12/01/2017,Cash,2,", "XLE.csv", "", "cell C3.*second dividend"),
    ],
)
def test_a_doubtful_history_is_refused(office, rows, name, series, message):
    with pytest.raises(ConsoleError, match=message):
        office.load(office.file(NASDAQ + rows, name), series=series)
