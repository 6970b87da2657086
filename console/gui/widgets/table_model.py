"""A table as a Qt model that sorts and filters."""

import re
from datetime import datetime
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from console.calculation.model.inputs import Integers
from console.gui import theme
from console.gui.desk import desk_of
from console.gui.widgets.controls import tooltip
from console.gui.widgets.ordering import is_number, ordered
from console.tables import Cell, Table, as_text

Index = QModelIndex | QPersistentModelIndex

_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()
_TIMESTAMP = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)Z")
_STATE_COLUMNS = ("status", "severity", "state", "flags")
_TONES = {
    "good": ("approved", "final", "complete", "active", "acknowledged", "ended"),
    "warn": ("warning", "open", "scenario", "estimated", "restated", "indicative", "estimate"),
    "bad": (
        *("blocking", "blocked", "rejected", "outdated", "withdrawn", "cancelled"),
        *("differs from published", "under review"),
    ),
    "info": ("waiting",),
}
_TONE_OF = {word: tone for tone, words in _TONES.items() for word in words}
_HEADINGS = {"id": "No.", "sha256": "SHA-256", "vwap": "VWAP"}
_HEADINGS |= {"materiality_bp": "Limit bp", "window_days": "Window", "age_days": "Age"}
_WORD_COLUMNS = ("rule", "kind", "action")
_QUICK_ROWS = 3000  # A longer table is sorted and filtered on the worker's thread.


def displayed(cell: Cell) -> str:
    text = as_text(cell)
    return _TIMESTAMP.sub(r"\1 \2 UTC", text) if isinstance(cell, str | datetime) else text


def _heading(column: str) -> str:
    text = _HEADINGS.get(column) or column.replace("_pct", " %").replace("_", " ")
    return text[:1].upper() + text[1:]


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = Table((), ())
        self.order: Integers = np.arange(0)  # The table's rows, as shown.
        self._words: list[str] = []
        self._sorted_by: int | None = None
        self._descending = False

    def set_table(self, table: Table) -> None:
        column = self._sorted_by if self._sorted_by in range(len(table.columns)) else None
        desk = desk_of(self)
        arrange = partial(ordered, table.rows, self._words, column, descending=self._descending)
        if desk:
            desk.worker.drop(self)
        if not self._words and column is None:
            self._show(table, np.arange(len(table.rows)))
        elif len(table.rows) <= _QUICK_ROWS or desk is None:
            self._show(table, arrange())
        else:
            if table is not self.table:
                self._show(table, np.arange(0))
            desk.worker.start(self, arrange, partial(self._show, table), desk.complain, "order")

    def _show(self, table: Table, order: Integers) -> None:
        self.beginResetModel()
        self.table, self.order = table, order
        self.endResetModel()

    def set_filter(self, text: str) -> None:
        self._words = text.casefold().split()
        self.set_table(self.table)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by = column if column >= 0 else None  # Qt says -1 for no column.
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.set_table(self.table)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.table.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.table.columns):
            if role == _ROLE.DisplayRole:
                return _heading(self.table.columns[section])
            if role == _ROLE.TextAlignmentRole:
                return self._alignment(any(is_number(r[section]) for r in self.table.rows[:30]))
        return None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        cell = self.table.rows[int(self.order[index.row()])][index.column()]
        column = self.table.columns[index.column()]
        if role == _ROLE.DisplayRole:
            return displayed(cell).replace("_", " ") if column in _WORD_COLUMNS else displayed(cell)
        if role == _ROLE.TextAlignmentRole:
            return self._alignment(is_number(cell))
        if role == _ROLE.ToolTipRole:
            return tooltip(displayed(cell)) if isinstance(cell, str) and len(cell) > 24 else None
        tone = column in _STATE_COLUMNS and _TONE_OF.get(str(cell).rpartition(", ")[2])
        return theme.colour(tone) if tone else None

    @staticmethod
    def _alignment(number: bool) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if number else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


_ANSWERED = frozenset(
    map(int, (_ROLE.DisplayRole, _ROLE.TextAlignmentRole, _ROLE.ToolTipRole, _ROLE.ForegroundRole))
)
