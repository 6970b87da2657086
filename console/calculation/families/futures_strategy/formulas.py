"""The index's structure (section 2.1), put together from its parts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from console.calculation.blocks.quotes import position
from console.calculation.families.family import Part
from console.calculation.families.futures_strategy.costs import Costs
from console.calculation.families.futures_strategy.markets import Context, MarketHistory
from console.calculation.families.futures_strategy.parameters import StrategyParameters
from console.calculation.families.futures_strategy.parts import (
    AfterCosts,
    Basket,
    Branch,
    Mix,
    Risk,
    RiskControl,
    Universe,
)
from console.calculation.families.futures_strategy.strategies import Selection
from console.calculation.model.inputs import Numbers, earlier
from console.market.contracts import Market

EQUITY, MACRO = "VWRLDEQT", "GLBLMCRO"
ASSET_CLASSES = ("CO", "EQ", "FI", "FX")


class Strategy(NamedTuple):
    name: str
    momentum: bool
    cross_sectional: bool


STRATEGIES = (
    Strategy("GMATSMOM", momentum=True, cross_sectional=False),
    Strategy("GMATSCAR", momentum=False, cross_sectional=False),
    Strategy("GMAXSMOM", momentum=True, cross_sectional=True),
    Strategy("GMAXSCAR", momentum=False, cross_sectional=True),
)


def parts(index: str, p: StrategyParameters, markets: list[Market]) -> Iterator[Part]:
    def control(target: float, cap: float) -> str:
        return f"{target:.1%} volatility target, leverage up to {cap:g}"

    yield Part(0, index, control(p.volatility_target, p.cap))
    yield Part(1, EQUITY, f"{p.equity_share:.0%}; {control(p.equity_target, p.equity_cap)}")
    for market in markets:
        if weight := p.equity_weights.get(market.root):
            yield Part(2, f"ROLL.{market.root}", f"{weight:.0%}; {market.name}")
    yield Part(1, MACRO, f"{1 - p.equity_share:.0%}; {control(p.macro_target, p.macro_cap)}")
    for name, momentum, ranked in STRATEGIES:
        kind = "cross-sectional" if ranked else "time-series"
        kind += " momentum" if momentum else " carry"
        yield Part(2, name, f"{kind}; {control(p.strategy_target, p.strategy_cap)}")
        for asset_class in ASSET_CLASSES:
            own = (m for m in markets if m.asset_class == asset_class)
            roots = " ".join(m.root for m in own if (m.momentum if momentum else m.carry))
            yield Part(3, f"{name}.{asset_class}", roots or "no markets")
            for months in p.lookback_months if momentum else ():
                yield Part(4, f"{name}.{asset_class}.{months}M", f"{months}-month lookback")


class Tree:
    def __init__(self, index: str, context: Context, markets: list[MarketHistory]) -> None:
        self.p = p = context.p
        self.markets = markets
        self.offset = position(context.table.days, p.start_date)  # Into the markets' histories.
        self.days = context.table.days[self.offset :]
        self.top_start = position(self.days, p.top_start_date)
        self.roll_levels = self.columns([market.roll.levels for market in markets])
        self.fx = self.columns([market.fx.values for market in markets])
        self.universe = universe = Universe(
            context.table.business[self.offset :],
            context.rebalancings - self.offset,
            np.nan_to_num(self.roll_levels * self.fx),
            np.nan_to_num((self.roll_levels - earlier(self.roll_levels)) * self.fx),
            self.columns([market.roll.contract_units() for market in markets])
            if p.fixed_holding == "contracts"
            else None,
        )
        self.selections: dict[str, Selection] = {}

        equity = self._controlled(
            EQUITY, self._equity_basket(), p.equity_target, p.equity_cap
        )  # 2.4
        strategies = [self._strategy(strategy) for strategy in STRATEGIES]
        equal = Mix(f"{MACRO}.U", universe, strategies, np.ones(len(strategies)))
        macro = self._controlled(MACRO, equal, p.macro_target, p.macro_cap)  # 2.5
        shares = np.array([p.equity_share, 1 - p.equity_share])
        held: list[Branch] = [equity, macro]
        if p.sub_indices == "published":
            held = [AfterCosts(node, Costs(self).share(node)) for node in (equity, macro)]
        mix = Mix(f"{index}.U", universe, held, shares, self.top_start)
        risk = Risk(p.volatility_target, p.cap, p.decay, p.windows, p.look_through)
        self.top = RiskControl(index, universe, mix, risk)  # 2.3
        self.published = [self.top, equity, macro, *strategies]

    def columns(self, of_markets: list[Numbers]) -> Numbers:
        return np.column_stack(of_markets)[self.offset :]

    def _controlled(self, name: str, underlying: Branch, target: float, cap: float) -> RiskControl:
        risk = Risk(target, cap, self.p.decay, self.p.windows)
        return RiskControl(name, self.universe, underlying, risk)

    def _equity_basket(self) -> Basket:
        table = np.array([self.p.equity_weights.get(m.market.root, 0) for m in self.markets])
        chosen = np.flatnonzero(table)
        weights = (np.column_stack([market.exists for market in self.markets]) * table)[:, chosen]
        sums = weights.sum(axis=1, keepdims=True)
        return Basket(f"{EQUITY}.U", self.universe, chosen, np.where(sums > 0, weights / sums, 0))

    def _strategy(self, strategy: Strategy) -> RiskControl:
        classes = list(self._asset_classes(strategy))
        mix = Mix.inverse_volatility(
            f"{strategy.name}.U", self.universe, classes, self.p.deviation_returns
        )
        return self._controlled(strategy.name, mix, self.p.strategy_target, self.p.strategy_cap)

    def _asset_classes(self, strategy: Strategy) -> Iterator[Branch]:
        for asset_class in ASSET_CLASSES:
            name = f"{strategy.name}.{asset_class}"
            if strategy.momentum:
                trends = [
                    self._basket(f"{name}.{months}M", strategy, asset_class, f"{months}M")
                    for months in self.p.lookback_months
                ]
                yield Mix.inverse_volatility(name, self.universe, trends, self.p.deviation_returns)
            else:
                yield self._basket(name, strategy, asset_class, "carry")

    def _basket(self, name: str, strategy: Strategy, asset_class: str, signal: str) -> Basket:
        chosen = [
            i
            for i, history in enumerate(self.markets)
            if history.market.asset_class == asset_class and signal in history.signals
        ]
        by_price = strategy.momentum and self.p.xsmom_rank == "price"
        self.selections[name] = selection = Selection.of(
            [self.markets[i] for i in chosen],
            signal,
            len(self.universe.rebalancings),
            ranked=strategy.cross_sectional,
            adjusted=strategy.cross_sectional and not by_price,
        )
        return Basket(name, self.universe, np.array(chosen, dtype=np.int64), selection.weights)
