"""Small cases of intraday risk control, worked out by hand."""

from math import log, sqrt

import numpy as np
import pytest

from tests.calculation.desk import (
    Given,
    assert_explained,
    assert_finite,
    bind,
    blocked,
    calculate,
    findings,
    node,
    shown,
)
from tests.support import day

# Equal daily volatilities make beta 1. With a decay of 0.25, a flat price halves the volatility.
SIMPLE = {"start_index_volatility": 0.2, "start_futures_volatility": 0.2, "decays": [0.25]}


def business_days(first, last):
    return bind("WRLDINDU").family(day(first)).calendar.between(day(first), day(last))


def flat(days, contracts=("FMWOH2024",), parent=100):
    given = Given().put("fx", "EURUSD", days, 1).put("rates", "ESTR", days, 0)
    for name in ("MXWIFBPE", "RICARDO_PARENT"):
        given.put("closes", name, days, parent)
    for contract in contracts:
        for period in range(7):
            given.put("vwaps", contract, days, 1000, f"{period} trade_vwap")
    return given


def run(given, days, index="WRLDINDU", **options):
    calculation = calculate(index, given, str(days[-1]), start_date=str(days[0]), **options)
    assert_finite(calculation)
    if calculation.levels:
        assert_explained(calculation, list(calculation.levels)[:30])
    return calculation


def exposures(calculation, on):
    return [node(calculation, f"FUT_EXPO.{period}", on) for period in range(7)]


TWO = business_days("2024-01-09", "2024-01-10")


def test_the_cap_binds_but_not_at_the_first_observation():
    options = SIMPLE | {"start_intraday_volatility": 0.05}
    assert exposures(run(flat(TWO), TWO, **options), TWO[0])[:3] == pytest.approx([1.5, 0.75, 0.75])
    uncapped = run(flat(TWO), TWO[:1], "RICARDO", **options)
    assert exposures(uncapped, TWO[0])[:3] == pytest.approx([1.5, 4, 9])
    assert findings(uncapped, "implausible_exposure")


@pytest.mark.parametrize(
    ("index", "volatility", "moves"),
    [
        ("WRLDINDU", 1.25, True),
        ("WRLDINDU", 1.2501, False),
        ("RICARDO", 1.25, False),
        ("RICARDO", 1.2499, True),
    ],
)
def test_the_threshold_just_met_and_just_missed(index, volatility, moves):
    """At 125%, the index exposure goes from 10% to 20%: by exactly the threshold."""
    calculation = run(flat(TWO), TWO[:1], index, **SIMPLE, start_intraday_volatility=volatility)
    first, second, *_ = exposures(calculation, TWO[0])
    assert second - first == pytest.approx(0.125 / volatility if moves else 0)


def test_the_overlay_lags_by_two_periods_and_pays_for_each_change():
    given = flat(TWO)
    for period, price in ((2, 1010), (3, 1030)):
        given.set("vwaps", "FMWOH2024", TWO[0], price, f"{period} trade_vwap")
    calculation = run(given, TWO, **SIMPLE, start_intraday_volatility=0.25)
    theta = sqrt(0.25 * 0.125**2 + 1694 * 0.75 * log(1.01) ** 2)
    assert exposures(calculation, TWO[0])[:3] == pytest.approx([-0.5, 0, 0.125 / theta - 1])
    second = 100 - 0.5 * 100 / 1000 * 10 - 100 * 0.5 * 0.00015
    third = second + 0 * 20 - second * abs(0.125 / theta - 1) * 0.00015
    assert [node(calculation, f"FO.{s}", TWO[0]) for s in (1, 2, 3)] == pytest.approx(
        [100, second, third]
    )


@pytest.mark.parametrize(
    ("ratio", "factor"), [("previous_over_current", 0.8), ("current_over_previous", 1.25)]
)
def test_the_fx_ratio(ratio, factor):
    given = (
        flat(TWO)
        .set("fx", "EURUSD", TWO[1], 1.25)
        .set("vwaps", "FMWOH2024", TWO[1], 1020, "6 trade_vwap")
    )
    calculation = run(given, TWO, fx_ratio=ratio)
    overlay = node(calculation, "FO.6", TWO[1]) / node(calculation, "FO.6", TWO[0]) - 1
    assert abs(overlay) > 1e-3
    assert node(calculation, "UFI", TWO[1]) == pytest.approx(100 * (1 + overlay * factor))


def test_funding_switches_from_eonia_to_estr_by_the_previous_day():
    days = business_days("2019-09-27", "2019-10-02")
    given = (
        flat(days, ["ESZ2019"]).put("rates", "EONIA", days, 3.685).put("rates", "ESTR", days, 7.2)
    )
    calculation = run(given, days, "RICARDO", exposure_cap=1.0)
    assert [node(calculation, "FUNDING", on) for on in days[1:]] == pytest.approx(
        [3e-4, 1e-4, 2e-4]
    )


@pytest.mark.parametrize(("switch", "roll_day"), [("outgoing", 1000), ("incoming", 2000)])
def test_the_roll_of_11_march_2024(switch, roll_day):
    days = business_days("2024-03-07", "2024-03-13")
    given = Given(flat(days) | flat(days, ["FMWOM2024"]).scaled("FMWO", 2))
    calculation = run(given, days, roll_day_contract=switch)
    assert [node(calculation, "VP.3", on) for on in days] == [1000, 1000, roll_day, 2000, 2000]
    assert not findings(calculation, "large_move")  # No return compares the two contracts.


