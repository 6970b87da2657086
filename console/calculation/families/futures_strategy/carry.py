"""The carry of each asset class: section 2.5.1.2. NaN where its inputs are absent."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from console.calculation.blocks import fx
from console.calculation.blocks.quotes import Prices, Quotes, single, slots_of, unpack
from console.calculation.model.inputs import (
    Inputs,
    Mask,
    Need,
    Numbers,
    SeriesKey,
    Subject,
    settlement,
)
from console.calculation.model.steps import Step, Term, total, worked
from console.market.calendars import Days, add_months, to_days
from console.market.contracts import MONTH_CODES, Contract, Market

_SECTION = "2.5.1.2"
_TENOR = "3M"
_CMFI_MONTHS = (1, 13)
_BOND_YEARS = range(1, 11)


@dataclass(frozen=True)
class Carry:
    """On each rebalancing day."""

    values: Numbers
    reads: list[Prices]
    formula: Callable[[int], Term]
    # Where a curve ends before the longer maturity, the number of its last contract.
    ends_early: dict[int, int] = field(default_factory=dict)

    def step(self, at: int) -> Step:
        return Step("Carry", "", float(self.values[at]), self.formula(at), _SECTION)


def _rates(market: Market) -> tuple[str, ...]:
    if market.asset_class == "EQ":
        return f"{market.root}_DIV_12M", f"{market.carry}_1Y"
    if market.asset_class == "FI":
        return tuple(f"{market.carry}_GOV_{tenor}" for tenor in ("10Y", "5Y", "3M"))
    return ()


def subjects(market: Market) -> tuple[Subject, ...]:
    if market.asset_class == "FX":
        return fx.subjects(market.carry, "USD") + fx.subjects(market.carry, "USD", _TENOR)
    return tuple(Subject("rates", name) for name in _rates(market))


def needs(market: Market, day: date) -> list[Need]:
    if market.asset_class == "FX":
        tenors = ("", _TENOR)
        return [
            n for tenor in tenors for n in fx.needs(market.carry, "USD", day, tenor, market.root)
        ]
    return [Need.of(SeriesKey("rates", name), day, market.root) for name in _rates(market)]


def curve_contracts(
    market: Market, last_trade: Callable[[Contract], date], day: date
) -> list[Need]:
    """Those of both maturities. The nearest months are all listed, in the cycle or not."""
    near = far_contracts(replace(market, cycle=MONTH_CODES), last_trade, day, _CMFI_MONTHS[0])
    return near + far_contracts(market, last_trade, day)


def far_contracts(
    market: Market, last_trade: Callable[[Contract], date], day: date, ahead: int = _CMFI_MONTHS[-1]
) -> list[Need]:
    """A contract on each side of a maturity: the cycle's, or another that serves."""
    maturity = add_months(to_days([day]), ahead)[0].item()
    month = Contract(market.root, maturity.year, maturity.month).number
    months = [Contract.numbered(market.root, number) for number in range(month - 12, month + 15)]
    cycle = [c for c in months if MONTH_CODES[c.month - 1] in market.cycle]
    before = [contract for contract in months if last_trade(contract) < maturity]
    beyond = [contract for contract in months if contract not in before]
    near = max(contract for contract in before if contract in cycle)
    sides = [sorted(beyond, key=lambda contract: contract not in cycle)]
    # A contract of that very maturity needs no neighbour, and an expired one has no price.
    if last_trade(beyond[0]) > maturity and last_trade(near) >= day:
        sides.insert(0, [contract for contract in before if contract >= near])
    return [Need(tuple((settlement(c),) for c in side), day, market.root) for side in sides]


def wanted(market: Market) -> str:
    if market.asset_class == "FX":
        return f"{market.carry}USD and {market.carry}USD{_TENOR} on one date"
    return ", ".join(_rates(market)) or "settlements of two contracts"


def _present(reads: list[Prices], needed: Mask) -> list[Prices]:
    """An absent input keeps a market out of the carry strategies, and does not block."""
    needed = needed & np.all([prices.dated >= 0 for prices in reads], axis=0)
    return [replace(prices, needed=prices.needed & needed) for prices in reads]


