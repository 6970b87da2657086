"""All that one market of the strategy reads over a period, with the lead-in of its signals."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from console.calculation.blocks import fx
from console.calculation.blocks.rolls import Rolls
from console.calculation.families.futures_strategy import carry
from console.calculation.families.futures_strategy.markets import plan
from console.calculation.families.futures_strategy.parameters import StrategyParameters
from console.calculation.families.futures_strategy.timetable import Timetable
from console.calculation.model import history
from console.calculation.model.history import Wanted
from console.calculation.model.inputs import Subject, earlier
from console.market.calendars import Days, to_dates
from console.market.contracts import Market
from console.market.reference import Reference


def lead_in(p: StrategyParameters) -> timedelta:
    """Before the start: the longest lookback, or the returns of a deviation, and a little more."""
    return timedelta(max(31 * max(p.lookback_months), 2 * p.deviation_returns) + 10)


def of_market(
    p: StrategyParameters, reference: Reference, table: Timetable, market: Market, rolls: Rolls
) -> Iterator[Wanted]:
    root, exchange = market.root, reference.exchange_days(market.root)
    dates = table.price_dates(exchange, lagged=market.lagged)
    yield from _held(rolls, table.days, dates)
    if market.momentum or market.carry:
        sessions = table.sessions(exchange, dates, lagged=market.lagged)
        own = plan(reference, market, exchange, (table.first, table.last), {})
        yield from _held(own, sessions, sessions)
    started = table.days >= np.datetime64(p.start_date)
    needs = fx.needs(market.currency, p.currency, p.start_date, market=root)
    yield from history.on_all(needs, table.days[started])
    signal_days = dates[table.rebalancings[started[table.rebalancings]] - 1]
    if market.carry and market.asset_class == "CO":
        # Any contract that has a settlement on such a day counts.
        yield Wanted.where_there(Subject("settlements", root), signal_days)
        for day in to_dates(signal_days):
            yield from history.of_needs(carry.curve_contracts(market, reference.last_trade, day))
    elif market.carry:
        yield from history.on_all(carry.needs(market, p.start_date), signal_days)


def _held(rolls: Rolls, days: Days, price_dates: Days) -> Iterator[Wanted]:
    held = rolls.held_after(days)
    both = np.append(earlier(held), held)
    return history.contracts(rolls.root, both, np.tile(price_dates, 2), rolls.root)
