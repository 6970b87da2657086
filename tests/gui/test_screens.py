import os
import time

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMessageBox,
    QTabWidget,
    QTreeWidget,
)

from console import progress
from console.gui.shell import SCREENS
from console.gui.widgets.table import TableView
from console.operations.audit import trail
from console.operations.in_force import indices
from tests.support import PASSWORD

CONTROLS = (QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit)


def visit_all(d):
    for name in SCREENS:
        d.go(name)
        for tabs in d.visible(QTabWidget)[:1]:
            for at in reversed(range(tabs.count())):
                tabs.setCurrentIndex(at)
                d.settle()
        d.window.grab()
        assert d.window.minimumSizeHint().width() <= 1366, name
        assert "✕" not in d.text(), name
        assert all(label.textFormat() == Qt.TextFormat.PlainText for label in d.visible(QLabel))
        for control in (c for kind in CONTROLS for c in d.visible(kind)):
            inner = isinstance(control, QHeaderView) or isinstance(control.parent(), CONTROLS)
            assert inner or control.accessibleName(), (name, control)


def test_every_screen_of_an_empty_workspace(d, tmp_path):
    d.window.open(tmp_path / "new.db", create=True)
    d.settle()
    visit_all(d)


def test_every_screen_of_the_demo_in_the_dark(at_demo):
    at_demo.menu("Dark colours")
    visit_all(at_demo)
    assert "synthetic" in at_demo.text()


def test_a_file_that_is_no_workspace_is_refused(d, office):
    d.window.open(office.file("date,EEM"))
    d.settle()
    assert "not an Index Console workspace" in d.text()


def test_an_ambiguous_file_gets_a_question_and_tomorrows_gets_none(at_signed, signed):
    d, content = at_signed, "Gold\nTime,Open,Latest\n{}/02/2018,61.2,61.9\n"
    d.drop([signed.file(content.format("01"), "download_20180201.csv")])
    assert "“Series”" in d.text()
    assert not d.button("Import").isEnabled()
    d.fill("Series", "GLD")
    assert "“Date order”" in d.text()
    d.choose("Date order", "Day first")
    assert d.rows("As read")[0][:3] == ["GLD", "2018-02-01", "61.9"]
    d.click("Import")
    d.drop([signed.file(content.format("05"), "download_20180205.csv")])
    d.click("Import")
    assert signed.stored("closes") == ["2018-02-01,GLD,61.9", "2018-02-05,GLD,61.9"]


def test_cells_pasted_from_excel(at_signed, signed):
    QApplication.clipboard().setText("Date\tVGH18\r\n21.12.2017\t3.560,5\r\n")
    at_signed.menu("Import from the clipboard")
    at_signed.click("Import")
    assert signed.stored("settlements")[-1] == "2017-12-21,VGH2018,3560.5"


def test_a_table_sorts_filters_copies_and_saves(at_signed, tmp_path):
    d = at_signed
    d.go("Inputs")
    d.tab("All values")
    table = d.find(TableView, "Values")
    table.sortByColumn(2, Qt.SortOrder.AscendingOrder)
    d.fill("Filter values", "2017-12-1")
    assert [row[2] for row in d.rows("Values")] == ["3500", "3510", "3520", "3530", "3540"]
    d.pick("Values", "3510")
    QTest.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    d.settle()
    assert QApplication.clipboard().text() == "date\tseries\tvalue\n2017-12-14\tVGH2018\t3510\n"
    d.menu("Save table as…")
    d.name_file(tmp_path / "values.csv")
    assert len((tmp_path / "values.csv").read_text().splitlines()) == 6


@pytest.fixture(params=["Pacific/Honolulu", "Pacific/Auckland"])
def far_away(request, monkeypatch):
    if os.name == "nt":
        pytest.skip("Windows cannot change a process's time zone")
    with monkeypatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("far_away")
