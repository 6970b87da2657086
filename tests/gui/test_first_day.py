"""From a new workspace to an exported level, by clicks and keys."""

import pytest

from tests.office import sheet
from tests.support import PASSWORD

PRICES = {13: 3500, 14: 3900}


def add_account(d, name, role):
    d.click("Add…")
    d.fill("Name", name)
    d.choose("Role", role)
    for field in ("New password", "New password again"):
        d.fill(field, PASSWORD)
    d.click("Save")


@pytest.fixture
def at_sign_in(d, tmp_path):
    """Of a new workspace, whose one account is an admin."""
    d.click("New workspace…")
    d.name_file(tmp_path / "desk.db")
    d.click("Create")
    d.click("Add accounts")
    add_account(d, "first", "admin")
    return d


def test_a_wrong_password_is_refused_and_the_right_one_then_signs_in(at_sign_in):
    at_sign_in.sign_in("first", "a guess")
    assert "password is wrong" in at_sign_in.text()
    at_sign_in.sign_in("first", PASSWORD)
    assert len(at_sign_in.stages()) == 5


def test_the_first_account_adds_a_second_that_can_sign_in(at_sign_in):
    d = at_sign_in
    d.sign_in("first", PASSWORD)
    d.go("Accounts")
    add_account(d, "second", "approver")
    assert ("second", "approver") in d.columns("Accounts", "name", "role")
    d.switch_to("second", PASSWORD)
    assert len(d.stages()) == 5


def test_a_chosen_file_is_previewed_and_imported(at_office, office):
    at_office.click("Import…")
    at_office.name_file(office.file("Date,VGH18\n2017-12-13,3500\n2017-12-14,3510"))
    assert "Ready: 2 new values" in at_office.text()
    at_office.click("Import")
    assert office.stored("settlements") == ["2017-12-13,VGH2018,3500", "2017-12-14,VGH2018,3510"]


@pytest.fixture
def calculated(at_office, office):
    """By an admin, who has the right to approve too. The second day's jump raises warnings."""
    office.prices(PRICES)
    at_office.switch_to("admin", PASSWORD)
    at_office.pick("Indices", "SOF1VGS0", column="next_step")
    return at_office


@pytest.fixture
def submitted(calculated):
    d = calculated
    d.pick("Indices", "SOF1VGS0", column="next_step")
    d.click("Acknowledge all…")
    d.fill("Reason", "<b>Checked</b> against the exchange")
    d.click("Acknowledge")
    d.go("Today")
    d.click("Submit all")
    return d


@pytest.fixture
def in_review(submitted):
    submitted.switch_to("approver", PASSWORD)
    submitted.click("Review and approve")
    return submitted


def test_the_next_step_calculates_and_finds_alerts(calculated):
    assert calculated.stages()[0] == "Alerts to review"


def test_the_chart_draws_the_calculated_levels(calculated):
    calculated.go("Charts")
    assert calculated.screen.plot.plots[0].items[0].lines[0].y.tolist() == [1658.54, 1848.09]


def test_nobody_is_offered_to_approve_their_own_request(submitted):
    submitted.go("Approvals")
    assert "is your own" in submitted.text()
    assert not submitted.button("Approve…").isEnabled()


def test_the_approver_reads_a_reason_as_it_was_typed(in_review):
    assert "<b>Checked</b>" in in_review.text()


def test_an_approval_takes_the_right_password(in_review):
    in_review.approve("a guess")
    assert "password is wrong" in in_review.text()
    in_review.fill("Password", PASSWORD)
    in_review.click("Approve")
    assert in_review.stages()[0] == "Approved"


def test_an_exported_level_names_both_people(in_review, tmp_path):
    in_review.approve(PASSWORD)
    in_review.menu("Export approved levels…")
    in_review.click("Save as…")
    in_review.name_file(tmp_path / "levels.xlsx")
    last = sheet(tmp_path / "levels.xlsx", "Levels")[-1]
    assert (last["level"], last["submitted_by"], last["approved_by"]) == (
        1848.09,
        "admin",
        "approver",
    )


def test_the_audit_screen_verifies_what_was_done_in_the_window(in_review):
    in_review.approve(PASSWORD)
    in_review.go("Audit")
    in_review.click("Verify")
    assert "All holds" in in_review.text()


def test_a_workspace_made_in_the_window_requires_independence_until_it_is_turned_off(at_sign_in):
    d = at_sign_in
    d.sign_in("first", PASSWORD)
    d.go("Accounts")
    assert "Independent approval is on" in d.text()
    d.click("Turn off…")
    d.click("Turn off")
    assert "Independent approval is off:" in d.text()


def test_the_review_leads_from_its_summary_to_the_explanation(in_review):
    in_review.pick("Summary", "SOF1VGS0")
    in_review.click("Explain")
    assert in_review.screen.title == "Runs"
