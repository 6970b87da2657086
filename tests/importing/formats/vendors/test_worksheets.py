"""Bloomberg worksheets."""

from datetime import date

import pytest

from console.errors import ConsoleError
from tests.importing.books import xlsx

MONTH, DAY, NEXT = "CURRENT_CONTRACT_MONTH_YR", date(2024, 1, 16), date(2024, 1, 17)
TWO = [
    [None, "ES1 Index", None, None, "ES2 Index"],
    ["Dates", "PX_LAST", "PX_VOLUME", MONTH, MONTH, "PX_LAST", "PX_SETTLE"],
    [DAY, 4790.25, 1000, "MAR 24", "'JUN 24", 4841, 4840.5],
]
BOTH = ["2024-01-16,ESH2024,4790.25", "2024-01-16,ESM2024,4840.5"]


def load(office, rows, **options):
    return " ".join(office.load(office.file(xlsx(rows), "SF.xlsx"), **options).notes)


@pytest.mark.parametrize(
    ("column", "stored"),
    [("", BOTH), ("G", BOTH[1:]), ("ES1 Index", BOTH[:1]), ("px_settle", BOTH[1:])],
)
def test_each_generic_has_its_own_month_and_its_best_price(office, column, stored):
    load(office, TWO, column=column)
    assert office.stored("settlements") == stored


@pytest.mark.parametrize(
    ("ticker", "fields", "reason"),
    [("FV1 Comdty", [MONTH], "does not know"), ("ES2 Index", ["OPEN_INT"], "generic")],
)
def test_a_generic_of_no_known_contract_is_left_out(office, ticker, fields, reason):
    rows = [
        [None, "ES1 Index", None, ticker],
        ["Dates", "PX_LAST", MONTH, "PX_LAST", *fields],
        [DAY, 4790.25, "MAR 24", 108.25, "MAR 24"],
    ]
    assert reason in load(office, rows)
    assert office.stored("settlements") == BOTH[:1]


def test_a_block_with_its_own_dates_keeps_them(office):
    rows = [
        ["ES1 Index", None, None, "TY1 Comdty"],
        ["Date", "PX_LAST", "FUT_CUR_GEN_TICKER", "Date", "PX_LAST", "FUT_CUR_GEN_TICKER"],
        [DAY, 4790.25, "ESH4", NEXT, "111-16", "TYH4"],
    ]
    load(office, rows)
    assert office.stored("settlements") == [BOTH[0], "2024-01-17,TYH2024,111.5"]


@pytest.mark.parametrize("tickers", [[None, None, "ES1 Index", None, "ES2 Index"], TWO[0][:2]])
def test_a_field_that_is_under_no_ticker_is_not_given_to_a_neighbour(office, tickers):
    rows = [tickers, ["Dates", MONTH, "PX_LAST", MONTH, "PX_LAST"], [DAY, "MAR 24", 1, "JUN 24", 2]]
    with pytest.raises(ConsoleError, match="does not say whose"):
        load(office, rows)


def test_each_pair_of_columns_is_read_under_its_ticker(office):
    rows = [
        [None, NEXT],
        ["ticker", None, "EEM US Equity", None, "GLD US Equity", None, "XLE US Equity"],
        [None, DAY, 38.11, NEXT, 186.5, "#N/A Invalid Security"],
    ]
    assert "XLE US Equity" in load(office, rows)
    assert office.stored("closes") == ["2024-01-16,EEM,38.11", "2024-01-17,GLD,186.5"]
