from datetime import timedelta

import numpy as np
import pytest

from console.calculation.blocks.quotes import settlements
from console.calculation.families.futures_strategy import carry
from console.calculation.families.futures_strategy.strategies import equal_risk, halves, ranking
from console.calculation.model.inputs import Series
from console.market.calendars import to_days
from console.market.table import markets
from tests.calculation.desk import (
    Given,
    assert_explained,
    assert_finite,
    bind,
    blocked,
    calculate,
    findings,
    node,
    reference,
    shown,
)
from tests.office import column, typed_records
from tests.support import day

D, NEEDED = to_days(["2024-01-31"]), np.array([True])
EAGER = {f"{layer}_target": 0.6 for layer in ("volatility", "equity", "macro", "strategy")}
SMALL = {
    "markets": ["CL", "GC", "NG", "ES", "VG", "TP", "TY", "RX", "JY", "EC"],
    "start_date": "2019-01-02",
}


def small(given, to="2020-06-30", **options):
    recent = {key: s.between(day("2017-10-02"), day("2030-01-01")) for key, s in given.items()}
    kept = Given({key: series for key, series in recent.items() if len(series.days)})
    calculation = calculate("VPREX5", kept, to, **SMALL | options)
    assert_finite(calculation)
    return calculation


@pytest.fixture(scope="module")
def usual(synthetic):
    return small(synthetic)


def rates(root, **values):
    given = Given()
    for name, value in values.items():
        given.set("rates", name, "2024-01-30", value)
    return carry.from_rates(given.inputs(), markets()[root], D, D, NEEDED).values[0]


def test_equity_carry_is_positive_when_dividends_beat_funding():
    assert rates("VG", VG_DIV_12M=3.5, EUR_1Y=2.0) == pytest.approx(0.015)


def test_bond_carry_is_positive_on_a_rising_curve():
    duration = (1 - 1.04**-10) / 0.04
    assert rates("TY", US_GOV_10Y=4, US_GOV_5Y=3.5, US_GOV_3M=2) == pytest.approx(0.025 / duration)


def test_fx_carry_is_positive_at_a_forward_discount_on_the_last_day_with_both():
    given = Given().put("fx", "EURUSD", ["2024-01-30", "2024-01-31"], [1.1, 1.5])
    given.put("fx", "EURAUD", ["2024-01-30", "2024-01-31"], 1.6).set(
        "fx", "AUDUSD3M", "2024-01-30", 0.68
    )
    found = carry.from_forward(given.inputs(), markets()["AD"], D, D, NEEDED)
    assert found.values[0] == pytest.approx(1.1 / 1.6 / 0.68 - 1)


def curve(**prices):
    given = Given()
    for contract, price in prices.items():
        given.set("settlements", contract, D[0], price)
    quotes = settlements(given.inputs(), "CL", reference().calendars["XCME"])
    with np.errstate(all="ignore"):  # As every family calculates.
        return carry.from_curve(quotes, "CL", reference().last_trade, D, D, NEEDED)


def test_commodity_carry_is_positive_in_backwardation():
    """One month on is 29 February, 9 of the 29 days from one last trade to the next."""
    found = curve(CLG2024=500, CLH2024=80, CLJ2024=77.1, CLZ2024=70)  # The first has expired.
    assert found.values[0] == pytest.approx((80 - 2.9 * 9 / 29) / 70 - 1)
    assert np.isnan(curve(CLH2024=80).values[0])
    assert np.isnan(curve().values[0])


def test_a_negative_price_on_the_curve_blocks():
    found = curve(CLH2024=-37.63, CLJ2024=20, CLZ2024=30)
    assert [f.rule for prices in found.reads for f in prices.findings] == ["non_positive_price"]


def test_ranks_sides_and_weights():
    ranks = ranking(np.array([[0.1, 0.3, np.nan, 0.1, -0.2, 0.0]]))
    assert np.nan_to_num(ranks).tolist() == [[2, 1, 0, 3, 5, 4]]  # The tie goes to the earlier.
    sides = halves(ranks)
    assert sides.tolist() == [[1, 1, 0, 0, -1, -1]]
    weights = equal_risk(sides, np.array([[0.1, 0.2, np.nan, 0.1, 0.2, 0.1]]))
    assert weights.tolist() == [[0.3333, 0.1667, 0, 0, -0.1667, -0.3333]]


def first_week_of_july(**options):
    """The timetable, and each day's place in it."""
    family = bind("VPREX5", **options).family(day("2024-01-02"))
    table = family.timetable(day("2024-07-01"), day("2024-07-08"))
    return table, {str(d): at for at, d in enumerate(table.days)}


