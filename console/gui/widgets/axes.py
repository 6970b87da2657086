"""The axes of a chart."""

from datetime import date, timedelta
from typing import Any

import numpy as np
import pyqtgraph as pg

from console.market.calendars import to_days

EPOCH = date(1970, 1, 1)
_LABEL_PIXELS = 90
_STEPS = (  # A unit of numpy's, its length in days, the usual multiples, and how a tick reads.
    ("D", 1, (1, 2, 7, 14), "%d %b %Y"),
    ("M", 30.4, (1, 2, 3, 6), "%b %Y"),
    ("Y", 365.25, (1, 2, 5, 10, 100), "%Y"),
)
_MONDAY = 4  # 5 January 1970.


class DayAxis(pg.AxisItem):  # type: ignore[misc]
    """In days since 1970. pyqtgraph's own goes through time zones, and takes 30 ms a frame."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[int]]]:
        wanted = (high - low) * _LABEL_PIXELS / max(size, 1)
        for unit, days, multiples, _ in _STEPS:
            if step := next((n for n in multiples if n * days >= wanted), 0):
                first, last = to_days([int(low), int(high)]).astype(f"M8[{unit}]").astype(int)
                first -= (first - _MONDAY * (unit == "D")) % step
                ticks = to_days(np.arange(first, last + 1, step).astype(f"M8[{unit}]")).astype(int)
                return [(days, ticks[ticks >= low].tolist())]
        return []

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        form = next(form for _, days, _, form in _STEPS if days == spacing)
        return [f"{EPOCH + timedelta(value):{form}}" for value in values]


class ValueAxis(pg.AxisItem):  # type: ignore[misc]
    """On a log scale, round numbers rather than powers of ten, which an index seldom spans."""

    def logTickValues(self, low: float, high: float, size: float, ticks: Any) -> Any:
        if high - low > 2:
            return super().logTickValues(low, high, size, ticks)
        span = 10**high - 10**low
        steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(max(span, 1e-9) / 7))
        step = steps[np.argmax(span / steps <= 8)]
        values = np.arange(np.ceil(10**low / step), 10**high / step) * step
        return [(None, np.log10(values).tolist())]

    def logTickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [f"{10**value:.6g}" for value in values]
