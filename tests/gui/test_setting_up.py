"""A new desk is led to its first export, and settings are fields with labels."""

import csv

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel, QListWidget, QPushButton

from console.operations.in_force import indices
from tests.support import PASSWORD, day

HISTORY = "Date,VGH18\n2017-12-13,3500\n2017-12-14,3900\n2017-12-15,3910"
OFFICIAL = "date,index,level\n2017-12-13,SOF1VGS0,1658.54\n2017-12-14,SOF1VGS0,1848.09"


def follow(d, sentence):
    """Presses the one highlighted button on Today, whatever it says."""
    d.go("Today")
    assert sentence in d.find(QLabel, "Next step").text()
    (highlighted,) = [b for b in d.visible(QPushButton) if b.property("role") == "primary"]
    d.click(highlighted.text())


def tick(d, place):
    boxes = d.find(QListWidget, "Indices to run")
    boxes.setCurrentRow(place)
    QTest.keyClick(boxes, Qt.Key.Key_Space)


def give_account(d, name):
    d.fill("Name", name)
    for field in ("New password", "New password again"):
        d.fill(field, PASSWORD)
    d.click("Save")


def give_file(d, path, text):
    path.write_text(text)
    d.name_file(path)
    d.click("Import")


def test_the_screen_leads_from_the_welcome_page_to_a_first_approved_export(d, tmp_path):
    d.click("New workspace…")
    d.name_file(tmp_path / "desk.db")
    d.click("Create")
    follow(d, "Choose the indices")
    tick(d, 0)
    d.click("Save")
    follow(d, "Add yourself")
    give_account(d, "owner")
    d.sign_in("owner", PASSWORD)
    follow(d, "Add a second person")
    give_account(d, "second")
    assert d.stages() == ["No history"]
    follow(d, "Import the history of SOF1VGS0 from 2017-12-13")
    give_file(d, tmp_path / "history.csv", HISTORY)
    follow(d, "Compare with official levels")
    d.click("Import official levels…")
    give_file(d, tmp_path / "official.csv", OFFICIAL)
    d.click("Search")
    assert "equals the imported official levels on 2 days" in d.text()
    d.click("Done")
    follow(d, "Calculate SOF1VGS0")
    follow(d, "Answer the warnings")
    d.click("Acknowledge all…")
    d.fill("Reason", "Checked against the exchange")
    d.click("Acknowledge")
    follow(d, "Submit the levels")
    follow(d, "waits for an approver other than owner")
    d.sign_in("second", PASSWORD)
    follow(d, "waits for an approver")
    d.approve(PASSWORD)
    follow(d, "export them")
    d.click("Save as…")
    d.name_file(tmp_path / "levels.csv")
    follow(d, "Name the folder")
    (tmp_path / "inbox").mkdir()
    d.name_file(tmp_path / "inbox")
    assert "Setting up" not in d.text()
    with (tmp_path / "levels.csv").open(encoding="utf-8-sig") as file:
        rows = [(r["index"], r["level"], r["approved_by"]) for r in csv.DictReader(file)]
    assert rows == [("SOF1VGS0", level, "second") for level in ("1658.54", "1848.09", "1852.83")]


def test_the_steps_can_be_dismissed(at_office):
    at_office.click("Dismiss these steps…")
    at_office.click("Dismiss them")
    assert "Setting up" not in at_office.text()


def test_an_index_without_history_leads_to_its_needs(at_office):
    at_office.pick("Indices", "SOLSTAE", column="next_step")
    assert "SOLSTAE reads" in at_office.text()


def test_a_late_history_is_offered_a_later_start(at_office, office):
    d = at_office
    office.prices({18: 3500, 19: 3510})
    d.switch_to("admin", PASSWORD)
    d.pick("Indices", "SOF1VGS0", column="next_step")
    d.set_date("Start date", "2017-12-16")
    d.click("Save")
    assert "Start date: 2017-12-16 is no calculation day" in d.text()
    assert "The next one is 2017-12-18" in d.text()
    d.set_date("Start date", "2017-12-18")
    d.fill("Start level", "100")
    d.click("Save")
    assert d.stages()[0] == "To calculate"
    d.click("Calculate all")
    assert office.levels() == {"2017-12-18": "100.00", "2017-12-19": "100.29"}


def test_an_index_is_taken_up_on_the_indices_screen(at_office):
    for place in (0, 1):
        at_office.go("Indices")
        at_office.click("Indices to run…")
        tick(at_office, place)
        at_office.click("Save")
        assert len(at_office.stages()) == place + 1


def test_a_change_is_made_in_fields_and_reviewed_by_its_labels(at_signed):
    d = at_signed
    d.go("Indices")
    assert ("Unusual move", "standard deviations") in d.columns("Settings", "setting", "unit")
    d.click("Change…")
    d.choose("Level carried forward", "Unrounded")
    d.tab("Checks")
    d.fill("Large price move", "7.5")
    d.fill("Reason", "Agreed")
    d.click("Save")
    d.go("Approvals")
    d.tab("Changes")
    assert d.columns("Changes", "setting", "after", "unit") == [
        ("Level carried forward", "unrounded", ""),
        ("Large price move", "7.5", "%"),
    ]


def test_a_form_that_is_left_alone_changes_nothing(at_office):
    at_office.go("Indices")
    for index in indices.BUILT_IN:
        at_office.pick("Indices", index)
        at_office.click("Change…")
        at_office.click("Save")
        assert f"{index} is unchanged" in at_office.text()


def test_one_market_gets_a_setting_of_its_own(at_office, office):
    d = at_office
    d.go("Indices")
    d.pick("Indices", "VPREX5")
    d.click("Change…")
    d.choose("Setting of a market", "Market facts of a market: tick size")
    d.fill("Root", "hg")
    d.click("Add the setting")
    d.fill("Market facts of HG: tick size", "0.05")
    d.set_date("Base date", "2025-09-01")
    d.click("Save")
    changed = indices.get(office.ws, "VPREX5").parameters
    assert (changed.facts["HG"].tick_size, changed.base_date) == (0.05, day("2025-09-01"))
