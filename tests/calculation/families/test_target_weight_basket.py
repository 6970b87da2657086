"""Small baskets, worked out by hand. Costs are off unless a test is about them."""

import pytest

from tests.calculation.desk import (
    Given,
    assert_explained,
    assert_finite,
    blocked,
    calculate,
    findings,
    node,
    sessions,
    shown,
)

FREE = {"adjusted_return_factor": 0, "transaction_cost": 0, "futures_replication_cost": 0}
DAYS = sessions("XNYS", "2024-01-04", "2024-01-10")  # Thursday to Wednesday.


def basket(given, days, futures=(), etfs=(), **options):
    parameters = FREE | {"futures": list(futures), "etfs": list(etfs), "start_date": str(days[0])}
    calculation = calculate("SOLSTAE", given, str(days[-1]), **parameters | options)
    assert_finite(calculation)
    if calculation.levels:
        assert_explained(calculation, calculation.levels)
    return calculation


def gold(closes, weights=1, days=DAYS, rate=0):
    given = (
        Given().put("closes", "GLD", days, closes).put("weights", "SOLSTAE", days, weights, "GLD")
    )
    return given.put("rates", "SOFR", sessions("XNYS", "2023-12-01", "2024-12-31"), rate)


def test_the_rulebooks_roll_table():
    days = sessions("XCME", "2024-03-01", "2024-03-15")
    given = Given().put("weights", "SOLSTAE", days, 1, "ES")
    given.put("settlements", "ESH2024", days[:8], [100 * 1.01**n for n in range(8)])
    given.put("settlements", "ESM2024", days[3:], 200)
    calculation = basket(given, days, ["ES"])
    weights = [100, 100, 100, 80, 60, 40, 20]
    for on, weight in zip(days[1:], [*weights, 0, 0, 0], strict=True):
        assert node(calculation, "ES.FUTURES_RETURN", on) == pytest.approx(weight / 100 * 0.01)
    assert [100 * node(calculation, "ES.ACTIVE_WEIGHT", on) for on in days[1:10]] == pytest.approx(
        [*weights, 0, 100]
    )


def test_treasuries_roll_before_their_first_notice():
    days = sessions("XCME", "2024-02-16", "2024-02-28")
    given = (
        Given().put("weights", "SOLSTAE", days, 1, "TY").put("settlements", "TYH2024", days, 110)
    )
    calculation = basket(given.put("settlements", "TYM2024", days, 111), days, ["TY"])
    assert [node(calculation, "TY.ACTIVE_WEIGHT", on) for on in ("2024-02-20", "2024-02-21")] == [
        1,
        0.8,
    ]


def test_a_foreign_return_is_converted_through_a_cross_rate():
    given = (
        Given()
        .put("weights", "SOLSTAE", DAYS, 1, "NIY")
        .put("settlements", "NIYH2024", DAYS[:2], [100, 110])
    )
    given.put("fx", "EURUSD", DAYS[:1], 1.2).put("fx", "EURJPY", DAYS[:2], [150, 120])
    calculation = basket(given, DAYS[:2], ["NIY"])
    assert shown(calculation)["2024-01-05"] == "112.50"  # 10% × (1.2 / 120) / (1.2 / 150)
    assert [f.series for f in findings(calculation, "carried_input")] == ["EURUSD"]
    assert (
        blocked(basket(given.set("fx", "EURUSD", DAYS[0], None), DAYS[:2], ["NIY"]))[1]
        == "missing_fx"
    )


def test_each_cost():
    given = Given().put("settlements", "ESH2024", DAYS, 100)
    given.put("weights", "SOLSTAE", DAYS[1:3], [0.5, -0.25], "ES")
    costs = {
        "adjusted_return_factor": 0.004,
        "transaction_cost": 0.0002,
        "futures_replication_cost": 0.0015,
    }
    calculation = basket(given, DAYS[:3], ["ES"], **costs)
    friday = 100 * (1 - 0.004 / 365 - 0.0002 * 0.5 - 0.0015 * 0.5 / 365)
    monday = friday * (1 - 0.004 * 3 / 365 - 0.0002 * 0.75 - 0.0015 * 0.25 * 3 / 365)
    assert node(calculation, "SOLSTAE", "2024-01-08") == pytest.approx(monday, rel=1e-14)


def test_the_floor_holds_for_ever():
    calculation = basket(gold([100, 40, 80, 90, 100], 2), DAYS, etfs=["GLD"])
    assert list(shown(calculation).values()) == ["100.00", "0.00", "0.00", "0.00", "0.00"]


