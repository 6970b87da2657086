"""Panes of dated values that pan together, with a crosshair."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QWidget

from console.calculation.model.inputs import Numbers, Series
from console.gui import theme
from console.gui.widgets.axes import EPOCH, DayAxis, ValueAxis
from console.gui.widgets.controls import column, label
from console.gui.widgets.lines import Line, Lines
from console.market.calendars import Days, to_days

_AXIS_WIDTH = 52
# More marks of one kind in view than this would bury the curve, so they shrink.
_CROWD, _CROWDED_SIZE = 60, 4


class Curve(NamedTuple):
    name: str
    series: Series
    colour: QColor
    dashed: bool = False


class Marks(NamedTuple):
    """On the first curve, unless they have values of their own."""

    name: str
    days: Sequence[date]
    symbol: str
    tone: str
    size: int
    own: Series | None = None


@dataclass
class Pane:
    title: str
    curves: list[Curve]
    marks: list[Marks] = field(default_factory=list)
    target: float | None = None
    logarithmic: bool = False
    headroom: bool = False  # For a small chart, whose key would cover its curves.


class _Key(pg.ItemSample):  # type: ignore[misc]
    def mouseClickEvent(self, event: Any) -> None:
        """pyqtgraph's would cross the key out, and leave the curve."""
        event.accept()


def _numbered(days: Days) -> Numbers:
    return days.astype(np.float64)


