import pytest

from console.errors import ConsoleError
from console.operations.exceptions import alerts
from console.operations.sign_off import approvals, submissions
from tests.office import records
from tests.support import PASSWORD, day

CHANGED = 'id = "SOF1VGS0"\nbased_on = "SOF1VGS0"\n[parameters]\n'


def test_a_first_sign_off_takes_the_history_as_back_tested(signed):
    assert signed.published()["2017-12-14"] == ("1663.28", "back-tested")
    assert len(signed.published()) == 6
    with pytest.raises(ConsoleError, match="no unapproved level"):
        signed.submit()


def test_nobody_approves_their_own_request_not_even_an_admin(office):
    office.prices({13: 3500})
    office.run()
    (number,) = submissions.submit(office.admin, ["SOF1VGS0"])
    for session, password, message in (
        (office.admin, PASSWORD, "your own"),
        (office.operator, PASSWORD, "needs the role approver"),
        (office.approver, "a guess", "password is wrong"),
    ):
        with pytest.raises(ConsoleError, match=message):
            approvals.approve(session, {number: None}, password)
    assert office.published() == {}
    office.approve(number)
    with pytest.raises(ConsoleError, match="is closed: approved"):
        office.approve(number)


@pytest.mark.parametrize(
    "change",
    [
        lambda office: office.prices({14: 3511}),
        lambda office: office.give("holidays", "2018-03-14,XLON,closed"),
        lambda office: office.give("contract_dates", "VGH2018,2018-03-15,"),
        lambda office: office.define(CHANGED + "roll_interval = 3"),
    ],
)
def test_an_approval_is_refused_if_something_changed_under_it(office, change):
    office.prices({13: 3500, 14: 3510})
    office.run()
    number = office.submit()
    change(office)
    with pytest.raises(ConsoleError, match="cannot be approved.*changed"):
        office.approve(number)
    with pytest.raises(ConsoleError, match="Run SOF1VGS0 again"):
        office.submit()


def test_tomorrows_price_and_other_markets_leave_a_request_valid(office):
    office.prices({13: 3500, 14: 3510})
    office.run()
    number = office.submit()
    office.prices({15: 3520})
    office.prices({14: 2600}, "ESH2018")
    office.approve(number)
    assert list(office.published()) == ["2017-12-13", "2017-12-14"]


def test_an_approval_is_bound_to_what_was_shown(office):
    office.prices({13: 3500})
    office.run()
    number = office.submit()
    with pytest.raises(ConsoleError, match="not as it was shown"):
        approvals.approve(office.approver, {number: "0" * 64}, PASSWORD)
    shown = approvals.review(office.ws, number)
    approvals.approve(office.approver, {number: shown.digest}, PASSWORD)
    assert approvals.review(office.ws, number).digest == shown.digest


def test_an_open_warning_holds_its_day_back_and_a_block_its_later_days(office):
    office.prices({13: 3500, 14: 3510, 15: 3900, 19: 3910})
    assert office.run().blocked_on == day("2017-12-18")
    assert office.rules() == ["large_move", "level_move", "missing_price"]
    with pytest.raises(ConsoleError, match="2 open alerts.*submit up to 2017-12-14"):
        office.submit()
    with pytest.raises(ConsoleError, match="can only be cured"):
        alerts.acknowledge(office.operator, [alert.id for alert in office.alerts()], "Fine")
    assert alerts.acknowledge_index(office.operator, "SOF1VGS0", "The rally is real") == 2
    review = office.approve(office.submit())
    assert max(office.published()) == "2017-12-15"
    assert (
        "2 warnings acknowledged in bulk by operator: The rally is real" in review.contents.unusual
    )


def test_an_acknowledgement_survives_a_rerun_unless_its_numbers_change(office):
    office.prices({13: 3500, 14: 3900})
    office.run()
    with pytest.raises(ConsoleError, match="reason is empty"):
        alerts.acknowledge_index(office.operator, "SOF1VGS0", " ")
    alerts.acknowledge_index(office.operator, "SOF1VGS0", "Real")
    office.prices({15: 3910})
    office.run()
    assert office.rules() == []
    office.prices({14: 3901})
    office.run()
    assert office.rules() == ["large_move", "level_move"]


def test_scenarios_and_back_test_switches_are_never_signed_off(office):
    office.prices({13: 3500, 15: 3520})
    assert office.run(settings=["missing_price=carry"]).last_day == day("2017-12-15")
    with pytest.raises(ConsoleError, match="no run yet"):
        office.submit()
    office.define(CHANGED + 'missing_price = "carry"')
    with pytest.raises(ConsoleError, match="for back-tests"):
        office.sign_off()


def test_a_rejected_request_publishes_nothing_and_a_newer_one_supersedes(signed):
    signed.prices({21: 3560})
    signed.run()
    approvals.reject(signed.approver, signed.submit(), "Not yet")
    signed.submit()
    signed.run()
    signed.submit()
    states = [state for _, state in approvals.all_requests(signed.ws)]
    assert states == ["waiting", "superseded", "rejected", "approved"]
    assert "2017-12-21" not in signed.published()


def test_the_review_lists_what_is_unusual_since_the_last_approval(signed):
    signed.prices({21: 3561})
    signed.prices({21: 3560})
    signed.give("holidays", "2018-02-01,XLON,closed")
    tables = signed.sign_off().contents.tables
    assert records(tables["Revised inputs"])[0]["before"] == "3561"
    assert records(tables["Holidays and contract dates"])[0]["date"] == "2018-02-01"