def test_holidays_and_short_sessions_are_no_business_days():
    table, on = first_week_of_july()
    assert not table.business[[on["2024-07-01"], on["2024-07-03"], on["2024-07-04"]]].any()


def test_the_rebalancing_is_on_the_first_business_day():
    table, _ = first_week_of_july()
    assert str(table.days[table.rebalancings[-1]]) == "2024-07-02"


def test_a_lagged_price_date_steps_back_on_a_holiday():
    table, on = first_week_of_july()
    us = table.price_dates(reference().calendars["XCME"], lagged=True)
    found = [str(us[on[d]]) for d in ("2024-07-03", "2024-07-04", "2024-07-05")]
    assert found == ["2024-07-02", "2024-07-01", "2024-07-03"]


def test_a_market_without_a_lag_is_priced_on_the_day():
    table, _ = first_week_of_july()
    assert table.price_dates(reference().calendars["XTKS"], lagged=False)[-1] == table.days[-1]


def test_a_holiday_may_take_the_last_session_instead():
    table, on = first_week_of_july(holiday_price="last_session")
    us = table.price_dates(reference().calendars["XCME"], lagged=True)
    assert str(us[on["2024-07-04"]]) == "2024-07-03"


def test_munichs_sixteen_holidays():
    closed = sorted(f"{d:%m-%d}" for d in reference().calendars["MUNICH"].closed if d.year == 2024)
    assert " ".join(closed) == (
        "01-01 01-06 02-13 03-29 04-01 05-01 05-09 05-20 "
        "05-30 08-15 10-03 11-01 12-24 12-25 12-26 12-31"
    )


def test_every_series_is_explained(usual):
    for series, levels in usual.published.items():
        assert_explained(
            usual, list(levels)[:3] + list(levels)[20:46:5] + [day("2020-03-02")], series
        )


def test_a_rebalancing_shows_the_signals_of_all_four_strategies(usual):
    tables = usual.explanation(day("2020-03-02")).tables
    assert {basket.split(".")[0] for basket in column(tables["Signals"], "basket")} == {
        "GMATSMOM",
        "GMATSCAR",
        "GMAXSMOM",
        "GMAXSCAR",
    }


def test_an_indicative_day_has_no_trades(usual):
    assert not usual.explanation(day("2020-01-20")).tables["Trades"].rows


def test_each_layers_exposure_stays_under_its_cap(synthetic):
    calculation = small(synthetic, **EAGER)
    for name, cap in (
        ("", 2),
        ("VWRLDEQT.", 1),
        ("GLBLMCRO.", 4),
        ("GMATSMOM.", 5),
        ("GMAXSCAR.", 5),
    ):
        assert calculation.nodes[f"{name}EXPOSURE"].values.max() <= cap
    assert calculation.nodes["GMATSMOM.EXPOSURE"].values.max() == 5


def gross(calculation, on):
    positions = typed_records(calculation.explanation(on).tables["Positions"])
    return sum(abs(row["weight_pct"]) for row in positions)


def test_looking_through_caps_the_gross_position_at_every_trade(synthetic):
    calculation = small(synthetic, **EAGER)
    traded = [on.item() for on in calculation.nodes["EXPOSURE"].days[30::12]]
    assert [gross(calculation, on) for on in traded] == pytest.approx([200] * len(traded))
    assert gross(small(synthetic, **EAGER, look_through=False), traded[-1]) > 300