class Plot(QWidget):
    hovered = Signal(object)  # The day under the crosshair.
    clicked = Signal(object)

    def __init__(self, empty: str) -> None:
        super().__init__()
        self.view, self._empty = pg.GraphicsLayoutWidget(), label(empty, "muted")
        self.view.setAccessibleName("Chart")
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Chart. Arrow keys move by a day, and Enter explains it")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self.view, self._empty))
        self.plots: list[Any] = []
        self._cursors: list[Any] = []
        self._x, self._at = np.array([]), -1
        self.view.scene().sigMouseMoved.connect(self._moved)
        self.view.scene().sigMouseClicked.connect(self._clicked)
        self.draw([])

    def draw(
        self, panes: Sequence[Pane], shaded_before: date | None = None, caption: str = ""
    ) -> None:
        panes = [pane for pane in panes if any(len(curve.series.days) for curve in pane.curves)]
        was = self.plots[0].viewRange()[0] if self.plots else None
        whole = len(self._x) and was and was[0] <= self._x[0]
        self.view.ci.clear()
        self.plots, self._cursors = [], []
        self.view.setVisible(bool(panes))
        self._empty.setVisible(not panes)
        self.view.setBackground(theme.colour("surface"))
        days = (curve.series.days for pane in panes[:1] for curve in pane.curves)
        self._x = _numbered(np.unique(np.concatenate([to_days([]), *days])))
        for at, pane in enumerate(panes):
            self._add(pane, at, is_last=pane is panes[-1])
            if shaded_before and (end := _numbered(to_days([shaded_before]))[0]) > self._x[0]:
                self._shade(self.plots[-1], min(end, self._x[-1]))
        if panes and caption:
            self.view.addLabel(
                caption, row=len(panes), col=0, justify="right", color=theme.colour("muted")
            )
        if panes and was and not whole and was[0] < self._x[-1] and was[1] > self._x[0]:
            self.plots[0].setXRange(*was, padding=0)
        else:
            self.show_last(None)

    def _add(self, pane: Pane, at: int, *, is_last: bool) -> None:
        axes: dict[str, Any] = {"bottom": DayAxis("bottom"), "left": ValueAxis("left")}
        plot = self.view.addPlot(row=at, col=0, axisItems=axes, enableMenu=False)
        self.view.ci.layout.setRowStretchFactor(at, 1 if at else 3)
        plot.hideButtons()
        plot.setMouseEnabled(x=True, y=False)
        plot.setAutoVisible(y=True)
        if pane.headroom:
            plot.getViewBox().setDefaultPadding(0.2)
        plot.setLimits(xMin=self._x[0] - 400, xMax=self._x[-1] + 400, minXRange=4)
        for axis in axes.values():
            axis.setPen(theme.colour("edge"))
            axis.setTextPen(theme.colour("muted"))
            axis.setStyle(maxTickLevel=1)
            axis.enableAutoSIPrefix(False)
        axes["left"].setGrid(50)
        axes["left"].setWidth(_AXIS_WIDTH)
        plot.showAxis("bottom", is_last)
        plot.setLogMode(y=pane.logarithmic)
        if at:
            plot.setXLink(self.plots[0])
            plot.setTitle(pane.title, color=theme.colour("muted"), size="9pt", justify="left")
            plot.titleLabel.setMaximumHeight(20)
            plot.layout.setRowFixedHeight(0, 20)
        else:
            plot.addLegend(
                offset=(8, 1), labelTextColor=theme.colour("text"), colCount=4, verSpacing=-6
            )
        lines = [self._line(plot, curve, logarithmic=pane.logarithmic) for curve in pane.curves]
        plot.addItem(Lines(lines))
        for marks in pane.marks:
            self._mark(plot, marks, marks.own or pane.curves[0].series)
        if pane.target is not None:
            pen = pg.mkPen(theme.colour("muted"), style=Qt.PenStyle.DashLine)
            plot.addItem(pg.InfiniteLine(pane.target, angle=0, pen=pen))
        self._cursors.append(pg.InfiniteLine(self._x[-1], pen=pg.mkPen(theme.colour("muted"))))
        self._cursors[-1].hide()
        plot.addItem(self._cursors[-1], ignoreBounds=True)
        self.plots.append(plot)

    def _line(self, plot: Any, curve: Curve, *, logarithmic: bool) -> Line:
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        pen, values = pg.mkPen(curve.colour, width=1, style=style), curve.series.values
        if curve.name and plot.legend is not None:
            plot.legend.addItem(_Key(pg.PlotDataItem(pen=pen)), curve.name)
        if logarithmic:
            values = np.log10(np.where(values > 0, values, np.nan))
        return Line(_numbered(curve.series.days), values, pen)

    def _mark(self, plot: Any, marks: Marks, series: Series) -> None:
        if marks.days and len(series.days):
            days = to_days(sorted(set(marks.days)))
            values = np.nan_to_num(series.latest(days).values, nan=series.values[0])
            look = {
                "symbol": marks.symbol,
                "symbolSize": marks.size,
                "symbolBrush": theme.colour(marks.tone),
            }
            x = _numbered(days)
            drawn = plot.plot(x, values, pen=None, symbolPen=None, name=marks.name, **look)

            def fit(_: Any, span: Sequence[float]) -> None:
                first, last = x.searchsorted(span)
                size = _CROWDED_SIZE if last - first > _CROWD else marks.size
                if size != drawn.opts["symbolSize"]:
                    drawn.setSymbolSize(size)

            plot.sigXRangeChanged.connect(fit)

    def _shade(self, plot: Any, end: float) -> None:
        wash = theme.colour("muted")
        wash.setAlpha(22)
        region = pg.LinearRegionItem(
            (self._x[0], end), brush=wash, pen=pg.mkPen(None), movable=False
        )
        region.setZValue(-10)
        plot.addItem(region, ignoreBounds=True)

    def show_last(self, days: int | None) -> None:
        if self.plots:
            first, last = self._x[[0, -1]]
            start = first if days is None else max(first, last - days)
            self.plots[0].setXRange(min(start, last - 1), last, padding=0.015)

    def _point_at(self, at: int) -> date:
        self._at = min(max(at, 0), len(self._x) - 1)
        for cursor in self._cursors:
            cursor.setPos(self._x[self._at])
            cursor.show()
        return EPOCH + timedelta(self._x[self._at])

    def _nearest(self, position: QPointF) -> date | None:
        for box in (plot.getViewBox() for plot in self.plots):
            if box.sceneBoundingRect().contains(position):
                return self._point_at(
                    int(np.abs(self._x - box.mapSceneToView(position).x()).argmin())
                )
        return None

    def _moved(self, position: QPointF) -> None:
        if day := self._nearest(position):
            self.hovered.emit(day)

    def _clicked(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (day := self._nearest(event.scenePos())):
            self.clicked.emit(day)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {
            Qt.Key.Key_Left: -1,
            Qt.Key.Key_Right: 1,
            Qt.Key.Key_PageUp: -21,
            Qt.Key.Key_PageDown: 21,
        }
        key, at = Qt.Key(event.key()), self._at if self._at >= 0 else len(self._x)
        if self.plots and key in steps:
            self.hovered.emit(self._point_at(at + steps[key]))
        elif self.plots and key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.clicked.emit(self._point_at(at))
        else:
            super().keyPressEvent(event)
