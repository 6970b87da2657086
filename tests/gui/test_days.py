"""Whole days, by clicks and keys."""

from openpyxl import load_workbook

from console.demo import PASSWORD as DEMO_PASSWORD
from console.operations.audit import trail
from console.store.workspace import Workspace
from tests.support import PASSWORD


def stages(d):
    d.go("Today")
    return [row[4].partition(".")[0] for row in d.rows("Indices")]


def add_account(d, name, role):
    d.click("Add…")
    d.fill("Name", name)
    d.choose("Role", role)
    for field in ("New password", "New password again"):
        d.fill(field, PASSWORD)
    d.click("Save")


def test_from_a_new_workspace_to_an_exported_level_with_two_accounts(d, tmp_path):
    d.click("New workspace…")
    d.name_file(tmp_path / "desk.db")
    d.click("Add accounts")
    add_account(d, "first", "admin")
    d.sign_in("first", "a guess")
    assert "password is wrong" in d.text()
    d.sign_in("first", PASSWORD)
    d.go("Accounts")
    add_account(d, "second", "approver")

    (prices := tmp_path / "prices.csv").write_text("Date,VGH18\n2017-12-13,3500\n2017-12-14,3900")
    d.go("Today")
    d.click("Import…")
    d.name_file(prices)
    assert "Ready: 2 new values" in d.text()
    d.click("Import")
    d.pick("Indices", "SOF1VGS0", column=6)
    assert stages(d)[0] == "Alerts to review"
    d.pick("Indices", "SOF1VGS0", column=6)
    d.click("Acknowledge all…")
    d.fill("Reason", "<b>Checked</b> against the exchange")
    d.click("Acknowledge")
    d.go("Charts")
    assert d.screen.plot.plots[0].items[0].lines[0].y.tolist() == [1658.54, 1848.09]
    d.go("Today")
    d.click("Submit all")
    d.go("Approvals")
    assert "is your own" in d.text()
    assert not d.button("Approve…").isEnabled()

    d.switch_to("second", PASSWORD)
    d.click("Review and approve")
    assert "<b>Checked</b>" in d.text()
    d.approve("a guess")
    assert "password is wrong" in d.text()
    d.fill("Password", PASSWORD)
    d.click("Approve")
    assert stages(d)[0] == "Approved"
    d.menu("Export approved levels…")
    d.click("Save as…")
    d.name_file(tmp_path / "levels.xlsx")
    last = [*load_workbook(tmp_path / "levels.xlsx")["Levels"].values][-1]
    assert (last[2], last[7], last[9]) == (1848.09, "first", "second")
    d.go("Audit")
    d.click("Verify")
    assert "All holds" in d.text()


def approve_all(d):
    d.switch_to("approver", DEMO_PASSWORD)
    d.go("Approvals")
    d.approve(DEMO_PASSWORD)
    assert d.rows("Requests") == [], d.text()
    d.switch_to("operator", DEMO_PASSWORD)


def request(d, reason):
    d.fill("Reason", reason)
    d.click("Request")


def test_the_demos_clean_day_and_its_bad_day(at_demo, demo, tmp_path):
    d = at_demo
    assert stages(d) == ["Waiting for inputs"] * 5
    for step in ("Import 6 new files…", "Import", "Calculate all", "Submit all"):
        d.click(step)
    approve_all(d)
    assert stages(d) == ["Waiting for inputs"] * 5  # Whoever signs in starts on the next day.
    d.click("‹")
    assert stages(d) == ["Approved"] * 5

    for step in ("Demo: let the bad day's files arrive", "Import 7 new files…", "Import"):
        d.click(step)
    d.click("Calculate all")
    assert stages(d) == ["Correction to decide"] * 2 + ["Blocked"] * 2 + ["Correction to decide"]
    d.go("Alerts")
    d.pick("Alerts", "missing_vwap")
    d.click("Estimate…")
    d.pick("Proposals", "Neighbouring periods")
    assert {row[-1] for row in d.rows("Impact")} == {"unblocked"}
    request(d, "No trade or quote in the window")
    d.pick("Alerts", "scale_slip")
    d.click("Override…")
    d.fill("Value", "98.92")
    request(d, "The decimal point slipped")
    approve_all(d)

    d.go("Corrections")
    for index, decision in (
        ("SOF1VGS0", "Restate…"),
        ("SOLSTAE", "Restate…"),
        ("VPREX5", "Do not restate…"),
    ):
        d.pick("Corrections", index)
        d.click(decision)
        request(d, "The vendor corrected a settlement")
    approve_all(d)
    d.go("Corrections")
    assert d.rows("Corrections") == []
    d.tab("Decisions")
    d.pick("Decisions", "SOF1VGS0")
    d.click("Notice…")
    d.name_file(tmp_path / "notice.xlsx")
    assert str(load_workbook(tmp_path / "notice.xlsx")["Levels"]["B2"].value)[:10] == "2026-12-09"

    d.go("Today")
    d.click("Calculate all")
    assert stages(d) == ["Ready to submit"] * 5, d.rows("Indices")
    d.click("Submit all")
    approve_all(d)
    assert stages(d) == ["Approved"] * 5
    assert [s.marks for s in d.screen.board.shown_items()] == ["", "", "estimated", "estimated", ""]
    with Workspace.open(demo) as ws:
        assert trail.verify(ws) == []