def test_the_incoming_contract_is_needed_for_the_roll_dates_last_two_periods():
    needs = bind("WRLDINDU").needs
    incoming = [
        str(n.routes[0][0]) for n in needs(day("2024-03-11")) if "M2024" in n.routes[0][0].name
    ]
    assert incoming == ["FMWOM2024 period 5", "FMWOM2024 period 6"]
    assert sum("FMWOZ2023" in n.routes[0][0].name for n in needs(day("2023-10-17"))) == 2
    days = business_days("2024-03-07", "2024-03-11")
    assert blocked(run(flat(days), days)) == ("2024-03-11", "missing_vwap")


def quoted(contract, days, bid, ask):
    given = flat(days, [contract]).set("vwaps", contract, days[1], None, "2 trade_vwap")
    return given.set("vwaps", contract, days[1], bid, "2 bid_vwap").set(
        "vwaps", contract, days[1], ask, "2 ask_vwap"
    )


def test_the_mid_quote_stands_in_for_a_missing_fmwo_vwap():
    calculation = run(quoted("FMWOH2024", TWO, 1001, 1003), TWO)
    assert node(calculation, "VP.2", TWO[1]) == 1002
    assert [f.rule for f in findings(calculation)] == ["vwap_fallback"]


def test_a_crossed_quote_is_reported():
    assert findings(run(quoted("FMWOH2024", TWO, 1003, 1001), TWO), "crossed_quote")


def test_a_bid_without_an_ask_blocks():
    assert blocked(run(quoted("FMWOH2024", TWO, 1001, None), TWO))[1] == "missing_vwap"


def test_a_negative_quote_blocks():
    assert blocked(run(quoted("FMWOH2024", TWO, -1, 2003), TWO))[1] == "non_positive_price"


def test_quotes_do_not_stand_in_for_es():
    earlier = business_days("2023-01-10", "2023-01-11")
    assert blocked(run(quoted("ESH2023", earlier, 1001, 1003), earlier))[1] == "missing_vwap"


@pytest.fixture
def half_day():
    """The inputs and the days around one whose last VWAP is of period 3."""
    days = business_days("2022-11-23", "2022-11-28")
    given = flat(days, ["ESZ2022"]).set("vwaps", "ESZ2022", "2022-11-25", 1004, "3 trade_vwap")
    for period in (4, 5, 6):
        given.set("vwaps", "ESZ2022", "2022-11-25", None, f"{period} trade_vwap")
    return given, days


def test_a_half_day_carries_its_last_vwap_and_says_so(half_day):
    calculation = run(*half_day)
    assert node(calculation, "VP.6", "2022-11-25") == 1004
    assert "period 4, 5, 6" in findings(calculation, "carried_input")[0].message


def test_half_days_may_be_left_out(half_day):
    assert list(shown(run(*half_day, short_sessions="excluded"))) == ["2022-11-23", "2022-11-28"]


def test_a_vwap_that_is_missing_before_the_early_close_blocks(half_day):
    given, days = half_day
    early = given.set("vwaps", "ESZ2022", "2022-11-25", None, "2 trade_vwap")
    assert blocked(run(early, days)) == ("2022-11-25", "missing_vwap")


def rising(days, index, **options):
    """The parent gains 3% a day, and the overlay nothing."""
    given = flat(days, parent=100 * 1.03 ** np.arange(len(days)))
    free = {"transaction_cost": 0, "exposure_cap": 1.0}
    return run(given, days, index, **free, **options)


def test_staggered_tranches():
    days = business_days("2024-01-09", "2024-01-12")
    calculation = rising(days, "WRLDINDU")
    last = [node(calculation, f"CFI.{i}", days[-1]) for i in (1, 2, 3, 4)]
    assert last == pytest.approx([104, 103 * 1.04, 104 * 1.03, 104])
    assert shown(calculation)["2024-01-12"] == "104.3120"  # (18 × 104 + 2 × 107.12) / 20


def test_a_suspended_tranche_resets_on_the_next_day():
    days = business_days("2024-01-09", "2024-01-12")
    suspended = rising(days, "WRLDINDU", suspended=["2024-01-10"])
    assert node(suspended, "CFI.2", days[-1]) == pytest.approx(104 * 1.03)  # It reset on the 11th.
    assert node(suspended, "CFI.3", days[-1]) == pytest.approx(104)


def test_tranches_that_reset_before_the_months_end():
    days = business_days("2024-01-25", "2024-01-31")
    last = [node(rising(days, "RICARDO"), f"CFI.{i}", days[-1]) for i in (1, 2, 3, 4)]
    assert last == pytest.approx([104 * 1.03, 104 * 1.04, 103 * 1.04, 104])
    moved = rising(days, "RICARDO", suspended=["2024-01-29"])
    assert node(moved, "CFI.2", days[-1]) == pytest.approx(104 * 1.03)


@pytest.mark.parametrize("index", ["WRLDINDU", "RICARDO"])
def test_flat_prices_never_give_nan_or_infinity(index):
    days = business_days("2024-01-09", "2024-12-10")
    contracts = [f"FMWO{code}2024" for code in "HMUZ"]
    calculation = run(flat(days, contracts), days, index)
    assert findings(calculation, "stale_input")
    if index == "RICARDO":  # It has no cap.
        assert blocked(calculation)[1] == "undefined_exposure"
    else:
        assert len(calculation.levels) == len(days)


def test_a_parent_out_of_line_with_its_future():
    (found,) = findings(run(flat(TWO, parent=[100, 104.5]), TWO), "parent_out_of_line")
    assert "+4.50%" in found.message
