"""A table with a time line for each series, on which its gaps show."""

from typing import Any

import numpy as np
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from console.gui import theme
from console.gui.widgets.table import TableView
from console.gui.widgets.table_model import Index
from console.operations.inputs.stored_inputs import Coverage, coverage_table
from console.tables import Table

_LINE = "time_line"


class CoverageView(TableView):
    def __init__(self) -> None:
        super().__init__(
            "Coverage",
            "Coverage is shown for the kinds that come daily, once imported.",
            wide=_LINE,
            many=False,
        )
        self.span = (0, 1)
        self.setItemDelegateForColumn(len(coverage_table([]).columns), _TimeLine(self))

    def show_coverage(self, found: list[Coverage]) -> None:
        ends = [day for own in found for day in own.present[[0, -1]].astype(np.int64).tolist()]
        self.span = (min(ends, default=0), max(ends, default=0) + 1)
        table = coverage_table(found)
        self.show_table(Table((*table.columns, _LINE), [(*row, None) for row in table.rows]), found)


class _TimeLine(QStyledItemDelegate):
    def __init__(self, view: CoverageView) -> None:
        super().__init__(view)
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        style: Any = option
        area, coverage = style.rect.adjusted(8, 4, -10, -4), self._view.item_at(index.row())
        first, last = self._view.span

        def places(days: Any) -> list[int]:
            shares = (days.astype(np.int64) - first) / (last - first)
            return sorted(set((area.left() + shares * area.width()).astype(int).tolist()))

        ends = places(coverage.present[[0, -1]])
        painter.fillRect(
            ends[0], area.center().y() - 2, ends[-1] - ends[0] + 1, 5, theme.colour("accent")
        )
        for x in places(coverage.missing):  # Taller than the line, so that it shows without colour.
            painter.fillRect(x, area.top(), 2, area.height(), theme.colour("bad"))