def test_clicking_a_day_of_a_chart_explains_it_in_any_time_zone(at_signed, tmp_path):
    d = at_signed
    d.go("Charts")
    d.click("Save PNG…")
    d.name_file(tmp_path / "chart.png")
    assert QImage(str(tmp_path / "chart.png")).width() > 600
    plot = d.screen.plot
    line = plot.plots[0].items[0].lines[0]
    x, y = line.x[2], line.y[2]
    assert plot.plots[-1].getAxis("bottom").tickStrings([x], 1, 1) == ["15 Dec 2017"]
    place = plot.view.mapFromScene(plot.plots[0].getViewBox().mapViewToScene(QPointF(x, y)))
    QTest.mouseClick(plot.view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    d.settle()
    tree = d.find(QTreeWidget, "Explanation")
    assert tree.topLevelItem(0).text(0) == "SOF1VGS0 on 2017-12-15"
    assert tree.findItems(
        "file1.csv, row 4", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive, 3
    )


def test_a_what_if_is_compared_with_the_published_levels(at_signed):
    d = at_signed
    d.go("Runs")
    d.click("New run…")
    d.fill("What if", "VGH18@2017-12-20=3585.5")
    d.click("Run")
    assert not d.button("Submit…").isEnabled()
    d.click("Compare")
    assert d.rows("Causes") == [
        ["Settlements: VGH2018 on 2017-12-20, 3550 against 3585.5", "99.99"]
    ]


def test_a_new_index_from_an_existing_one(at_signed, signed):
    d = at_signed
    d.go("Indices")
    d.click("New from this…")
    d.fill("Id", "MINE")
    d.fill("Name", "Mine")
    d.fill("More settings", "parameters.roll_interval=0.5")
    d.click("Create")
    assert "roll_interval" in d.text()
    d.fill("More settings", "parameters.roll_interval=4")
    d.click("Create")
    assert indices.get(signed.ws, "MINE").parameters.roll_interval == 4


def test_a_disruption_is_recorded_and_ended(at_signed, signed):
    d = at_signed
    d.go("Disruptions")
    d.click("Record…")
    d.fill("Component", "VG")
    d.fill("Description", "Eurex halted trading")
    d.click("Record")
    d.click("Suspend…")
    d.fill("Reason", "No settlement")
    d.click("Request")
    d.switch_to("approver", PASSWORD)
    d.go("Approvals")
    d.approve(PASSWORD)
    d.go("Disruptions")
    assert d.rows("Disruptions")[0][3:7] == ["2017-12-21", "2017-12-21", "ended", "suspension"]


def test_a_backup_is_restored_from_the_window(at_signed, signed, tmp_path):
    d = at_signed
    d.menu("Back up…")
    d.name_file(tmp_path / "backup.db")
    signed.prices({21: 3560})
    d.switch_to("admin", PASSWORD)
    d.menu("Restore a backup…")
    d.name_file(tmp_path / "backup.db")
    d.click("Restore")
    d.sign_in("operator", PASSWORD)
    assert (len(signed.stored("settlements")), trail.verify(signed.ws)) == (6, [])


def test_it_refreshes_when_another_process_writes(at_signed, signed, qtbot):
    assert at_signed.rows("Indices")[0][4].startswith("Waiting")
    signed.prices({21: 3560})
    qtbot.waitUntil(
        lambda: at_signed.rows("Indices")[0][4].startswith("To calculate"), timeout=30_000
    )


def test_long_work_shows_progress_and_can_be_cancelled(at_signed, qtbot):
    def endless(_session):
        for _ in range(6000):
            progress.report("Counting", 0.5)
            time.sleep(0.01)

    at_signed.window.desk.act(endless, print)
    qtbot.waitUntil(lambda: "Counting…" in at_signed.text(), timeout=30_000)
    at_signed.click("Cancel")
    assert "Cancelled. Nothing was changed." in at_signed.text()


def test_a_fault_of_ours_gives_a_dialog_and_a_log(at_signed, tmp_path):
    at_signed.window.desk.act(lambda _: 1 / 0, print)
    at_signed.settle()
    assert "unexpected error" in at_signed.window.findChild(QMessageBox).text()
    at_signed.top.accept()
    assert "ZeroDivisionError" in next(tmp_path.rglob("*.log")).read_text()
