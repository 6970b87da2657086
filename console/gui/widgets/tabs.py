"""Several tables, a tab each."""

from collections.abc import Mapping

from PySide6.QtWidgets import QTabWidget

from console.gui.widgets.table import TableView
from console.tables import Table

_PROSE = ("message", "problem")


class TableTabs(QTabWidget):
    def show_tables(self, tables: Mapping[str, Table]) -> None:
        current = self.currentWidget()
        was = current.accessibleName() if current else ""
        while old := self.widget(0):
            self.removeTab(0)
            old.deleteLater()
        for name, table in tables.items():
            view = TableView(name, wide=next((c for c in table.columns if c in _PROSE), ""))
            view.show_table(table)
            self.addTab(view, f"{name.replace('&', '&&')} ({len(table.rows):,})")
            if name == was:
                self.setCurrentWidget(view)
