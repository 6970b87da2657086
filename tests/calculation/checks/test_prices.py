"""Prices against the other prices of their day, on made-up markets that follow one another."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given as drawn
from hypothesis import settings
from hypothesis import strategies as st

from console.calculation.checks.prices import RULES
from console.calculation.model.inputs import SeriesKey
from console.market.calendars import to_dates
from console.market.table import markets
from tests.calculation.desk import Given, calculate, findings, sessions

DAYS = to_dates(sessions("XNYS", "2023-06-01", "2024-02-14"))
TODAY, YESTERDAY = DAYS[-3], DAYS[-4]
LEVELS = {"ES": 4500, "NQ": 15000, "TY": 110, "EEM": 40, "XLE": 85}
MONTHS = ("M2023", "U2023", "Z2023", "H2024", "M2024")
FUTURES = [f"{root}{month}" for root in ("ES", "NQ", "TY") for month in MONTHS[3:]]


@cache
def _true():
    chance, given = np.random.RandomState(1), Given()
    common = chance.normal(0, 0.007, len(DAYS))
    for name, level in LEVELS.items():
        path = level * np.exp(np.cumsum(common + chance.normal(0, 0.002, len(DAYS))))
        given.put("weights", "SOLSTAE", DAYS, 0.2, name)
        if name not in markets():
            given.put("closes", name, DAYS, path.round(2))
            continue
        tick = markets()[name].tick_size
        for at, month in enumerate(MONTHS):
            given.put("settlements", name + month, DAYS, (path * 1.005**at / tick).round() * tick)
    return given.put("rates", "SOFR", sessions("XNYS", "2023-05-01", "2024-02-14"), 5)


def key(name):
    return SeriesKey("closes" if name in LEVELS else "settlements", name)


def price(name, on=TODAY):
    return float(_true()[key(name)].between(on, on).values[0])


def spoiled(wrong, on=TODAY):
    given = Given(_true())
    for name, value in wrong.items():
        given.set(key(name).kind, name, on, value)
    return given


def as_on(on, *roots):
    return {k.name: price(k.name, on) for k in _true() if k.subject.name in roots}


def basket(given, to=DAYS[-1]):
    parameters = {"futures": ["ES", "NQ", "TY"], "etfs": ["EEM", "XLE"], "start_date": DAYS[0]}
    return [f for f in findings(calculate("SOLSTAE", given, to, **parameters)) if f.rule in RULES]


def future(given):
    parameters = {"market": "ES", "roll_calendars": ["XCME"], "start_date": DAYS[0]}
    found = findings(calculate("SOF1VGS0", given, DAYS[-1], **parameters))
    return [f for f in found if f.rule in RULES]


def test_true_prices_raise_nothing():
    assert basket(_true()) == future(_true()) == []


@pytest.mark.parametrize(
    ("roots", "earlier", "group"),
    [
        (LEVELS, YESTERDAY, "all prices"),
        (("EEM", "XLE"), YESTERDAY, "closes"),
        (("ES", "NQ"), YESTERDAY, "XCME equity futures"),
        (("ES", "NQ", "TY"), DAYS[-13], "XCME settlements"),
    ],
)
def test_a_repeated_group_is_one_finding_with_all_its_prices(roots, earlier, group):
    wrong = as_on(earlier, *roots)
    (found,) = (f for f in basket(spoiled(wrong)) if f.day == TODAY)
    assert (found.rule, found.series) == ("repeated_prices", group)
    assert str(earlier) in found.message
    assert {suspect.seen.key.name for suspect in found.suspects} == set(wrong)


def test_a_neighbours_file_changes_the_evidence_but_not_what_was_acknowledged():
    given = spoiled(as_on(YESTERDAY, "ES", "NQ"))
    alone = Given({k: series for k, series in given.items() if k.subject.name == "ES"})
    (first,), (second,) = future(alone), future(given)
    assert (len(first.suspects), len(second.suspects)) == (5, 10)
    assert (first.observation, first.numbers) == (second.observation, second.numbers)


def test_a_month_out_of_line_is_raised_once_with_the_price_expected():
    (found,) = basket(spoiled({"ESH2024": price("ESH2024") + 9}))
    assert (found.day, found.rule, found.series) == (TODAY, "month_out_of_line", "ESH2024")
    assert found.suspects[0].expected == pytest.approx(price("ESH2024"), abs=0.5)


def test_a_wrong_month_that_no_level_reads_raises_nothing():
    assert basket(spoiled({"ESM2024": price("ESM2024") + 9})) == []


@pytest.mark.parametrize(
    ("one", "other", "rule"),
    [("TYH2024", "TYM2024", "swapped_months"), ("EEM", "XLE", "swapped_prices")],
)
def test_a_swap_is_one_finding_that_expects_the_true_prices(one, other, rule):
    (found,) = basket(spoiled({one: price(other), other: price(one)}), TODAY)
    assert found.rule == rule
    assert {s.seen.key.name: s.expected for s in found.suspects} == {
        n: price(n) for n in (one, other)
    }


def test_a_close_that_leaves_its_peers_is_raised_once():
    (found,) = basket(spoiled({"XLE": round(price("XLE") * 1.02, 2)}))
    assert (found.day, found.rule, found.series) == (TODAY, "peer_out_of_line", "XLE")
    assert found.suspects[0].expected == pytest.approx(price("XLE"), rel=0.005)


def test_32nds_read_as_decimals_are_read_back():
    whole = price("TYH2024") // 1
    (found,) = (f for f in basket(spoiled({"TYH2024": whole + 0.185})) if f.rule == "off_tick")
    assert found.suspects[0].expected == whole + 18.5 / 32


@settings(max_examples=15, derandomize=True, deadline=None)
@drawn(
    st.sampled_from([*FUTURES, "XLE"]), st.floats(0.9, 1.1), st.integers(2, 30), st.integers(0, 3)
)
def test_later_prices_change_no_earlier_finding(name, factor, back, later):
    on, cut = DAYS[-back - 5], DAYS[-back - 5 + later]
    given = spoiled(as_on(DAYS[-back - 6], *LEVELS) | {name: price(name, on) * factor}, on)
    whole = [f for f in basket(given) if f.day <= cut]
    assert whole
    assert [(f, f.suspects) for f in basket(given.cut(cut), cut)] == [
        (f, f.suspects) for f in whole
    ]


@pytest.mark.parametrize("approved", [False, True])
def test_a_doubt_found_only_after_approval_opens_no_alert(office, approved):
    office.prices({"08": 3560, "11": 3570, "12": 3600})
    office.prices({"08": 3570, "11": 3580, "12": 3610}, "VGZ2017")
    office.prices({"08": 13000, "11": 13100, "12": 13200}, "GXZ2017")
    office.prices({"13": 3600})
    office.prices({"13": 3610}, "VGZ2017")
    parameters = "[parameters]\nstart_date = 2017-12-08"
    office.define(f'id = "OWN"\nbased_on = "SOF1VGS0"\n{parameters}')
    office.sign_off("OWN") if approved else office.run("OWN")
    office.prices({"13": 13200}, "GXZ2017")
    office.run("OWN")
    assert office.rules("OWN") == ([] if approved else ["repeated_prices"])
