"""Ticks are reduced to the VWAPs of their windows."""

import pytest

from console.errors import ConsoleError
from console.market.windows import WINDOWS
from tests.importing.stored import stored

HEADER = "timestamp,contract,side,price,size"


def ticks(office, *rows, **options):
    office.load(office.file("\n".join([HEADER, *rows])), **options)
    return stored(office, "vwaps")


def clock(minute):
    return f"{minute // 60:02}:{minute % 60:02}"


def test_a_window_has_its_first_instant_and_not_its_last(office):
    start, end = WINDOWS["ES"].starts[0], WINDOWS["ES"].ends[0]
    times = {f"{clock(start - 1)}:59.999": 1, f"{clock(start)}:00": 6000}
    times |= {f"{clock(end - 1)}:59.999": 6002, f"{clock(end)}:00": 1}
    rows = [f"2026-01-21 {time},ESH2026,trade,{price},1" for time, price in times.items()]
    assert ticks(office, *rows, timezone="America/New_York") == ["2026-01-21,ESH2026,0,6001,,"]


@pytest.mark.parametrize(
    ("day", "new_york", "london"),
    [("01-21", 5, 0), ("03-10", 4, 0), ("06-10", 4, -1), ("10-27", 4, 0), ("11-03", 5, 0)],
)
def test_each_market_keeps_its_own_summer_time(office, day, new_york, london):
    """In March and October, New York has summer time in weeks when London has none."""
    rows = [
        f"2026-{day}T{clock(WINDOWS[root].starts[1] + 60 * hours)}:00Z,{root}Z2026,trade,100,1"
        for root, hours in (("ES", new_york), ("FMWO", london))
    ]
    assert ticks(office, *rows) == [f"2026-{day},{root}Z2026,1,100,," for root in ("ES", "FMWO")]


def test_each_side_is_weighted_by_size_across_the_parts_of_a_long_file(office):
    at = f"2026-01-21T{clock(WINDOWS['ES'].starts[2])}:30-05:00,ESH6"
    rows = [f"{at},trade,6000,1"] * 30_000 + [f"{at},trade,6004,10000"]
    rows += [f"{at},bid,5999,1", f"{at},bid,6003,3", f"{at},ASK,6005,2"]
    assert ticks(office, *rows) == ["2026-01-21,ESH2026,2,6001,6002,6005"]


def test_units_and_totals_are_no_ticks(office):
    tick = f"2026-01-21T{clock(WINDOWS['ES'].starts[0])}:00-05:00,ESH6,trade,6000,1"
    assert ticks(office, ",,,$,lots", tick, "Total,,,,1") == ["2026-01-21,ESH2026,0,6000,,"]


def test_a_quote_file_has_bids_and_asks_side_by_side(office):
    row = f"21.01.2026;{clock(WINDOWS['ES'].starts[0])}:01;5999,75;3;6000,25;2"
    path = office.file(f"Date;Time;Bid;Bid Size;Ask;Ask Size\n{row}")
    office.load(path, kind="ticks", series="ESH2026", timezone="America/New_York")
    assert stored(office, "vwaps") == ["2026-01-21,ESH2026,0,,5999.75,6000.25"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("{},ESH2026,trade,6000,1", "cell A2. Give --timezone"),
        ("{}-05:00,ESH2026,trade,-6000,1", "cell D2.*not above zero"),
        ("{}-05:00,ESH2026,trade,6000,", "cell E2.*is empty"),
        ("{}-05:00,ESH2026,buy,6000,1", "cell C2.*trade, bid, ask"),
        ("{}-05:00,VGH2026,trade,6000,1", "cell B2.*no VWAP windows"),
        ("n/a,ESH2026,trade,6000,1", "cell A2.*is empty"),
        ("2026-01-21,ESH2026,trade,6000,1", "cell A2.*no time of day"),
    ],
)
def test_a_bad_tick_is_named(office, row, message):
    with pytest.raises(ConsoleError, match=message):
        ticks(office, row.format(f"2026-01-21T{clock(WINDOWS['ES'].starts[0])}:00"))
