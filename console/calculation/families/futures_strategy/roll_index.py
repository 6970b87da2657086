"""Futures roll indices (section 2.2). A LEFRI is one on its exchange's own days."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from console.calculation.blocks.quotes import Prices, Quotes, slots_of, unpack
from console.calculation.blocks.rolls import Rolls
from console.calculation.model.inputs import Integers, Mask, Numbers, earlier
from console.calculation.model.results import Finding
from console.market.calendars import Days

NONE = 0  # In place of a contract's number, while nothing is held.


@dataclass(frozen=True)
class RollIndex:
    levels: Numbers  # NaN before its start.
    held: Integers  # After each close.
    earning: Prices  # P(t) of the contract held after t−1.
    closing: Prices  # P(t) of the contract held after t.

    @classmethod
    def of(
        cls,
        quotes: Quotes,
        held: Integers,
        price_dates: Days,
        business: Mask,
        due: Days,
        *,
        carry: bool,
    ) -> "RollIndex":
        slots = slots_of(price_dates)
        started = np.logical_or.accumulate(business & (quotes.latest(held, slots)[1] == slots))
        held = np.where(started, held, NONE)
        before = np.append(NONE, held[:-1])
        earning = quotes.read(slots, due, carry=carry, codes=before, needed=before != NONE)
        closing = quotes.read(slots, due, carry=carry, codes=held, needed=held != NONE)
        factors = np.where(earning.needed, earning.values / earlier(closing.values), 1)
        return cls(np.where(started, 100 * np.cumprod(factors), np.nan), held, earning, closing)

    @property
    def reads(self) -> list[Prices]:
        return [self.earning, self.closing]

    def contract_units(self) -> Numbers:
        """In proportion to the units that one contract stands for, which change only at a roll."""
        jumps = self.closing.values / self.earning.values
        rolled = self.earning.needed & self.closing.needed & (self.held != self.earning.codes)
        return np.asarray(np.cumprod(np.where(rolled & np.isfinite(jumps), jumps, 1)))


def available_contracts(
    quotes: Quotes, rolls: Rolls, days: Days, price_dates: Days, business: Mask
) -> Integers:
    """For back-tests: the first contract whose prices have begun and reach the next trading day."""
    codes, slots = unpack(quotes.addresses[1:])
    trading = np.flatnonzero(business)
    buys = slots_of(price_dates[trading])
    sells = np.append(buys[1:], slots_of(price_dates[-1:]))
    chosen = np.full(len(trading), NONE)
    starts, ends = codes.searchsorted(rolls.contracts), codes.searchsorted(rolls.contracts, "right")
    for at in np.flatnonzero(ends > starts)[::-1]:
        first = buys.searchsorted(slots[starts[at]])
        priced = sells[:-1].searchsorted(slots[ends[at] - 1], side="right")
        priced += priced == len(sells) - 1 and slots[ends[at] - 1] >= sells[-1]
        chosen[first : min(priced, days[trading].searchsorted(rolls.days[at]))] = rolls.contracts[
            at
        ]
    return np.append(NONE, chosen)[np.cumsum(business)]


def departures(index: RollIndex, rolls: Rolls, due: Days, days: Days) -> Iterator[Finding]:
    """Where the available contracts are not the cycle's."""
    held, cycle = index.held, rolls.held_after(days)
    changed = held != np.append(NONE, held[:-1])
    for t in np.flatnonzero(changed & (held != cycle)):
        planned = rolls.contract(cycle[t])
        what = "is left out" if held[t] == NONE else f"holds {rolls.contract(held[t])}"
        message = f"{rolls.root} {what} from {days[t]}, as {planned} lacks the prices."
        yield Finding(due[t].item(), "contract_skipped", rolls.root, message, (what, str(days[t])))
