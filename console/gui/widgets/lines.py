"""The curves of one pane, drawn together."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from console.calculation.model.inputs import Numbers

_SMOOTH_LINES = 6  # More are drawn without antialiasing, which would slow panning.


class Line(NamedTuple):
    x: Numbers
    y: Numbers
    pen: QPen

    def between(self, low: float, high: float, beyond: int = 0) -> slice:
        first, end = self.x.searchsorted(low), self.x.searchsorted(high, "right")
        return slice(max(first - beyond, 0), end + beyond)

    def thinned(self, step: int) -> "Line":
        """Of every `step` points the lowest and the highest, in order, so that no spike is lost."""
        starts = np.arange(0, len(self.y) - step + 1, step)
        blocks = self.y[: len(starts) * step].reshape(-1, step)
        rest = np.arange(blocks.size - 1, len(self.y)).clip(0)
        kept = np.unique(np.r_[0, starts + blocks.argmin(1), starts + blocks.argmax(1), rest])
        return Line(self.x[kept], self.y[kept], self.pen)


class Lines(pg.GraphicsObject):  # type: ignore[misc]
    """One item for all, since pyqtgraph's item for each curve costs 1 ms a frame in upkeep."""

    def __init__(self, lines: Sequence[Line]) -> None:
        super().__init__()
        known = ((line, np.isfinite(line.y)) for line in lines)
        self.lines = [Line(line.x[at], line.y[at], line.pen) for line, at in known if at.any()]
        self._thinned = {1: self.lines}
        self._area = QRectF()

    def dataBounds(self, axis: int, frac: float = 1.0, orthoRange: Any = None) -> Any:
        span = orthoRange if axis and orthoRange else (-np.inf, np.inf)
        parts = [(line.y if axis else line.x)[line.between(*span)] for line in self.lines]
        seen = np.concatenate([np.empty(0), *parts])
        return (seen.min(), seen.max()) if len(seen) else (None, None)

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()
        self._area = self.viewRect() or QRectF()

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: Any) -> None:
        low, high = self._area.left(), self._area.right()
        pixels = self.getViewBox().width() * painter.device().devicePixelRatio()
        step = max(int((high - low) / max(pixels, 1)), 1)
        if step not in self._thinned:
            self._thinned[step] = [line.thinned(step) for line in self.lines]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(self.lines) <= _SMOOTH_LINES)
        for line in self._thinned[step]:
            seen = line.between(low, high, beyond=1)
            painter.setPen(line.pen)
            painter.drawPolyline(pg.functions.arrayToQPolygonF(line.x[seen], line.y[seen]))