@pytest.mark.parametrize(
    ("actions", "close", "level"),
    [
        ({"dividend": 1, "special_dividend": 4}, 96, "101.00"),
        ({"split": 2, "dividend": 0.5}, 50, "101.00"),
        ({"split": 0.25}, 404, "101.00"),
        ({"adjustment_factor": 0.8}, 80.8, "101.00"),
    ],
)
def test_corporate_actions_raise_no_false_move(actions, close, level):
    given = gold([100, close], days=DAYS[:2])
    for action, value in actions.items():
        given.set("corporate_actions", "GLD", DAYS[1], value, action)
    calculation = basket(given, DAYS[:2], etfs=["GLD"])
    assert shown(calculation)["2024-01-05"] == level
    assert not findings(calculation)


def test_a_carried_close_is_adjusted_for_actions_since():
    given = gold([100, 49.5], days=DAYS[[0, 2]]).set("weights", "SOLSTAE", DAYS[1], 1, "GLD")
    given.set("corporate_actions", "GLD", DAYS[1], 2, "split").set(
        "corporate_actions", "GLD", DAYS[1], 0.5, "dividend"
    )
    assert set(shown(basket(given, DAYS[:3], etfs=["GLD"], missing_price="carry")).values()) == {
        "100.00"
    }


def test_actions_of_a_suspended_day_count_on_the_next():
    given = gold([100, 50], days=DAYS[[0, 2]]).set("corporate_actions", "GLD", DAYS[1], 2, "split")
    given.set("corporate_actions", "GLD", DAYS[2], 1, "dividend")
    assert (
        shown(basket(given, DAYS[:3], etfs=["GLD"], suspended=["2024-01-05"]))["2024-01-08"]
        == "102.00"
    )


def test_the_date_of_the_rate_decides_between_libor_and_sofr():
    days = sessions("XNYS", "2020-12-30", "2021-01-05")
    given = gold(100, days=days).put(
        "rates", "USDLIBOR3M", sessions("XNYS", "2020-12-01", "2021-01-05"), 2.26161
    )
    calculation = basket(given.put("rates", "SOFR", days, 5), days, etfs=["GLD"])
    assert [node(calculation, "GLD.RATE", on) for on in days[1:]] == pytest.approx(
        [0.02, 0.02, 0.05]
    )
    level = 100 * (1 - 0.02 / 365) * (1 - 0.02 * 4 / 365) * (1 - 0.05 / 365)
    assert node(calculation, "SOLSTAE", days[-1]) == pytest.approx(level, rel=1e-14)


def test_an_absent_weight_makes_an_index_holiday():
    given = gold([100, 110, 121, 121, 121], 0.5).set("weights", "SOLSTAE", DAYS[1], None, "GLD")
    calculation = basket(given, DAYS, etfs=["GLD"])
    assert "2024-01-05" not in shown(calculation)
    assert shown(calculation)["2024-01-08"] == "110.50"
    assert [str(f.day) for f in findings(calculation, "missing_weights")] == ["2024-01-05"]


def test_a_weight_of_zero_needs_no_price_until_it_changes():
    given = gold([100, 101, 102, 103, 104]).put("weights", "SOLSTAE", DAYS, [0, 0, 0, 0, 0.1], "ES")
    calculation = basket(given, DAYS, ["ES"], ["GLD"])
    assert shown(calculation)["2024-01-09"] == "103.00"
    assert blocked(calculation) == ("2024-01-10", "missing_price")


@pytest.mark.parametrize(("switch", "half_day"), [("stale", "100.00"), ("live", "110.00")])
def test_a_half_day(switch, half_day):
    days = sessions("XNYS", "2024-07-02", "2024-07-05")
    levels = shown(
        basket(gold([100, 110, 121], days=days), days, etfs=["GLD"], short_sessions=switch)
    )
    assert (levels["2024-07-03"], levels["2024-07-05"]) == (half_day, "121.00")


@pytest.mark.parametrize(("chain", "last"), [("unrounded", "100.01"), ("rounded", "100.00")])
def test_what_the_next_day_builds_on(chain, last):
    given = gold([100, 100.004, 100.008], days=DAYS[:3])
    assert shown(basket(given, DAYS[:3], etfs=["GLD"], chain=chain))["2024-01-08"] == last


def test_absurd_weights_give_a_named_block_and_no_infinity():
    calculation = basket(gold([100, 200, 400, 800, 1600], 1e14), DAYS, etfs=["GLD"])
    assert blocked(calculation) == ("2024-01-05", "undefined_level")
    assert findings(calculation, "implausible_weights")


def test_weights_in_percent_and_weights_of_strangers_are_reported():
    given = gold(100, [0.1, 0.1, 12.5, 0.1, 0.1]).put("weights", "SOLSTAE", DAYS, 0.2, "SLV")
    messages = [
        f.message for f in findings(basket(given, DAYS, etfs=["GLD"]), "implausible_weights")
    ]
    assert "SLV has a weight from 2024-01-05, but is no component" in messages[0]
    assert "is 12.5 on 2024-01-08" in messages[1]
    assert len(messages) == 2
