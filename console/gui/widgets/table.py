"""The table that every screen uses: sortable, filterable, and copying to Excel."""

import io
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QTableView

from console.gui import theme
from console.gui.widgets.controls import line
from console.gui.widgets.table_model import TableModel, displayed
from console.reports.delimited import write_csv
from console.tables import Table

_WIDEST = 420
_SELECT = QItemSelectionModel.SelectionFlag


class TableView(QTableView):
    picked = Signal()  # The selection changed.
    opened = Signal()  # A row was double-clicked, or Enter was pressed on it.

    def __init__(self, name: str, empty: str = "", *, wide: str = "", many: bool = True) -> None:
        """`empty` is shown when there are no rows; the `wide` column takes the spare room."""
        super().__init__()
        self.empty, self._wide = empty, wide
        self._items: Sequence[Any] = ()
        self._quiet = False
        self.rows = TableModel(self)
        self.setModel(self.rows)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        modes = QTableView.SelectionMode
        self.setSelectionMode(modes.ExtendedSelection if many else modes.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.selectionModel().selectionChanged.connect(self._announce)
        self.rows.modelReset.connect(self._announce)
        self.doubleClicked.connect(self.opened)

    def _announce(self) -> None:
        if not self._quiet:
            self.picked.emit()

    def show_table(self, table: Table, items: Sequence[Any] | None = None) -> None:
        """`items` are what the rows stand for. Rows stay selected by their first cell."""
        kept = {self.rows.table.rows[at][0] for at in self._selected_rows()}
        self._quiet = True
        self._items = table.rows if items is None else items
        self.rows.set_table(table)
        if kept:
            self._select([n for n, at in enumerate(self.rows.order) if table.rows[at][0] in kept])
        self._quiet = False
        self._fit_columns()
        self.picked.emit()

    def _fit_columns(self) -> None:
        table, metrics = self.rows.table, self.fontMetrics()
        sample = [*table.rows[:40], *table.rows[-40:]]
        for at in range(len(table.columns)):
            texts = {displayed(row[at])[:90] for row in sample}
            width = max(map(metrics.horizontalAdvance, texts), default=0) + 26
            heading = self.horizontalHeader().sectionSizeFromContents(at).width()
            self.setColumnWidth(at, min(max(width, heading), _WIDEST))
        self._give_spare_room()

    def _give_spare_room(self) -> None:
        if self._wide in (columns := self.rows.table.columns):
            at = columns.index(self._wide)
            others = self.horizontalHeader().length() - self.columnWidth(at)
            self.setColumnWidth(at, max(self.viewport().width() - others, 180))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._give_spare_room()

    def _selected_rows(self) -> list[int]:
        ranges = self.selectionModel().selection().toList()
        shown = sorted({n for span in ranges for n in range(span.top(), span.bottom() + 1)})
        return [self.rows.order[n] for n in shown]

    def selected(self) -> list[Any]:
        return [self._items[at] for at in self._selected_rows()]

    def current(self) -> Any:
        """The first selected item, or None."""
        return next(iter(self.selected()), None)

    def item_at(self, shown: int) -> Any:
        return self._items[self.rows.order[shown]]

    def shown_items(self) -> list[Any]:
        return [self._items[at] for at in self.rows.order]

    def select(self, items: Sequence[Any]) -> None:
        shown = [n for n, item in enumerate(self.shown_items()) if item in items]
        self._select(shown)
        if shown:
            self.scrollTo(self.rows.index(shown[0], 0))

    def select_first(self) -> None:
        if self.rows.rowCount() and not self.selectionModel().hasSelection():
            self._select([0])

    def _select(self, shown: list[int]) -> None:
        selection = QItemSelection()
        for n in shown:
            selection.select(self.rows.index(n, 0), self.rows.index(n, 0))
        if shown:
            self.selectionModel().setCurrentIndex(self.rows.index(shown[0], 0), _SELECT.NoUpdate)
        self.selectionModel().select(selection, _SELECT.ClearAndSelect | _SELECT.Rows)

    def filter_box(self) -> QLineEdit:
        box = line(f"Filter {self.accessibleName().lower()}", "Filter")
        box.setObjectName("filter")
        box.setClearButtonEnabled(True)
        box.setMaximumWidth(240)
        box.textChanged.connect(self.rows.set_filter)
        return box

    def copy(self) -> None:
        table, text = self.rows.table, io.StringIO()
        chosen = self._selected_rows() or self.rows.order
        write_csv(text, [table.columns, *(table.rows[at] for at in chosen)], "\t")
        QApplication.clipboard().setText(text.getvalue())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.selected():
            self.opened.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colour("muted"))
                painter.drawText(
                    self.viewport().rect().adjusted(24, 0, -24, 0),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    "Nothing matches the filter." if self.rows.table.rows else self.empty,
                )
