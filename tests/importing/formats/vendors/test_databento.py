"""Databento's CSV files."""

import pytest

from console.errors import ConsoleError

TRADES = "ts_recv,ts_event,instrument_id,action,side,price,size,symbol"
STATISTICS = "ts_event,instrument_id,ts_ref,price,stat_type,update_action,stat_flags,symbol"
TIME, NANOSECONDS = "2024-01-16T15:09:59.999999999Z", "1705417799999999999"
UNDEFINED = "9223372036854775807"


def load(office, *lines, **options):
    return " ".join(office.load(office.file("\n".join(lines)), **options).notes)


def trade(side="B", price="4790.250000000", symbol="ESH4", time=TIME, action="T"):
    return f"2024-01-16T15:10:00.1Z,{time},5482,{action},{side},{price},2,{symbol}"


def statistic(price, flags, stat=3, action=1, day="2024-01-16T00:00:00.000000000Z"):
    return f"2024-01-17T01:00:00Z,5482,{day},{price},{stat},{action},{flags},ESH4"


def test_the_side_is_the_aggressor_and_not_a_quote(office):
    load(office, TRADES, trade("B", 4790), trade("A", 4792), trade("N", 4794))
    assert office.stored("vwaps") == ["2024-01-16,ESH2024,0,4792,,"]


def test_nanoseconds_and_fixed_point_prices_are_read(office):
    rows = (trade(price=price, time=NANOSECONDS) for price in ("4790250000000", UNDEFINED))
    load(office, TRADES, *rows)
    assert office.stored("vwaps") == ["2024-01-16,ESH2024,0,4790.25,,"]


def test_the_book_gives_the_quotes_and_an_order_is_no_trade(office):
    header = f"{TRADES},bid_px_00,bid_sz_00,ask_px_00,ask_sz_00"
    order = f"{trade(price=4700, action='A')},4789,3,{UNDEFINED},0"
    load(office, header, f"{trade()},4790,1,4790.5,5", order)
    assert office.stored("vwaps") == ["2024-01-16,ESH2024,0,4790.25,4789.25,4790.5"]


@pytest.mark.parametrize(
    ("symbol", "reason"),
    [
        ("ESH4-ESM4", "spreads"),
        ("ES.c.0", "generic or continuous"),
        ("ESH4 C4800", "options"),
        ("MESH4", "products that"),
        ("NQH4", "their market has no VWAP windows"),
    ],
)
def test_other_symbols_are_left_out(office, symbol, reason):
    assert f"as {reason}" in load(office, TRADES, trade(), trade(price=-50, symbol=symbol))
    assert office.stored("vwaps") == ["2024-01-16,ESH2024,0,4790.25,,"]


def test_a_file_without_symbols_needs_its_contract_named(office):
    lines = [line.rpartition(",")[0] for line in (TRADES, trade())]
    with pytest.raises(ConsoleError, match="map_symbols, or name its one contract"):
        load(office, *lines)
    with pytest.raises(ConsoleError, match=r"map_symbols\."):
        load(office, *lines, lines[1].replace("5482", "77"), series="ESH2024")
    load(office, *lines, series="ESH2024")
    assert office.stored("vwaps") == ["2024-01-16,ESH2024,0,4790.25,,"]


@pytest.mark.parametrize(
    ("rows", "stored"),
    [
        ([statistic(4789, 2), statistic(4790.25, 3), statistic(4795, 3, stat=1)], ["4790.25"]),
        ([statistic(4790.2, 3), statistic(4790.25, 7), statistic(4780, 11)], ["4790.2"]),
        ([statistic(4790250000000, 3, day=1705363200000000000)], ["4790.25"]),
        ([statistic(4789, 0), statistic(4790, 0)], ["4790"]),
        ([statistic(4789, 2)], []),
        ([statistic(4789, 3), statistic(4789, 3, action=2)], []),
        ([statistic(UNDEFINED, 3)], []),
    ],
)
def test_the_final_settlement_is_stored_under_its_trading_day(office, rows, stored):
    load(office, STATISTICS, *rows)
    assert office.stored("settlements") == [f"2024-01-16,ESH2024,{price}" for price in stored]


def test_a_bars_close_is_not_taken_for_a_settlement(office):
    with pytest.raises(ConsoleError, match="no settlement"):
        load(office, "ts_event,rtype,open,close,volume,symbol", f"{TIME},35,1,2,3,ESH4")
