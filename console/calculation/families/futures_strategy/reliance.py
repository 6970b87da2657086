"""Which published series rest on an estimate or a carried value, and for how long."""

from collections.abc import Iterator
from functools import cache

from console.calculation.families.futures_strategy.formulas import MACRO, STRATEGIES, Tree
from console.calculation.families.futures_strategy.markets import MarketHistory
from console.calculation.model.inputs import Estimates, Mask
from console.calculation.model.reliance import Reliance, StandIn, day_at, next_of


def reliance(tree: Tree, estimates: Estimates) -> Iterator[Reliance]:
    """A price reaches the next day. One that set the month's units reaches the next rebalancing."""
    resets, days = tree.universe.rebalancings, tree.days

    @cache
    def holdings() -> dict[str, Mask]:
        return {node.name: node.positions(tree.universe) != 0 for node in tree.published}

    for i, market in enumerate(tree.markets):
        for prices in (*market.roll.reads, *market.fx.reads):
            for at, value in prices.stand_ins(estimates):
                if (t := at - tree.offset) < 0:
                    continue
                sets_units = t in resets and prices is not market.roll.closing
                last = next_of(resets, t, len(days)) if sets_units else t + 1
                around = slice(max(t - 1, 0), t + 1)
                if holders := tuple(n for n, held in holdings().items() if held[around, i].any()):
                    yield Reliance(value, day_at(days, t), day_at(days, last), holders)
        for momentum, at, value in _in_signals(market, estimates):
            if market.takes_part[at]:
                t = int(resets[at])
                names = (s.name for s in STRATEGIES if s.momentum == momentum)
                last = next_of(resets, t, len(days))
                yield Reliance(
                    value, day_at(days, t), day_at(days, last), (tree.top.name, MACRO, *names)
                )


def _in_signals(market: MarketHistory, estimates: Estimates) -> Iterator[tuple[bool, int, StandIn]]:
    """Whether it is in momentum or in carry, and for which rebalancing."""
    for prices in market.carry.reads if market.carry else ():
        yield from ((False, at, value) for at, value in prices.stand_ins(estimates))
    if market.momentum_prices:
        sessions = market.momentum_prices.quotes.days(market.momentum_prices.slots)
        for session, value in market.momentum_prices.stand_ins(estimates):
            at = int(market.signal_days.searchsorted(sessions[session]))
            if at < len(market.signal_days) and market.signal_days[at] == sessions[session]:
                yield True, at, value
