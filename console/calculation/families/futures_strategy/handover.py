"""The trades from one dated version's positions into the next one's: section 2.3.

They are made at the old version's last close, and paid for in the new version's first level.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from console.calculation.families.futures_strategy.costs import Costs
from console.calculation.families.futures_strategy.formulas import Tree
from console.calculation.families.futures_strategy.parts import RiskControl
from console.calculation.families.futures_strategy.roll_index import NONE
from console.calculation.model.state import Holding, State
from console.calculation.model.steps import Step, call, total, worked
from console.market.contracts import Contract


class Trade(NamedTuple):
    market: str
    holding: Holding
    before: float
    after: float

    @property
    def cost(self) -> float:
        """As a share of the level."""
        return abs(self.after - self.before) / self.holding.price * self.holding.cost


def _close(tree: Tree, day: date) -> int:
    return int(tree.days.searchsorted(np.datetime64(day), side="right")) - 1


def holdings(tree: Tree, costs: Costs, day: date) -> dict[str, dict[str, Holding]]:
    """Of each published series, by market, after a day's close."""
    t = _close(tree, day)

    def of(node: RiskControl) -> Iterator[tuple[str, Holding]]:
        weights = node.positions(tree.universe)[t] * tree.universe.values[t] / node.levels[t]
        for i in np.flatnonzero(weights):
            root, roll = tree.markets[i].market.root, tree.markets[i].roll
            code = int(roll.held[t + tree.offset])
            contract = "" if code == NONE else str(Contract.numbered(root, code))
            numbers = weights[i], costs.prices[t, i], costs.ticks[i]
            yield root, Holding(contract, *map(float, numbers))

    return {node.name: dict(of(node)) for node in tree.published}


class Handover:
    def __init__(self, tree: Tree, costs: Costs, opening: State) -> None:
        self.day, self.t = opening.day, _close(tree, opening.day) + 1
        self.trades = {
            series: list(_trades(opening.holdings[series], new))
            for series, new in holdings(tree, costs, opening.day).items()
        }

    def cost(self, series: str) -> float:
        return sum(trade.cost for trade in self.trades[series])

    def step(self, series: str) -> Step:
        costs = total(map(self._trade_step, self.trades[series]))
        label = f"cost of the trades into this version, at the close of {self.day}"
        return Step("c(version)", label, self.cost(series), costs, "2.3")

    def _trade_step(self, trade: Trade) -> Step:
        name = trade.holding.contract or trade.market
        before = Step("w(old)", f"weight of {name} in the version before", trade.before)
        after = Step("w(new)", f"weight of {name} in this version", trade.after)
        price = Step("P", f"price of {name}", trade.holding.price)
        formula = call("ABS", after - before) / price * trade.holding.cost
        return worked(trade.market, "cost of the change", formula, "2.3")


def _trades(old: dict[str, Holding], new: dict[str, Holding]) -> Iterator[Trade]:
    for root in old | new:
        sold, bought = old.get(root), new.get(root)
        if sold and bought and sold.contract == bought.contract:
            if sold.weight != bought.weight:
                yield Trade(root, bought, sold.weight, bought.weight)
            continue
        if sold:
            yield Trade(root, sold, sold.weight, 0.0)
        if bought:
            yield Trade(root, bought, 0.0, bought.weight)
