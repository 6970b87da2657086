import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
)

from console.gui.widgets.table import TableView


@pytest.fixture
def filtered(at_signed):
    """The stored prices of the 13th to the 19th, lowest first."""
    d = at_signed
    d.go("Inputs")
    d.tab("All values")
    table = d.find(TableView, "Values")
    table.sortByColumn(table.rows.table.columns.index("value"), Qt.SortOrder.AscendingOrder)
    d.fill("Filter values", "2017-12-1")
    return d


def test_a_table_sorts_and_filters(filtered):
    assert filtered.column("Values", "value") == ["3500", "3510", "3520", "3530", "3540"]


def test_the_selected_row_is_copied_under_its_header(filtered):
    filtered.pick("Values", "3510")
    QTest.keyClick(
        filtered.find(TableView, "Values"), Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier
    )
    filtered.settle()
    *lines, end = QApplication.clipboard().text().split("\n")
    (row,) = csv.DictReader(lines, delimiter="\t")
    assert (row["date"], row["series"], row["value"], end) == ("2017-12-14", "VGH2018", "3510", "")
    assert row == filtered.records("Values")[1]


def test_the_header_of_the_stored_values(filtered):
    assert list(filtered.records("Values")[0]) == ["date", "series", "value"]


def test_all_the_rows_that_are_shown_are_saved(filtered, tmp_path):
    filtered.pick("Values", "3510")
    filtered.menu("Save table as…")
    filtered.name_file(tmp_path / "values.csv")
    assert len((tmp_path / "values.csv").read_text().splitlines()) == 6
