"""What a request would do: its notes above its tables."""

from collections.abc import Mapping, Sequence

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from console.gui.widgets.controls import column, label, set_role
from console.gui.widgets.table import TableView
from console.gui.widgets.table_model import displayed
from console.gui.widgets.tabs import TableTabs
from console.tables import Cell, Table

_TALLEST = 120


class ReviewView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.notes, self.tabs = label("", "warn", wrap=True), TableTabs()
        self.notes.setAccessibleName("Notes")
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setAccessibleName("Notes")
        self._scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        self._scroll.setWidget(self.notes)
        self.setLayout(column(self._scroll, self.tabs, grow=self.tabs))
        self._scroll.hide()

    def show_review(
        self, notes: Sequence[str], tables: Mapping[str, Table], tone: str = "warn"
    ) -> None:
        shown = [displayed(note) for note in notes[:200]]
        self.notes.setText(
            "\n".join(f"•  {note}" for note in shown) if len(shown) > 1 else "".join(shown)
        )
        set_role(self.notes, tone)
        self._scroll.setVisible(bool(notes))
        self._fit()
        self.tabs.show_tables(tables)

    def chosen_row(self) -> dict[str, Cell]:
        """Of the table in front, by column. Empty if none is selected."""
        view = self.tabs.currentWidget()
        if not isinstance(view, TableView) or view.current() is None:
            return {}
        return dict(zip(view.rows.table.columns, view.current(), strict=True))

    def _fit(self) -> None:
        self._scroll.setFixedHeight(min(max(self.notes.heightForWidth(self.width()), 0), _TALLEST))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()
