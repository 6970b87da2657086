"""Real market data, through the commands."""

from operator import itemgetter
from pathlib import Path

import pytest

from tests.office import sheet

ES_ROLL = """
id = "ES_ROLL"
name = "E-mini S&P 500 one-day roll"
based_on = "SOF1VGS0"

[parameters]
market = "ES"
roll_calendars = ["XCME"]
roll_interval = 5
start_date = 2016-02-29
start_level = 173.71
chain = "unrounded"
"""


@pytest.fixture
def euro_stoxx(cli, data):
    cli.add_staff()
    cli("import", data / "real/settlements_vg.csv")
    return cli


def test_euro_stoxx_futures_stop_at_their_first_gap_and_name_it(euro_stoxx):
    stopped = euro_stoxx("run SOF1VGS0", status=3)
    assert stopped.columns("last_date", "level") == [("2018-03-13", "1576.96")]
    assert "VGH2018" in stopped.err
    assert "2018-03-14" in stopped.err


def test_euro_stoxx_futures_are_signed_off_as_far_as_their_first_gap(euro_stoxx):
    euro_stoxx("run SOF1VGS0", status=3)
    euro_stoxx("ack --index SOF1VGS0 --reason Checked")
    euro_stoxx.approved("submit SOF1VGS0")
    euro_stoxx("export levels.xlsx")
    levels = [row["level"] for row in sheet("levels.xlsx", "Levels")]
    assert (levels[:3], levels[-1]) == ([1658.54, 1648.28, 1658.07], 1576.96)


def test_a_back_test_carries_euro_stoxx_prices_over_their_gaps(euro_stoxx):
    carried = euro_stoxx("run SOF1VGS0 --set missing_price=carry")
    assert carried.columns("last_date", "level") == [("2023-08-31", "2573.14")]


def test_an_es_roll_follows_the_published_index_and_reconciling_finds_its_interval(cli, data):
    Path("es.toml").write_text(ES_ROLL)
    cli("define es.toml")
    cli("import", data / "real/settlements_us.csv", data / "real/reference_levels_spxfp.csv")
    best, second, *_ = cli("reconcile ES_ROLL --against SPXFP --try roll_interval=3,4,5,6,7").rows
    assert (best["roll_interval"], best["days"], best["last_date"]) == ("5", "2226", "2024-12-31")
    assert float(best["max_abs_bp"]) < 2 < float(second["max_abs_bp"])


def test_ticks_give_their_vwaps(cli, data, read):
    cli("import", data / "real/ticks_es.csv")
    expected, found = read("real/expected/vwaps_from_ticks_es.csv"), cli("inputs vwaps").rows
    assert len(expected) == 262
    key = itemgetter("date", "contract", "period")
    assert list(map(key, found)) == list(map(key, expected))
    assert [float(r["trade_vwap"]) for r in found] == pytest.approx(
        [float(r["trade_vwap"]) for r in expected], abs=1e-6
    )
