"""Deciding corrections in the window."""

from datetime import timedelta

import pytest
from PySide6.QtCore import QTime
from PySide6.QtWidgets import QCheckBox, QTimeEdit

from console.operations.access import clock
from tests.operations.rolling import NEW, Rolling, march
from tests.support import PASSWORD


@pytest.fixture
def desk(office):
    desk = Rolling(office.ws, office.folder)
    desk.start()
    return desk


@pytest.fixture
def corrected(desk, at_office):
    desk.settle(old={8: 1010.05, 12: 1039})
    at_office.go("Corrections")
    return at_office


def request_and_approve(d):
    d.fill("Reason", "The vendor's notice")
    d.click("Request")
    d.switch_to("approver", PASSWORD)
    d.go("Approvals")
    d.approve(PASSWORD)
    d.go("Corrections")


def test_each_correction_has_a_row(corrected):
    assert corrected.column("Corrections", "largest_bp") == ["0.50", "87.38"]


def test_a_correction_that_is_unticked_is_declined(corrected, desk):
    corrected.click("Restate…")
    corrected.click(next(x.text() for x in corrected.visible(QCheckBox) if "03-08" in x.text()))
    request_and_approve(corrected)
    assert (desk.level(8), desk.level(12)) == ("1010.00", "1039.00")
    assert corrected.rows("Corrections") == []


def test_a_decline_is_reversed_from_the_decisions(corrected, desk):
    desk.decide(decline=True)
    corrected.menu("Refresh")
    corrected.tab("Decisions")
    corrected.click("Restate after all…")
    request_and_approve(corrected)
    assert (desk.level(8), desk.level(12)) == ("1010.05", "1039.00")


def test_an_estimate_that_came_true_is_confirmed(desk, at_office):
    desk.settle(old={14: 1050}, new={15: 1010})
    desk.estimate(NEW, 14, 1000)
    desk.sign_off()
    desk.settle(new={14: 1000})
    at_office.go("Corrections")
    at_office.click("Confirm…")
    request_and_approve(at_office)
    assert desk.exported()[march(15)]["status"] == "final"


def test_the_import_preview_says_which_approved_levels_it_touches(desk, at_office):
    at_office.drop([desk.file("date,contract,settlement\n2018-03-12,VGH2018,1039")])
    assert "It touches approved levels of SOF1VGS0" in at_office.text()
    at_office.click("Import")
    assert "under review" in at_office.text()


def test_an_export_is_as_of_a_time_of_day(desk, at_office, tmp_path):
    at_office.menu("Export approved levels…")
    at_office.click("The latest")
    at_office.set_date("As published on", str(clock.now().date()))
    before = clock.now() - timedelta(seconds=1)
    at_office.find(QTimeEdit, "As published at").setTime(
        QTime(before.hour, before.minute, before.second)
    )
    at_office.click("Save as…")
    at_office.name_file(tmp_path / "then.csv")
    assert "Wrote 0 approved levels" in at_office.text()
