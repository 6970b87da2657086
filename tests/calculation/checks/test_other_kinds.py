"""The checks on weights, dividends, VWAPs, fixings and rates, each on a planted mistake."""

import numpy as np
import pytest

from tests.calculation.desk import Given, calculate, findings, sessions
from tests.support import day

DAYS = sessions("XNYS", "2022-01-03", "2023-06-07")
ON, FUNDS = DAYS[-3].item(), {"EEM": 0.3, "GLD": -0.2, "XLE": 0.1}
HOURS = sessions("XNYS", "2024-01-16", "2024-02-15")
AT = HOURS[-3].item()


def walk(seed, size, step):
    return np.cumsum(np.random.RandomState(seed).uniform(-step, step, size))


def funds():
    given = Given().put("rates", "SOFR", sessions("XNYS", "2021-12-01", "2023-06-07"), 0.5)
    for seed, (name, weight) in enumerate(FUNDS.items()):
        given.put("closes", name, DAYS, 100 + 30 * seed + walk(seed, len(DAYS), 0.5))
        given.put("weights", "SOLSTAE", DAYS, weight + walk(seed, len(DAYS), 0.002), name)
    return given.put("corporate_actions", "XLE", DAYS[10::63], 0.5, "dividend")


def of_basket(given, to=DAYS[-1], futures=()):
    settings = {"futures": list(futures), "etfs": list(FUNDS), "start_date": str(DAYS[0])}
    return findings(calculate("SOLSTAE", given, str(to), **settings))


def value(given, kind, name, on, field=""):
    return float(given[kind, name, field].between(on, on).values[0])


def weights(given, on):
    return [value(given, "weights", "SOLSTAE", on, name) for name in FUNDS]


def reweighted(change):
    given = funds()
    for name, weight in zip(FUNDS, change(*weights(given, ON)), strict=True):
        given.set("weights", "SOLSTAE", ON, weight, name)
    return given


def test_true_inputs_raise_nothing():
    assert of_basket(funds()) == []
    assert of_intraday(hours()) == []


@pytest.mark.parametrize(
    ("change", "question"),
    [
        (lambda a, b, c: (a, -b, c), "sign"),
        (lambda a, b, c: (a, b, c * 10), "decimal point"),
        (lambda a, b, c: (c, b, a), "swapped"),
        (lambda a, b, c: (a * 100, b * 100, c * 100), "percent"),
    ],
)
def test_a_wrong_weight_is_raised_once_with_the_true_one_expected(change, question):
    (found,) = (f for f in of_basket(reweighted(change)) if f.rule == "weight_change")
    assert (found.day, question in found.message) == (ON, True)
    true = dict(zip(FUNDS, weights(funds(), ON), strict=True))
    assert [s.expected for s in found.suspects] == pytest.approx(
        [true[s.seen.key.field] for s in found.suspects]
    )


def test_a_finding_is_the_same_on_its_own_day_as_later():
    given = reweighted(lambda a, b, c: (a, -b, c))
    assert of_basket(given.cut(ON), ON) == of_basket(given) != []


def test_last_weeks_weights():
    found = of_basket(reweighted(lambda *_: weights(funds(), DAYS[-8].item())))
    assert [f.day for f in found if f.rule == "repeated_weights"] == [ON]


def test_monthly_weights_neither_repeat_nor_jump():
    given = funds()
    for name, weight in FUNDS.items():
        months = (np.arange(len(DAYS)) + 15) // 21
        given.put("weights", "SOLSTAE", DAYS, weight + 0.03 * (months % 2), name)
    assert [f for f in of_basket(given) if f.day > DAYS[70].item()] == []


@pytest.mark.parametrize(
    ("fund", "at", "amount", "words", "expected"),
    [
        ("XLE", 325, 50, "of the last close", 0.5),
        ("XLE", 325, 0.05, "times its usual", 0.5),
        ("XLE", 326, 0.5, "entered twice", 0),
        ("XLE", 345, 0.4, "comes early", 0),
        ("GLD", 325, 0.5, "is its first", 0),
    ],
)
def test_an_unusual_dividend(fund, at, amount, words, expected):
    found = of_basket(funds().set("corporate_actions", fund, DAYS[at], amount, "dividend"))
    (own,) = (f for f in found if f.rule == "unusual_dividend")
    assert (own.day, words in own.message) == (DAYS[at].item(), True)
    assert {f.suspects[0] for f in found if f.observation} == {(own.observation, expected)}


def test_a_dividend_that_has_not_come_is_raised_once():
    (found,) = of_basket(funds().set("corporate_actions", "XLE", DAYS[262], None, "dividend"))
    assert found.rule == "missing_dividend"
    assert DAYS[262].item() < found.day < DAYS[272].item()


def test_a_split_that_the_price_does_not_show_takes_the_blame_for_the_move():
    found = of_basket(funds().set("corporate_actions", "EEM", ON, 2, "split"))
    assert {"split_not_shown", "large_move"} <= {f.rule for f in found}
    assert {s.seen.key.field for f in found for s in f.suspects} == {"split"}


