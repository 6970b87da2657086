"""Inputs: each series with every value it has had, and the files they came from."""

from PySide6.QtWidgets import QTabWidget

from console.calculation.inputs import SeriesKey
from console.gui.desk import Desk
from console.gui.dialogs.importing import choose_and_import
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import STRETCH, Choice, button, column, label, panel, row, split
from console.gui.widgets.table import TableView
from console.importing.layouts import LAYOUTS
from console.operations import inputs
from console.tables import Table


class InputsScreen(Screen):
    title = "Inputs"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.kind = Choice("Kind", list(LAYOUTS))
        self.series = TableView("Series", "Nothing of this kind is imported yet.", many=False)
        self.values = TableView("Values", "Choose a series.", wide="source")
        self.batches = TableView("Imports", "No file is imported yet.", wide="source")
        self._heading = label("", "heading")
        self._import = button("Import…", lambda: choose_and_import(self, desk), "primary")
        left = column(row(self.kind, STRETCH, self.series.filter_box()), self.series)
        right = column(row(self._heading, STRETCH, self.values.filter_box()), self.values)
        tabs = QTabWidget()
        tabs.addTab(split("inputs", panel(left), panel(right), 38, across=True), "Series")
        tabs.addTab(self.batches, "Imports")
        self.arrange([], [self._import], tabs, grow=tabs)
        self.kind.activated.connect(self.refresh)
        self.series.picked.connect(self._read_values)

    def refresh(self) -> None:
        kind = self.kind.currentText()
        self._import.setEnabled(self.desk.may("operator"))
        self.desk.read(self, lambda ws: inputs.series(ws, kind), self._show_series)
        self.desk.read(self, inputs.batches, self.batches.show_table, "batches")

    def _show_series(self, found: tuple[Table, list[SeriesKey]]) -> None:
        self.series.show_table(*found)
        self.series.select_first()

    def _read_values(self) -> None:
        key = self.series.current()
        self._heading.setText(str(key or ""))
        self.desk.read(
            self,
            lambda ws: inputs.history(ws, key) if key else Table((), ()),
            self.values.show_table,
            "values",
        )
