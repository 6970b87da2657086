"""A report table as a Qt model that sorts and filters."""

import re
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from console.gui import theme
from console.gui.widgets.controls import tooltip
from console.tables import Cell, Table, as_text

Index = QModelIndex | QPersistentModelIndex

_ROLE = Qt.ItemDataRole
_ROOT = QModelIndex()
_TIMESTAMP = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)Z")
_STATE_COLUMNS = ("status", "severity", "state")
_TONES = {
    "good": ("approved", "final", "complete", "active", "acknowledged"),
    "warn": ("warning", "open", "scenario", "estimated", "restated", "indicative"),
    "bad": ("blocking", "blocked", "rejected", "outdated", "differs from published"),
    "info": ("waiting",),
}
_TONE_OF = {word: tone for tone, words in _TONES.items() for word in words}
_HEADINGS = {"id": "No.", "sha256": "SHA-256"}


def displayed(cell: Cell) -> str:
    text = as_text(cell)
    return _TIMESTAMP.sub(r"\1 \2 UTC", text) if isinstance(cell, str | datetime) else text


def _heading(column: str) -> str:
    text = _HEADINGS.get(column) or column.replace("_pct", " %").replace("_", " ")
    return text[:1].upper() + text[1:]


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Decimal)


def _sort_key(cell: Cell) -> tuple[bool, Any]:
    return (False, cell) if _is_number(cell) else (True, as_text(cell).casefold())


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.table = Table((), ())
        self.order: Sequence[int] = ()  # The table's rows, as shown.
        self._words: list[str] = []
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)

    def set_table(self, table: Table) -> None:
        self.beginResetModel()
        self.table = table
        rows, (column, direction) = table.rows, self._sorting
        self.order = range(len(rows))
        if self._words:
            texts = (" ".join(map(displayed, row)).casefold() for row in rows)
            self.order = [at for at, t in enumerate(texts) if all(w in t for w in self._words)]
        if 0 <= column < len(table.columns):
            self.order = sorted(
                self.order,
                key=lambda at: _sort_key(rows[at][column]),
                reverse=direction == Qt.SortOrder.DescendingOrder,
            )
        self.endResetModel()

    def set_filter(self, text: str) -> None:
        self._words = text.casefold().split()
        self.set_table(self.table)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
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
                return self._alignment(any(_is_number(r[section]) for r in self.table.rows[:30]))
        return None

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        cell = self.table.rows[self.order[index.row()]][index.column()]
        if role == _ROLE.DisplayRole:
            return displayed(cell)
        if role == _ROLE.TextAlignmentRole:
            return self._alignment(_is_number(cell))
        if role == _ROLE.ToolTipRole:
            return tooltip(displayed(cell)) if isinstance(cell, str) and len(cell) > 24 else None
        tone = self.table.columns[index.column()] in _STATE_COLUMNS and _TONE_OF.get(str(cell))
        return theme.colour(tone) if tone else None

    @staticmethod
    def _alignment(number: bool) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if number else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


_ANSWERED = frozenset(
    map(int, (_ROLE.DisplayRole, _ROLE.TextAlignmentRole, _ROLE.ToolTipRole, _ROLE.ForegroundRole))
)
