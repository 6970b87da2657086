from decimal import Decimal

import numpy as np
import pytest

from console.calculation.model.rounding import exact, half_up, rounded
from console.market.contracts import Contract
from tests.calculation.desk import (
    Given,
    assert_explained,
    bind,
    blocked,
    calculate,
    findings,
    sessions,
    shown,
)
from tests.support import day

MARCH = sessions("XEUR", "2018-03-12", "2018-03-16")


def roll_week():
    given = Given().put("settlements", "VGH2018", MARCH[:3], [100, 110, 121])
    return given.put("settlements", "VGM2018", MARCH[2:], [200, 220, 210])


def week(given, **options):
    return calculate(
        "SOF1VGS0", given, "2018-03-16", start_date="2018-03-12", start_level=1000, **options
    )


def roll_date(contract, **options):
    on = day(f"{contract[-4:]}-01-10")
    (rolls,) = bind("SOF1VGS0", **options).family(on).rolls(on, day(f"{contract[-4:]}-12-31"))
    return str(rolls.day_of(Contract.named(contract)))


def test_rounding_is_decimal_and_half_up():
    assert half_up(exact(1.005), 2) == Decimal("1.01")
    assert rounded(np.array([1.005, 2.675, -1.005, 1.00499999]), 2).tolist() == [
        1.01,
        2.68,
        -1.01,
        1.0,
    ]


def test_the_rulebooks_roll_table():
    """It rolls on the Wednesday before Friday's expiry; from Thursday the next one is active."""
    index = bind("SOF1VGS0")
    needed = [
        [key.name for need in index.needs(on.item()) for key in need.routes[0]] for on in MARCH
    ]
    assert needed == [["VGH2018"], ["VGH2018"], ["VGH2018", "VGM2018"], ["VGM2018"], ["VGM2018"]]


def test_the_old_contract_earns_the_roll_date():
    calculation = week(roll_week())
    assert list(shown(calculation).values()) == [
        "1000.00",
        "1100.00",
        "1210.00",
        "1331.00",
        "1270.50",
    ]
    assert_explained(calculation, calculation.levels)


def test_an_exact_tie_rounds_up_although_the_units_have_no_exact_decimal():
    given = Given().put("settlements", "VGH2018", MARCH[:2], [3000, 3000.015])
    assert shown(week(given))["2018-03-13"] == "1000.01"  # 1000 / 3000 × 0.015 = 0.005


@pytest.mark.parametrize(("chain", "last"), [("rounded", "1000.00"), ("unrounded", "1000.01")])
def test_what_the_next_day_builds_on(chain, last):
    given = Given().put("settlements", "VGH2018", MARCH[:3], [1000, 1000.004, 1000.008])
    given.set("settlements", "VGM2018", "2018-03-14", 1000)
    assert shown(week(given, chain=chain))["2018-03-14"] == last


def test_a_london_holiday_in_the_roll_week_moves_the_roll_but_is_still_calculated():
    closed = {"XLON": {"2018-03-15": "closed"}}
    assert (roll_date("VGH2018"), roll_date("VGH2018", holidays=closed)) == (
        "2018-03-14",
        "2018-03-13",
    )
    given = roll_week().set("settlements", "VGM2018", "2018-03-13", 160)
    assert shown(week(given, holidays=closed))["2018-03-15"] == "1512.50"  # 1100 × 220 / 160


def test_an_expiry_on_good_friday_moves_to_the_day_before():
    assert roll_date("VGH2008") == "2008-03-18"


@pytest.mark.parametrize(
    ("contract", "on", "price", "rule"),
    [
        ("VGH2018", "2018-03-13", None, "missing_price"),
        ("VGM2018", "2018-03-14", None, "missing_price"),
        ("VGH2018", "2018-03-13", 0, "non_positive_price"),
        ("VGM2018", "2018-03-15", -220, "non_positive_price"),
    ],
)
def test_a_bad_price_stops_the_run_and_keeps_earlier_levels(contract, on, price, rule):
    calculation = week(roll_week().set("settlements", contract, on, price))
    assert blocked(calculation) == (on, rule)
    assert shown(calculation) == {
        d: level for d, level in shown(week(roll_week())).items() if d < on
    }


def test_carry_uses_the_last_price_and_gives_its_age():
    calculation = week(
        roll_week().set("settlements", "VGH2018", "2018-03-13", None), missing_price="carry"
    )
    assert shown(calculation)["2018-03-13"] == "1000.00"
    (carried,) = findings(calculation, "carried_input")
    assert "100 of 2018-03-12 is used, 1 day old" in carried.message
    assert_explained(calculation, calculation.levels)


def test_a_roll_on_a_suspended_day_happens_at_the_next_close():
    given = roll_week().set("settlements", "VGH2018", "2018-03-15", 132)
    levels = shown(week(given, suspended=["2018-03-14"]))
    assert "2018-03-14" not in levels
    assert (levels["2018-03-15"], levels["2018-03-16"]) == ("1320.00", "1260.00")


def test_one_roll_can_be_moved():
    given = roll_week().set("settlements", "VGM2018", "2018-03-13", 160)
    assert shown(week(given, moved={"VGH2018": "2018-03-13"}))["2018-03-14"] == "1375.00"
    assert roll_date("VGM2018", moved={"VGH2018": "2018-03-13"}) == "2018-06-13"
