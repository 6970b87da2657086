"""A chart of dated values, with a crosshair."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtWidgets import QWidget

from console.calculation.inputs import Numbers, Series
from console.gui import theme
from console.gui.widgets.controls import column
from console.market.calendars import Days, to_days

_EPOCH = date(1970, 1, 1)
_DAY = 86_400


def _seconds(days: Days) -> Numbers:
    return days.astype(np.float64) * _DAY


class Plot(QWidget):
    hovered = Signal(object)  # The day under the pointer.
    clicked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        # Pinned to UTC, or else the dates would shift with the time zone.
        self.view = pg.PlotWidget(axisItems={"bottom": pg.DateAxisItem(utcOffset=0)})
        self.view.setAccessibleName("Chart")
        self.setLayout(column(self.view))
        self._plot = self.view.getPlotItem()
        self._plot.setMenuEnabled(False)
        self._plot.hideButtons()
        self._plot.showGrid(x=True, y=True, alpha=0.12)
        self._plot.setMouseEnabled(x=True, y=False)
        self._plot.setAutoVisible(y=True)
        self._plot.setContentsMargins(8, 12, 16, 8)
        self._legend = self._plot.addLegend(offset=(12, 8))
        self._cursor = pg.InfiniteLine()
        self.series = Series(to_days([]), np.array([]))
        self.view.scene().sigMouseMoved.connect(self._moved)
        self.view.scene().sigMouseClicked.connect(self._clicked)

    def draw(self, name: str, series: Series, approved: Series | None, live: date | None) -> None:
        self._plot.clear()
        self.series = series
        self.view.setBackground(theme.colour("surface"))
        self._legend.setLabelTextColor(theme.colour("text"))
        for side in ("left", "bottom"):
            self._plot.getAxis(side).setPen(theme.colour("edge"))
            self._plot.getAxis(side).setTextPen(theme.colour("muted"))
        if not len(series.days):
            return
        x = _seconds(series.days)
        if live and np.datetime64(live) > series.days[0]:
            self._shade(x[0], min(_seconds(to_days([live]))[0], x[-1]))
        self._line(series, "accent" if approved is None else "warn", name)
        if approved is not None and len(approved.days):
            self._line(approved, "accent", "Approved")
        self._cursor = pg.InfiniteLine(x[-1], pen=pg.mkPen(theme.colour("muted")))
        self._cursor.hide()
        self._plot.addItem(self._cursor, ignoreBounds=True)
        self.show_last(None)

    def _line(self, series: Series, tone: str, name: str) -> None:
        pen = pg.mkPen(theme.colour(tone), width=1)
        self._plot.plot(_seconds(series.days), series.values, pen=pen, name=name, antialias=True)

    def _shade(self, start: float, end: float) -> None:
        wash = theme.colour("muted")
        wash.setAlpha(24)
        region = pg.LinearRegionItem((start, end), brush=wash, pen=pg.mkPen(None), movable=False)
        region.setZValue(-10)
        self._plot.addItem(region, ignoreBounds=True)

    def mark(self, name: str, days: Sequence[date], symbol: str, tone: str, size: int) -> None:
        if days and len(self.series.days):
            at = to_days(sorted(set(days)))
            marks = pg.ScatterPlotItem(
                _seconds(at), np.nan_to_num(self.series.latest(at).values, nan=self.series.values[0]),
                symbol=symbol, size=size, pen=None, brush=theme.colour(tone), name=name,
            )  # fmt: skip
            self._plot.addItem(marks)

    def show_last(self, days: int | None) -> None:
        if len(self.series.days):
            first, last = _seconds(self.series.days[[0, -1]])
            start = first if days is None else max(first, last - days * _DAY)
            self._plot.setXRange(min(start, last - _DAY), last, padding=0.015)
            self._plot.enableAutoRange(axis="y")

    def _nearest(self, position: QPointF) -> date | None:
        box = self._plot.getViewBox()
        if not len(self.series.days) or not box.sceneBoundingRect().contains(position):
            return None
        x = _seconds(self.series.days)
        nearest = x[np.abs(x - box.mapSceneToView(position).x()).argmin()]
        self._cursor.setPos(nearest)
        self._cursor.show()
        return _EPOCH + timedelta(seconds=nearest)

    def _moved(self, position: QPointF) -> None:
        if day := self._nearest(position):
            self.hovered.emit(day)

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (day := self._nearest(event.scenePos())):
            self.clicked.emit(day)