def test_cross_sectional_baskets_have_as_many_longs_as_shorts(usual):
    rebalancings = usual.nodes["MOMENTUM.ES.3M"].days[1:]
    for on in rebalancings:
        sides = {}
        for row in typed_records(usual.explanation(on.item()).tables["Signals"]):
            sides.setdefault(row["basket"], []).append(row["side"])
        ranked = [own for basket, own in sides.items() if basket.startswith("GMAXS")]
        assert len(ranked) >= 19  # Of 20: a month may lack the commodity curves.
        assert all(own.count(1) == own.count(-1) == len(own) // 2 for own in ranked)


def test_ranking_by_price_changes_momentum_and_not_carry(synthetic, usual):
    by_price = small(synthetic, xsmom_rank="price")
    assert shown(by_price, "GMAXSMOM") != shown(usual, "GMAXSMOM")
    assert shown(by_price, "GMAXSCAR") == shown(usual, "GMAXSCAR")


def test_roll_costs_are_paid_on_roll_days_alone(synthetic, usual):
    paying = small(synthetic, roll_costs=True)
    assert np.array_equal(paying.nodes["VPREX5.G"].values, usual.nodes["VPREX5.G"].values)
    extra = paying.nodes["VPREX5.COST"].values - usual.nodes["VPREX5.COST"].values
    rolls = {
        event.day
        for event in bind("VPREX5", **SMALL).schedule(day("2019-02-02"), day("2020-06-30"))
        if "Roll" in event.text
    }
    dearer = {on.item() for on in paying.nodes["VPREX5.COST"].days[extra > 0]}
    assert {on for on in dearer if on > day("2019-02-02")} == rolls
    assert_explained(paying, sorted(rolls)[:6])


def test_the_available_contracts_are_the_listed_ones_when_none_is_missing(synthetic, usual):
    assert shown(small(synthetic, contract_chain="available")) == shown(usual)


def test_the_index_alone_is_rebased(synthetic, usual):
    based = small(synthetic, base_date="2020-01-02")
    assert (shown(based)["2020-01-02"], based.notes) == ("100.00", [])
    assert shown(based, "GLBLMCRO") == shown(usual, "GLBLMCRO")


def test_a_run_that_ends_before_the_base_date_says_so(usual):
    assert shown(usual)["2019-01-02"] == "100.00"
    assert "ends before its base date" in usual.notes[0]


def test_a_suspended_rebalancing_happens_on_the_next_day(synthetic):
    gappy = Given(synthetic).set("settlements", "ESH2020", "2020-01-31", None)
    assert blocked(small(gappy)) == ("2020-02-03", "missing_price")
    calculation = small(gappy, suspended=["2020-02-03"])
    assert calculation.blocked_on is None
    assert day("2020-02-03") not in calculation.levels
    assert "Signals" in calculation.explanation(day("2020-02-04")).tables


def test_a_negative_oil_price_blocks(synthetic):
    calculation = small(Given(synthetic).set("settlements", "CLK2020", "2020-04-14", -37.63))
    assert blocked(calculation) == ("2020-04-15", "non_positive_price")


def test_a_flat_market_and_an_empty_asset_class_take_no_part(synthetic):
    flat = {
        k: Series(s.days, s.values * 0 + 120)
        for k, s in synthetic.items()
        if k.subject.name in ("TY", "RX")
    }
    calculation = small(Given(synthetic | flat), markets=["ES", "VG", "TY", "RX"])
    assert calculation.blocked_on is None
    for name in ("GMATSMOM.FI", "GMATSCAR.CO", "GMAXSMOM.FX.3M"):
        assert set(calculation.nodes[name].values) == {100}
    assert node(calculation, "GMATSMOM.EQ", "2020-06-30") != 100


def test_absent_carry_inputs_raise_one_alert(synthetic, usual):
    calculation = small(Given({k: s for k, s in synthetic.items() if k.name != "VG_DIV_12M"}))
    new = set(findings(calculation, "missing_carry")) - set(findings(usual, "missing_carry"))
    assert [f.series for f in new] == ["VG"]
    assert calculation.blocked_on is None


def test_cents_for_dollars_raise_one_alert(synthetic, usual):
    assert not findings(usual, "tick_scale")
    assert len(findings(small(synthetic.scaled("NG", 100)), "tick_scale")) == 1
    facts = {"NG": {"tick_size": 0.1, "usual_price": 350}}
    assert shown(small(synthetic.scaled("NG", 100), facts=facts)) == shown(usual)


def test_available_contracts_skip_those_without_prices(synthetic):
    gappy = Given({k: s for k, s in synthetic.items() if k.name != "ESH2020"})
    assert blocked(small(gappy))[1] == "missing_price"
    calculation = small(gappy, contract_chain="available")
    assert calculation.blocked_on is None
    assert [f.series for f in findings(calculation, "contract_skipped")] == ["ES"] * 2
    assert_explained(calculation, calculation.levels.between(day("2019-12-10"), day("2019-12-30")))


def test_with_no_prices_it_blocks_rather_than_stands_at_100():
    assert blocked(calculate("VPREX5", Given(), "1999-06-01")) == ("1998-01-02", "missing_price")


def test_the_declared_needs_are_enough_for_the_next_day(synthetic):
    index, on = bind("VPREX5", **SMALL), day("2019-05-20")
    for _ in range(16):
        before = index.family(on).calendar.before(on)
        known = Given(
            {k: s.between(day("2017-10-02"), before - timedelta(12)) for k, s in synthetic.items()}
        )
        for earlier in (on - timedelta(n) for n in range(20)):
            for need in index.needs(earlier):
                for key in next(r for r in need.routes if all(k in synthetic for k in r)):
                    known.put(
                        key.kind, key.name, [need.day], synthetic[key].on(to_days([need.day]))
                    )
        calculation = index.calculate(
            Given({k: s for k, s in known.items() if len(s.days)}).inputs(), on
        )
        assert calculation.levels.last_day == on
        on = index.family(on).calendar.after(on)
