"""Synthetic market data: the same on every machine, and like no real market."""

import zlib
from collections.abc import Iterator
from datetime import date

import numpy as np

from console.calculation.inputs import Numbers
from console.market.calendars import to_dates
from console.market.exchange_days import library_calendar
from console.market.reference import Reference
from console.market.table import markets
from console.tables import Cell

DEMO_DAY = date(2026, 12, 18)

Row = tuple[Cell, ...]


def _walk(name: str, start: float, volatility: float, days: int) -> Numbers:
    # RandomState's stream is frozen; a Generator's may change with numpy.
    random = np.random.RandomState(zlib.crc32(name.encode()))
    regime = 1 + 0.35 * np.sin(np.arange(days) / 70 + random.uniform(0, 6))
    returns = 0.0002 + random.standard_normal(days) * regime * volatility / np.sqrt(252)
    return np.asarray(start * np.exp(np.cumsum(returns)))


def settlements() -> Iterator[Row]:
    market = markets()["VG"]
    calendar = library_calendar(market.calendar)
    reference = Reference({market.calendar: calendar}, markets())
    days = to_dates(calendar.between(date(2017, 12, 1), DEMO_DAY))
    spot = _walk(market.root, 3500, 0.16, len(days))
    spot[-1] = spot[-2] * 0.944  # So that the demo's day has alerts to review.
    for contract in market.contracts_from(2017, 12):
        expiry = reference.last_trade(contract)
        if (expiry - DEMO_DAY).days > 190:
            return
        for day, level in zip(days, spot.tolist(), strict=True):
            if 0 <= (left := (expiry - day).days) <= 190:
                yield day, str(contract), round(level * (1 - 0.01 * left / 365))


def tables() -> dict[str, list[Row]]:
    """Rows in the canonical layouts, by kind."""
    return {"settlements": sorted(settlements())}
