"""Estimates, overrides, suspensions, holidays, moved rolls and withdrawals."""

import pytest

from console.errors import ConsoleError
from console.operations.audit import trail
from console.operations.exceptions import alerts, estimates, interventions, proposals
from tests.office import columns
from tests.support import day

GAP = day("2017-12-21")


@pytest.fixture
def blocked(signed):
    signed.prices({22: 3570})
    signed.prices({20: 3400, 21: 3434}, "VGM2018")
    assert signed.run().blocked_on == GAP
    return signed


def estimate(office, value="3560"):
    return proposals.estimate(office.ws, "SOF1VGS0", GAP, "VGH8", value)


def test_a_missing_price_offers_its_cures(blocked):
    (alert,) = blocked.alerts()
    assert alerts.advice(blocked.ws, alert).cures == ("import", "estimate", "suspend", "holiday")


def test_estimates_are_suggested_with_their_effect(blocked):
    blocked.give("closes", "2017-12-20,SX5E,100", "2017-12-21,SX5E,98")
    offered = estimates.suggestions(blocked.ws, "SOF1VGS0", GAP, "VGH8", proxy="SX5E")
    assert columns(offered, "method", "value", "change_pct") == [
        ("Last value", "3550", "0.00"),
        ("Other contract's move", "3585.5", "1.00"),
        ("Proxy's move", "3479", "-2.00"),
    ]


def test_an_estimate_counts_only_once_it_is_approved(blocked):
    number = interventions.request(blocked.operator, estimate(blocked), "The exchange is down")
    assert blocked.run().blocked_on == GAP
    blocked.approve(number)
    assert blocked.run().blocked_on is None


def test_an_estimate_marks_the_levels_whose_return_reads_it(blocked):
    blocked.change(estimate(blocked))
    blocked.sign_off()
    statuses = [status for _, status in blocked.published().values()]
    assert statuses[-3:] == ["back-tested", *["back-tested, estimated"] * 2]


def test_the_true_value_supersedes_an_estimate_and_asks_for_a_decision(blocked):
    blocked.change(estimate(blocked))
    blocked.sign_off()
    blocked.prices({21: 3565})
    blocked.run()
    assert blocked.rules() == ["published_level_differs", "revised_input"]


def test_an_estimate_is_refused_once_the_true_value_has_come(blocked):
    number = interventions.request(blocked.operator, estimate(blocked), "The exchange is down")
    blocked.prices({21: 3565})
    with pytest.raises(ConsoleError, match="has been changed since"):
        blocked.approve(number)


@pytest.mark.parametrize("way", ["imported", "typed", "estimated"])
def test_one_value_raises_the_same_alerts_however_it_came(signed, way):
    if way == "imported":
        signed.prices({21: 355000})
    else:
        typed = proposals.override(signed.ws, "VGH8", GAP, "355000")
        signed.change(typed if way == "typed" else estimate(signed, "355000"))
    signed.run()
    assert signed.rules() == ["large_move", "level_move", "scale_slip"]


@pytest.fixture(params=["suspension", "holiday"])
def day_off(request, blocked):
    if request.param == "holiday":
        return proposals.holiday("XEUR", GAP)
    return proposals.suspension(blocked.ws, "SOF1VGS0", GAP)


def test_the_preview_of_a_day_off_shows_the_run_unblocked(blocked, day_off):
    impact = interventions.preview(blocked.ws, day_off).tables["Impact"]
    assert columns(impact, "after", "run") == [("1691.72", "unblocked")]


def test_the_next_day_reaches_back_over_a_day_off(blocked, day_off):
    blocked.change(day_off)
    blocked.sign_off()
    assert list(blocked.levels().items())[-2:] == [
        ("2017-12-20", "1682.24"),
        ("2017-12-22", "1691.72"),
    ]


def test_a_moved_roll_changes_contract_on_its_new_day(signed):
    signed.prices({21: 3550})
    signed.prices({21: 3000, 22: 3030}, "VGM2018")
    signed.change(proposals.roll_change(signed.ws, "SOF1VGS0", "VGH8", GAP))
    signed.run()
    assert signed.levels()["2017-12-22"] == "1699.06"


def test_a_roll_cannot_be_moved_past_the_last_trade(signed):
    with pytest.raises(ConsoleError, match="not after its last trade"):
        proposals.roll_change(signed.ws, "SOF1VGS0", "VGH8", day("2018-03-19"))


def test_a_withdrawal_brings_back_what_stood_before(signed):
    before = signed.stored("settlements")
    signed.prices({20: 1, 21: 2})
    signed.change(proposals.withdrawal(signed.ws, 2))
    assert signed.stored("settlements") == before
    assert (signed.run().last_day, signed.rules()) == (day("2017-12-20"), [])
    assert trail.verify(signed.ws) == []


@pytest.mark.parametrize(
    ("on", "series", "value", "message"),
    [
        ("2017-12-21", "ESH8", "1", "no input of SOF1VGS0"),
        ("2017-12-21", "VGH8", "0", "above zero"),
        ("2017-12-21", "VGH8", "3,560", "Write it as"),
        ("2017-12-21", "VGH8", "nan", "not a number"),
        ("2017-12-25", "VGH8", "1", "XEUR is closed"),
        ("2045-12-21", "VGH46", "1", "in the future"),
    ],
)
def test_a_senseless_estimate_is_refused(office, on, series, value, message):
    with pytest.raises(ConsoleError, match=message):
        proposals.estimate(office.ws, "SOF1VGS0", day(on), series, value)