@pytest.mark.parametrize("wrong", [0.005, 50, -0.5])
def test_a_rate_in_the_wrong_unit(wrong):
    found = of_basket(funds().set("rates", "SOFR", DAYS[-9], wrong))
    (own,) = (f for f in found if f.rule == "rate_unit")
    assert (own.day, own.suspects[0].expected) == (DAYS[-7].item(), 0.5)


def fixings():
    given, dollars = funds(), 1.1 + walk(7, len(DAYS), 0.003)
    yen = 140 + walk(8, len(DAYS), 0.4)
    for pair, values in (("EURUSD", dollars), ("EURJPY", yen), ("USDJPY", yen / dollars)):
        given.put("fx", pair, DAYS, values)
    for year, month in ((y, m) for y in (2022, 2023) for m in "HMUZ"):
        given.put("settlements", f"NIY{month}{year}", DAYS, 28000)
    return given.put("weights", "SOLSTAE", DAYS, 0.1, "NIY")


def of_fixings(given):
    rules = ("fx_cross", "repeated_fixings", "swapped_fx")
    return [f for f in of_basket(given, futures=["NIY"]) if f.rule in rules]


def test_a_fixing_that_disagrees_with_the_cross():
    true = value(fixings(), "fx", "USDJPY", ON)
    (found,) = of_fixings(fixings().set("fx", "USDJPY", ON, true * 1.01))
    assert (found.rule, found.series) == ("fx_cross", "USDJPY")
    assert found.suspects[0].expected == pytest.approx(true)


def test_yesterdays_fixings():
    given = fixings()
    for pair in ("EURUSD", "EURJPY", "USDJPY"):
        given.set("fx", pair, ON, value(given, "fx", pair, DAYS[-4].item()))
    assert [(f.day, f.rule) for f in of_fixings(given)] == [(ON, "repeated_fixings")]


def test_swapped_fixings():
    given = fixings()
    euro, dollar = (value(given, "fx", pair, ON) for pair in ("EURJPY", "USDJPY"))
    given.set("fx", "EURJPY", ON, dollar).set("fx", "USDJPY", ON, euro)
    assert [(f.day, f.rule) for f in of_fixings(given)] == [(ON, "swapped_fx")]


PATH = (3000 + walk(1, len(HOURS) * 7, 12)).reshape(-1, 7)


def hours(trades=None, *, quotes=True, other=False):
    given, path = Given().put("fx", "EURUSD", HOURS, 1 + walk(2, len(HOURS), 0.002)), PATH.copy()
    path[-3] = PATH[-3] if trades is None else trades
    for s in range(7):
        given.put("vwaps", "FMWOH2024", HOURS, path[:, s], f"{s} trade_vwap")
        for side, gap in (("bid", -0.5), ("ask", 0.5)) * quotes:
            given.put("vwaps", "FMWOH2024", HOURS, PATH[:, s] + gap, f"{s} {side}_vwap")
        if other:
            given.put("vwaps", "FMWOM2024", HOURS, PATH[:, s] * 1.01, f"{s} trade_vwap")
    return given.put("closes", "MXWIFBPE", HOURS, PATH[:, 6] / 2)


def of_intraday(given):
    return findings(calculate("WRLDINDU", given, str(HOURS[-1]), start_date=str(HOURS[0])))


def off(period, factor):
    return PATH[-3] * np.where(np.arange(7) == period, factor, 1)


@pytest.mark.parametrize(
    ("trades", "evidence", "rule"),
    [
        (off(3, 1.002), {}, "vwap_outside_quotes"),
        (np.roll(PATH[-3], 1), {}, "shifted_vwaps"),
        (PATH[-4], {}, "repeated_vwaps"),
        (PATH[-3, [0, 1, 2, 2, 4, 5, 6]], {"quotes": False}, "repeated_vwaps"),
        (off(3, 1.015), {"quotes": False}, "vwap_out_of_line"),
        (off(6, 1.004), {"quotes": False, "other": True}, "vwap_out_of_line"),
    ],
)
def test_wrong_vwaps_are_raised_once(trades, evidence, rule):
    found = of_intraday(hours(trades, **evidence))
    assert [(f.day, f.rule) for f in found if "vwap" in f.rule] == [(AT, rule)]


def test_a_parent_gap_points_at_the_vwap_that_is_doubted():
    found = of_intraday(hours(off(6, 1.045)))
    gaps = [f for f in found if f.rule == "parent_out_of_line"]
    assert {(s.seen.key.kind, s.seen.day) for f in gaps for s in f.suspects} == {("vwaps", AT)}


def test_a_parent_level_that_repeats():
    on = day("2024-02-15")
    found = of_intraday(hours().set("closes", "MXWIFBPE", on, PATH[-2, 6] / 2))
    (own,) = (f for f in found if f.rule == "repeated_parent")
    assert own.suspects[0].expected == pytest.approx(PATH[-1, 6] / 2)
