"""The three parts that the tree is made of: basket, mix and risk control.

Each holds units of something, which it resets at some closes. Arrays have a row for each
calculation day, and positions a column for each market.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from console.calculation.blocks.volatility import deviation, log_returns, windowed_ewma
from console.calculation.model.inputs import Integers, Mask, Numbers, earlier

START = 100.0


@dataclass(frozen=True)
class Universe:
    business: Mask
    rebalancings: Integers
    values: Numbers  # R × X
    results: Numbers  # (R(t) − R(t−1)) × X(t), which is the daily FX hedge.
    lots: Numbers | None  # Roll-index units per contract, if baskets hold numbers of contracts.

    @property
    def trading(self) -> Integers:
        return np.union1d(np.flatnonzero(self.business), self.rebalancings)


class Branch(ABC):
    def __init__(
        self, name: str, resets: Integers, weights: Numbers, values: Numbers, gains: Numbers
    ) -> None:
        """At each reset, units = weight × level / value. Between them, units earn `gains`."""
        self.name, self.resets, self.weights = name, resets, weights
        days = len(values)
        held = np.flatnonzero((weights != 0).any(axis=1))
        self.live = int(resets[held[0]]) if len(held) else days
        nothing = np.zeros((1, values.shape[1]))
        per_level = np.concatenate([nothing, np.where(weights == 0, 0, weights / values[resets])])
        starts = np.append(0, resets)
        during = resets.searchsorted(np.arange(days))
        earned = np.cumsum(gains, axis=0)
        growth = 1 + np.einsum("ij,ij->i", per_level[during], earned - earned[starts[during]])
        at_resets = START * np.cumprod(np.append(1, growth[resets]))
        self.levels: Numbers = at_resets[during] * growth
        self._units: Numbers = per_level * at_resets[:, None]

    def units(self) -> Numbers:
        """After each close."""
        return self._units[self.resets.searchsorted(np.arange(len(self.levels)), side="right")]

    @abstractmethod
    def add_positions(self, positions: Numbers, times: Numbers) -> None:
        """Adds so many times its own roll-index units, after each close."""

    def positions(self, universe: Universe) -> Numbers:
        positions = np.zeros_like(universe.values)
        self.add_positions(positions, np.ones(len(positions)))
        return positions

    @property
    def children(self) -> Sequence["Branch"]:
        return ()

    def tree(self) -> list["Branch"]:
        return [self, *(node for child in self.children for node in child.tree())]


class Basket(Branch):
    def __init__(self, name: str, universe: Universe, markets: Integers, weights: Numbers) -> None:
        self.markets = markets
        values, gains = universe.values[:, markets], universe.results[:, markets]
        self._lots = None if universe.lots is None else universe.lots[:, markets]
        if self._lots is not None:
            values, gains = values * self._lots, gains * earlier(self._lots)
        super().__init__(name, universe.rebalancings, weights, values, gains)

    def add_positions(self, positions: Numbers, times: Numbers) -> None:
        units = self.units() if self._lots is None else self.units() * self._lots
        positions[:, self.markets] += units * times[:, None]


class _Parent(Branch):
    def __init__(
        self, name: str, children: Sequence[Branch], resets: Integers, weights: Numbers
    ) -> None:
        self._children = children
        levels = np.column_stack([child.levels for child in children])
        super().__init__(name, resets, weights, levels, np.diff(levels, axis=0, prepend=levels[:1]))

    @property
    def children(self) -> Sequence[Branch]:
        return self._children

    def add_positions(self, positions: Numbers, times: Numbers) -> None:
        for child, units in zip(self.children, self.units().T, strict=True):
            child.add_positions(positions, times * units)


class Mix(_Parent):
    def __init__(
        self,
        name: str,
        universe: Universe,
        children: Sequence[Branch],
        shares: Numbers,
        first: int = 0,
    ) -> None:
        """The shares of the live children are scaled to sum to 1. It trades from day `first`."""
        at = universe.rebalancings[:, None]
        live = (at >= [child.live for child in children]) & (at >= first)
        weights = np.where(live, shares, 0)
        sums = weights.sum(axis=1, keepdims=True)
        super().__init__(name, children, at[:, 0], np.where(sums > 0, weights / sums, 0))

    @classmethod
    def inverse_volatility(
        cls, name: str, universe: Universe, children: Sequence[Branch], returns: int
    ) -> "Mix":
        days = np.arange(len(universe.business))
        lived = np.column_stack([np.where(days >= c.live, c.levels, np.nan) for c in children])
        last = np.append(0, np.cumsum(universe.business))[universe.rebalancings] - 1
        shares = np.ones((len(last), len(children)))
        if universe.business.any():
            risk = deviation(lived[universe.business], last - returns, last)
            known = (risk > 0).any(axis=1, keepdims=True)
            shares = np.where(known, np.where(risk > 0, 1 / risk, 0), shares)
        return cls(name, universe, children, shares)


@dataclass(frozen=True)
class Risk:
    target: float
    cap: float
    decay: float
    windows: tuple[int, ...]
    look_through: bool = False


class RiskControl(_Parent):
    def __init__(self, name: str, universe: Universe, underlying: Branch, risk: Risk) -> None:
        self.risk = risk
        days = np.arange(len(underlying.levels))
        returns = np.where(days > underlying.live, log_returns(underlying.levels), np.nan)
        known = np.append(np.nan, returns[:-1])  # A day's exposure rests on the days before it.
        self.sigmas = np.array([windowed_ewma(known, n, risk.decay) for n in risk.windows])
        self.warmed_up = days - 1 - underlying.live >= min(risk.windows)
        wanted = np.where(self.warmed_up, risk.target / self.sigmas.max(axis=0), 1)
        self.gross = np.zeros(len(days))
        if risk.look_through:
            held = np.abs(underlying.positions(universe) * universe.values).sum(axis=1)
            self.gross = held / underlying.levels
        self.exposure = np.minimum(wanted, risk.cap / np.maximum(self.gross, 1))
        resets = universe.trading[universe.trading >= underlying.live]
        super().__init__(name, [underlying], resets, self.exposure[resets, None])


class AfterCosts(_Parent):
    """A series as it is published, for a parent to hold. Its costs wear its units of G down."""

    def __init__(self, node: RiskControl, share: Numbers) -> None:
        super().__init__(f"{node.name}.I", [node], node.resets, np.ones((len(node.resets), 1)))
        self._kept: Numbers = np.asarray(np.cumprod(1 - share))
        self.levels, self.live = node.levels * self._kept, node.live
        self.paid: Numbers = earlier(self._kept) * node.levels * share  # In its own points.

    def units(self) -> Numbers:
        return self._kept[:, None]
