"""From signals to sides and weights: sections 2.5.2 to 2.5.5."""

from dataclasses import dataclass

import numpy as np

from console.calculation.families.futures_strategy.markets import MarketHistory
from console.calculation.model.inputs import Numbers
from console.calculation.model.rounding import rounded

_SIGNAL_DECIMALS, _WEIGHT_DECIMALS = 10, 4


@dataclass(frozen=True)
class Selection:
    """One basket's markets on each rebalancing day. One that takes no part has a NaN signal."""

    signal_name: str
    adjusted: bool
    signals: Numbers
    ranks: Numbers
    sides: Numbers
    weights: Numbers

    @classmethod
    def of(
        cls, markets: list[MarketHistory], signal: str, days: int, *, ranked: bool, adjusted: bool
    ) -> "Selection":
        signals, risk = np.full((2, days, len(markets)), np.nan)
        for i, market in enumerate(markets):
            plain, deviation = market.signals[signal]
            value = plain / deviation if adjusted else plain
            signals[:, i] = np.where(market.takes_part & np.isfinite(value), value, np.nan)
            risk[:, i] = market.deviation
        signals = rounded(signals, _SIGNAL_DECIMALS)
        ranks = ranking(signals)
        sides = halves(ranks) if ranked else np.sign(np.nan_to_num(signals))
        return cls(signal, adjusted, signals, ranks, sides, equal_risk(sides, risk))


def ranking(signals: Numbers) -> Numbers:
    """From 1 for the highest. A tie goes to the earlier column."""
    order = np.argsort(-signals, axis=1, kind="stable")
    return np.where(np.isnan(signals), np.nan, np.argsort(order, axis=1) + 1.0)


def halves(ranks: Numbers) -> Numbers:
    count = (~np.isnan(ranks)).sum(axis=1, keepdims=True)
    return np.asarray((ranks <= count // 2) * 1.0 - (ranks > count - count // 2))


def equal_risk(sides: Numbers, deviations: Numbers) -> Numbers:
    sizes = np.where(sides == 0, 0, sides / deviations)
    gross = np.abs(sizes).sum(axis=1, keepdims=True)
    return rounded(np.where(gross > 0, sizes / gross, 0), _WEIGHT_DECIMALS)