def from_rates(inputs: Inputs, market: Market, days: Days, due: Days, needed: Mask) -> Carry:
    reads = [
        single(inputs, SeriesKey("rates", name)).read(slots_of(days), due, carry=True)
        for name in _rates(market)
    ]
    rates = [prices.values / 100 for prices in reads]
    if market.asset_class == "EQ":
        values = rates[0] - rates[1]
    else:
        y10, y5, y3m = rates
        values = ((y10 - y3m) + (y10 - y5)) / sum((1 + y10) ** -year for year in _BOND_YEARS)

    def formula(at: int) -> Term:
        if market.asset_class == "EQ":
            return (reads[0].step("dividend", at) - reads[1].step("1y", at)) / 100
        y10, y5, y3m = (
            p.step(name, at) for p, name in zip(reads, ("10y", "5y", "3m"), strict=True)
        )
        duration = worked("D", "duration", total((1 + y10 / 100) ** -year for year in _BOND_YEARS))
        return ((y10 - y3m) + (y10 - y5)) / 100 / duration

    return Carry(values, _present(reads, needed), formula)


def from_forward(inputs: Inputs, market: Market, days: Days, due: Days, needed: Mask) -> Carry:
    def dated(tenor: str) -> Days:
        found = [to_days([])]
        for route in fx.routes(market.carry, "USD", tenor):
            first, last = inputs[route[0].key].days, inputs[route[-1].key].days
            found.append(np.intersect1d(first, last, assume_unique=True))
        return np.concatenate(found)

    both = np.intersect1d(dated(""), dated(_TENOR))
    at = both.searchsorted(days, side="right")
    on = np.where(at > 0, np.append(days[:1], both)[at], days)
    spot, forward = (
        fx.conversion(inputs, market.carry, "USD", on, due, needed & (at > 0), tenor)
        for tenor in ("", _TENOR)
    )
    # Read as of the signal day, so that an old pair raises its alert.
    aged = [replace(p, slots=slots_of(days)) for p in (*spot.reads, *forward.reads)]
    return Carry(
        np.where(at > 0, spot.values / forward.values - 1, np.nan),
        aged,
        lambda at: spot.step("spot", at) / forward.step("forward", at) - 1,
    )


def from_curve(
    quotes: Quotes,
    root: str,
    last_trade: Callable[[Contract], date],
    days: Days,
    due: Days,
    needed: Mask,
) -> Carry:
    """CMFI(1) / CMFI(13) − 1."""
    codes, slots = unpack(quotes.addresses[1:])
    signal_days = slots_of(days)
    on = np.isin(slots, signal_days)
    contracts, which = np.unique(codes[on], return_inverse=True)
    expiries = to_days([last_trade(Contract.numbered(root, n)) for n in contracts.tolist()])
    codes, slots, expiry = codes[on], slots[on], slots_of(expiries)[which]
    order = np.lexsort((expiry, slots))
    order = order[expiry[order] >= slots[order]]
    codes, slots, expiry = (np.append(x[order], 1 << 23) for x in (codes, slots, expiry))
    first, last = slots.searchsorted(signal_days), slots.searchsorted(signal_days, "right") - 1
    enough = last > first
    points: list[tuple[Prices, Prices, Numbers]] = []
    for months in _CMFI_MONTHS:
        target = slots_of(add_months(days, months))
        after = ((slots << 24) + expiry).searchsorted((signal_days << 24) + target)
        exact = expiry[np.minimum(after, last)] == target
        lower, upper = (
            np.clip(at, first, np.maximum(first, last)) for at in (after - ~exact, after)
        )
        share = np.where(
            upper > lower, (target - expiry[lower]) / (expiry[upper] - expiry[lower]), 0
        )
        reads = [
            quotes.read(signal_days, due, carry=False, codes=codes[at], needed=needed & enough)
            for at in (lower, upper)
        ]
        points.append((reads[0], reads[1], share))
    short, long = (near.values + share * (far.values - near.values) for near, far, share in points)

    def formula(at: int) -> Term:
        steps = []
        for months, (near, far, share) in zip(_CMFI_MONTHS, points, strict=True):
            price = near.step("P(near)", at)
            rise = float(share[at]) * (far.step("P(far)", at) - price)
            steps.append(worked(f"CMFI({months})", "", price + rise if share[at] else price))
        return steps[0] / steps[1] - 1

    reads = [prices for point in points for prices in point[:2]]
    early = needed & enough & (expiry[last] < slots_of(add_months(days, _CMFI_MONTHS[-1])))
    ends = {int(at): int(codes[last[at]]) for at in np.flatnonzero(early)}
    return Carry(np.where(enough, short / long - 1, np.nan), reads, formula, ends)
