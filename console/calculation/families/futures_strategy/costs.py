"""Tick costs on each published series' own net positions: section 2.3."""

import numpy as np

from console.calculation.families.futures_strategy.formulas import Tree
from console.calculation.families.futures_strategy.parts import START, RiskControl
from console.calculation.families.futures_strategy.roll_index import NONE
from console.calculation.model.inputs import Numbers, earlier


class Costs:
    def __init__(self, tree: Tree) -> None:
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
        before = earlier(positions)
        traded = np.where(positions == before, 0, np.abs(positions - before) / self.prices)
        if self._tree.p.roll_costs:
            both = np.abs(before) / self.old_prices + np.abs(positions) / self.prices
            traded = np.where(self.rolled, both, traded)
        traded[: node.live + 1] = 0
        return np.asarray(traded * self._tree.universe.values * self.ticks)

    def share(self, node: RiskControl) -> Numbers:
        """c(t)"""
        positions = node.positions(self._tree.universe)
        return np.asarray(self.by_market(node, positions).sum(axis=1) / node.levels)


def after_costs(node: RiskControl, share: Numbers) -> Numbers:
    return node.levels / START * np.cumprod(1 - share)


def _last_known(closing: Numbers, earning: Numbers) -> Numbers:
    prices = np.where(np.isnan(closing), earning, closing)
    return prices[np.maximum.accumulate(np.where(np.isnan(prices), 0, np.arange(len(prices))))]
