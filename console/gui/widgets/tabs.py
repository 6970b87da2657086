"""Several tables, a tab each."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from console.gui.widgets.settings import readable
from console.gui.widgets.table import TableView
from console.tables import Table

_PROSE = ("message", "problem", "description", "cause", "reason", "source", "file", "marks", "help")


class TableTabs(QTabWidget):
    opened = Signal()  # A row of the table in front.

    def __init__(self, first: QWidget | None = None, title: str = "") -> None:
        """`first` is a tab that stays."""
        super().__init__()
        self._kept = int(first is not None)
        self.setAccessibleName("Details")
        if first is not None:
            self.addTab(first, title)

    def show_tables(self, tables: Mapping[str, Table]) -> None:
        current = self.currentWidget()
        was = current.accessibleName() if current else ""
        while old := self.widget(self._kept):
            self.removeTab(self._kept)
            old.deleteLater()
        for name, table in tables.items():
            view = TableView(name, wide=next((c for c in table.columns if c in _PROSE), ""))
            view.show_table(readable(table))
            view.opened.connect(self.opened)
            self.addTab(view, f"{name.replace('&', '&&')} ({len(table.rows):,})")
            if name == was:
                self.setCurrentWidget(view)
