import pytest

from console.errors import ConsoleError
from console.operations.sign_off import approvals, submissions
from tests.office import records
from tests.support import PASSWORD, day

CHANGED = 'id = "SOF1VGS0"\nbased_on = "SOF1VGS0"\n[parameters]\n'


def test_a_first_sign_off_takes_the_history_as_back_tested(signed):
    assert signed.published()["2017-12-14"] == ("1663.28", "back-tested")
    assert len(signed.published()) == 6


def test_approved_levels_are_not_submitted_again(signed):
    with pytest.raises(ConsoleError, match="no unapproved level"):
        signed.submit()


@pytest.mark.parametrize(
    ("user", "password", "message"),
    [
        pytest.param("admin", PASSWORD, "your own", id="the requester, even an admin"),
        pytest.param("operator", PASSWORD, "needs the role approver", id="an operator"),
        pytest.param("approver", "a guess", "password is wrong", id="a wrong password"),
    ],
)
def test_a_refused_approval_publishes_nothing_and_leaves_the_request_open(
    office, user, password, message
):
    office.prices({13: 3500})
    office.run()
    (number,) = submissions.submit(office.admin, ["SOF1VGS0"])
    with pytest.raises(ConsoleError, match=message):
        approvals.approve(getattr(office, user), {number: None}, password)
    assert office.published() == {}
    office.approve(number)


def test_a_request_is_approved_only_once(signed):
    with pytest.raises(ConsoleError, match="is closed: approved"):
        signed.approve(1)


@pytest.mark.parametrize(
    "change",
    [
        lambda office: office.prices({14: 3511}),
        lambda office: office.give("holidays", "2018-03-14,XLON,closed"),
        lambda office: office.give("contract_dates", "VGH2018,2018-03-15,"),
        lambda office: office.define(CHANGED + "roll_interval = 3"),
    ],
    ids=["price", "holiday", "contract date", "definition"],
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


def test_a_scenario_is_never_signed_off(office):
    office.prices({13: 3500, 15: 3520})
    assert office.run(settings=["missing_price=carry"]).last_day == day("2017-12-15")
    with pytest.raises(ConsoleError, match="no run yet"):
        office.submit()


def test_an_index_with_a_back_test_switch_is_never_signed_off(office):
    office.prices({13: 3500, 15: 3520})
    office.define(CHANGED + 'missing_price = "carry"')
    with pytest.raises(ConsoleError, match="for back-tests"):
        office.sign_off()


@pytest.fixture
def rejected(signed):
    signed.prices({21: 3560})
    signed.run()
    approvals.reject(signed.approver, signed.submit(), "Not yet")
    return signed


def test_a_rejected_request_publishes_nothing(rejected):
    assert "2017-12-21" not in rejected.published()


def test_a_newer_request_supersedes_only_one_that_is_waiting(rejected):
    rejected.submit()
    rejected.run()
    rejected.submit()
    states = [state for _, state in approvals.all_requests(rejected.ws)]
    assert states == ["waiting", "superseded", "rejected", "approved"]
    assert "2017-12-21" not in rejected.published()


def test_the_review_lists_what_is_unusual_since_the_last_approval(signed):
    signed.prices({21: 3561})
    signed.prices({21: 3560})
    signed.give("holidays", "2018-02-01,XLON,closed")
    tables = signed.sign_off().contents.tables
    assert records(tables["Revised inputs"])[0]["before"] == "3561"
    assert records(tables["Holidays and contract dates"])[0]["date"] == "2018-02-01"
