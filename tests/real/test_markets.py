"""Real market data, through the commands."""

from pathlib import Path

import pytest
from openpyxl import load_workbook

from console.operations.exceptions import alerts
from tests.real import studies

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


def test_euro_stoxx_futures_are_signed_off_as_far_as_their_first_gap(cli, data):
    cli.add_staff()
    cli("import", data / "real/settlements_vg.csv")
    stopped = cli("run SOF1VGS0", status=3)
    assert (stopped.rows[0]["last_date"], stopped.rows[0]["level"]) == ("2018-03-13", "1576.96")
    assert "VGH2018" in stopped.err
    assert "2018-03-14" in stopped.err
    cli("ack --index SOF1VGS0 --reason Checked")
    cli.approved("submit SOF1VGS0")
    cli("export levels.xlsx")
    levels = [row[2] for row in load_workbook("levels.xlsx")["Levels"].values][1:]
    assert (levels[:3], levels[-1]) == ([1658.54, 1648.28, 1658.07], 1576.96)
    (carried,) = cli("run SOF1VGS0 --set missing_price=carry").rows
    assert (carried["last_date"], carried["level"]) == ("2023-08-31", "2573.14")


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
    assert [[*r.values()][:3] for r in found] == [[*r.values()][:3] for r in expected]
    assert [float(r["trade_vwap"]) for r in found] == pytest.approx(
        [float(r["trade_vwap"]) for r in expected], abs=1e-6
    )


def test_the_studies_of_the_real_data(office, data):
    studies.load(office, data)
    basket = studies.basket(office)
    assert (str(basket.run.last_day), basket.run.blocked_on) == ("2021-12-01", None)
    back_test = studies.back_test(office)
    assert str(back_test.run.last_day) == "2023-08-31"
    found = alerts.of_run(office.ws, back_test.run)
    # JB's prices have a gap of years, which must not raise the alert again.
    assert [a.series for a in found if a.rule == "missing_carry"].count("JB") == 1
    assert all(0.045 < volatility < 0.055 for volatility in back_test.volatilities.values())
    for tuned in studies.checks(office, planted=6):
        assert tuned.moves_a_year <= 3
        assert tuned.caught == tuned.planted == 6
