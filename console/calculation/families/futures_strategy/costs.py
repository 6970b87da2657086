"""Tick costs on each published series' own net positions: section 2.3."""

from typing import TYPE_CHECKING

import numpy as np

from console.calculation.families.futures_strategy.parts import START, AfterCosts, RiskControl
from console.calculation.families.futures_strategy.roll_index import NONE
from console.calculation.model.inputs import Numbers, earlier

if TYPE_CHECKING:
    from console.calculation.families.futures_strategy.formulas import Tree


class Costs:
    def __init__(self, tree: "Tree") -> None:
        self._tree = tree
        rolls = [history.roll for history in tree.markets]
        self.ticks = np.array([m.market.cost_ticks * m.market.tick_size for m in tree.markets])
        self.old_prices = tree.columns([roll.earning.values for roll in rolls])
        # A market that has run out of contracts is sold at its last price.
        self.prices = tree.columns([_last_known(r.closing.values, r.earning.values) for r in rolls])
        rolled = [r.earning.needed & (r.held != NONE) & (r.held != r.earning.codes) for r in rolls]
        self.rolled = np.column_stack(rolled)[tree.offset :]

    def by_market(self, node: RiskControl, positions: Numbers) -> Numbers:
        """In the node's own points."""
        before = self.untraded(node, positions)
        traded = np.where(positions == before, 0, np.abs(positions - before) / self.prices)
        if self.pays_rolls(node):
            both = np.abs(before) / self.old_prices + np.abs(positions) / self.prices
            traded = np.where(self.rolled, both, traded)
        traded[: node.live + 1] = 0
        return np.asarray(traded * self._tree.universe.values * self.ticks)

    def pays_rolls(self, node: RiskControl) -> bool:
        return self._tree.p.roll_costs and not published_holdings(node)

    def untraded(self, node: RiskControl, positions: Numbers) -> Numbers:
        """The positions before the trades that the node pays for. Published series pay theirs."""
        if not (holdings := published_holdings(node)):
            return earlier(positions)
        before = np.zeros_like(positions)
        for series, units in holdings:
            series.add_positions(before, units)
        return before

    def share(self, node: RiskControl) -> Numbers:
        """c(t)"""
        positions = node.positions(self._tree.universe)
        return np.asarray(self.by_market(node, positions).sum(axis=1) / node.levels)


def published_holdings(node: RiskControl) -> list[tuple[AfterCosts, Numbers]]:
    """The published series that the node holds, each with its units before each day's trades."""
    (mix,) = node.children
    return [
        (child, earlier(node.units()[:, 0] * mix.units()[:, i]))
        for i, child in enumerate(mix.children)
        if isinstance(child, AfterCosts)
    ]


def after_costs(node: RiskControl, share: Numbers) -> Numbers:
    return node.levels / START * np.cumprod(1 - share)


def _last_known(closing: Numbers, earning: Numbers) -> Numbers:
    prices = np.where(np.isnan(closing), earning, closing)
    return prices[np.maximum.accumulate(np.where(np.isnan(prices), 0, np.arange(len(prices))))]
