"""Disruptions and suspensions that meet a roll."""

import pytest

from console.errors import ConsoleError
from console.operations.exceptions import alerts, disruptions, proposals
from tests.office import column
from tests.operations.rolling import INDEX, NEW, OLD, march
from tests.support import day


@pytest.fixture
def halted(rolling):
    rolling.settle(old={14: 1050}, new={14: 1000})
    on = day(march(14))
    disruptions.record(rolling.operator, "trading_disruption", "VG", on, on, "Halted.")
    return rolling


def state(office):
    return column(disruptions.table(office.ws), "state")


def test_an_estimate_of_a_contract_that_is_not_held_does_not_end_a_disruption(halted):
    halted.estimate("VGU2018", 14, 990)
    assert state(halted) == ["open"]
    with pytest.raises(ConsoleError, match=f"estimate of {OLD} and {NEW}"):
        halted.sign_off()


def test_on_a_roll_date_both_contracts_need_an_estimate(halted):
    halted.estimate(OLD, 14, 1049)
    assert state(halted) == ["open"]
    halted.estimate(NEW, 14, 1000)  # The halted price itself may be the best estimate.
    assert state(halted) == ["ended"]


def test_withdrawing_the_estimate_opens_the_disruption_again(halted):
    halted.estimate(OLD, 14, 1049)
    halted.estimate(NEW, 14, 999)
    halted.change(proposals.withdrawal(halted.ws, 4))
    assert state(halted) == ["open"]


@pytest.fixture
def suspended(rolling):
    proposal = proposals.suspension(rolling.ws, INDEX, day(march(14)), day(march(16)))
    rolling.review = rolling.change(proposal)
    rolling.settle(new={13: 1000, 19: 1010})
    rolling.run()
    return rolling


def test_a_suspension_across_an_expiry_warns_its_approver(suspended):
    assert any(f"roll out of {OLD} will be missed" in x for x in suspended.review.contents.unusual)


def test_the_run_says_that_the_roll_was_missed_and_offers_the_cures(suspended):
    (alert,) = suspended.alerts()
    assert (alert.rule, alert.blocking) == ("missed_roll", True)
    assert alerts.advice(suspended.ws, alert).cures == ("move_roll", "estimate", "suspend")


def test_moving_the_roll_before_the_suspension_cures_it(suspended):
    suspended.change(proposals.roll_change(suspended.ws, INDEX, OLD, day(march(13))))
    suspended.sign_off()
    assert suspended.level(19) == "1050.40"


def test_so_does_an_estimate_at_the_final_settlement_price(suspended):
    suspended.estimate(OLD, 19, 1045)
    suspended.sign_off()
    assert suspended.level(19) == "1045.00"
