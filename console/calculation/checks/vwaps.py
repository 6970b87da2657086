"""A day's VWAPs against their quotes, their neighbours, earlier days and the other contract."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from console.calculation.blocks.quotes import Prices, Quotes, address, unpack
from console.calculation.checks.history import doubt, lagged, rare, usual_size
from console.calculation.model.inputs import Integers, Mask, Numbers
from console.calculation.model.results import Finding, Suspect
from console.calculation.model.settings import Checks
from console.market.windows import PERIODS
from console.wording import listed, plain

Sides = Callable[[Integers], Numbers]  # The trade, bid and ask at each address.

_DAYS_BACK = 10  # How old a file that is sent again can be.
_SETTLED_DAYS = 10
_MANY = 3  # Periods of one day.


class _Sign(NamedTuple):
    rule: str
    text: str
    odd: Mask
    expected: Numbers | None = None


def check_vwaps(
    quotes: Quotes, sides: Sides, reads: Sequence[Prices], checks: Checks
) -> list[Finding]:
    """At most one finding for a day: the sign that says most of the cause."""
    own = [address(p.codes, p.slots)[p.needed] for p in reads if p.quotes is quotes]
    if len(quotes.addresses) < 2 or not own:
        return []
    table = _Periods(quotes, sides)
    read = np.isin(table.addresses, np.concatenate(own))
    found: dict[int, Finding] = {}
    for sign in (
        *table.old_days(),
        *table.outside_quotes(checks),
        table.repeats(),
        table.against_other_contract(checks),
        table.spikes(checks),
    ):
        odd = sign.odd & read
        for day in set(table.days[odd.any(axis=1)].tolist()) - found.keys():
            found[day] = table.finding(sign, odd & (table.days == day)[:, None])
    return list(found.values())


def _middle(values: Numbers) -> Numbers:
    """Each row's median, among the values that it has."""
    at = np.isfinite(values).sum(axis=1, keepdims=True) // 2
    return np.take_along_axis(np.sort(values, axis=1), at, axis=1)


class _Periods:
    """A row for each contract and day, in that order, and a column for each period."""

    def __init__(self, quotes: Quotes, sides: Sides) -> None:
        self._quotes = quotes
        codes, slots = unpack(quotes.addresses[1:])
        self._codes, self.days = unpack(np.unique(address(codes, slots // PERIODS)))
        self._slots = self.days[:, None] * PERIODS + np.arange(PERIODS)
        self.addresses = address(self._codes[:, None], self._slots)
        given = sides(self.addresses.ravel()).T.reshape(3, -1, PERIODS)
        self._trade, self._bid, self._ask = np.where(given > 0, given, np.nan)
        self._mid = (self._bid + self._ask) / 2
        self._values = np.where(np.isnan(self._trade), self._mid, self._trade)
        self._before = np.column_stack([self._earlier(self._values)[:, -1], self._values[:, :-1]])

    def _earlier(self, values: Numbers, rows: int = 1) -> Numbers:
        """The same contract's, on one of its earlier days."""
        same = lagged(self._codes.astype(np.float64), rows) == self._codes
        return np.where(same[:, None], lagged(values, rows), np.nan)

    def _in_time(self, measure: Callable[[Numbers], Numbers], values: Numbers) -> Numbers:
        """A measure over earlier rows, with the rows in order of time, whatever their contract."""
        order, result = np.lexsort((self._codes, self.days)), np.empty(len(values))
        result[order] = measure(values[order])
        first = order[self.days[order].searchsorted(self.days)]  # So no row sees its own day.
        return result[first][:, None]

    def _seldom(self, happens: Mask) -> Mask:
        days = np.unique(self.days)
        begins = rare(np.isin(days, self.days[happens.any(axis=1)]), _SETTLED_DAYS)
        return np.asarray(happens & begins[days.searchsorted(self.days)][:, None])

    def old_days(self) -> Iterator[_Sign]:
        for back in range(1, _DAYS_BACK + 1):
            same = self._values == self._earlier(self._values, back)
            same &= same.sum(axis=1, keepdims=True) >= _MANY
            if same.any():
                when = "the day before" if back == 1 else f"{back} trading days before"
                text = f"the same as {when}. Was an old file sent again?"
                yield _Sign("repeated_vwaps", text, self._seldom(same))

    def outside_quotes(self, checks: Checks) -> Iterator[_Sign]:
        def beyond(shift: int) -> Numbers:
            bid, ask = (np.roll(side, shift, axis=1) for side in (self._bid, self._ask))
            return np.asarray(np.maximum(bid - self._trade, self._trade - ask) / self._trade * 1e4)

        outside = (beyond(0) > checks.quote_gap_bp) & (self._bid <= self._ask)
        for shift in (1, -1):
            fits = (outside & (beyond(shift) <= 0)).sum(axis=1, keepdims=True) >= _MANY
            text = "within the bid and ask of the periods beside them. Are they shifted by an hour?"
            yield _Sign("shifted_vwaps", text, outside & fits, self._mid)
        yield _Sign("vwap_outside_quotes", "outside the bid and ask.", outside, self._mid)

    def repeats(self) -> _Sign:
        text = (
            "the same as in the period before. Is a period copied, or are all shifted by an hour?"
        )
        return _Sign("repeated_vwaps", text, self._seldom(self._trade == self._before))

    def against_other_contract(self, checks: Checks) -> _Sign:
        order = np.lexsort((self._codes, self.days))
        near, far = (rows[np.diff(self.days[order]) == 0] for rows in (order[:-1], order[1:]))
        other = np.full(len(order), -1)
        other[far] = near
        other[near] = far
        theirs = np.where((other >= 0)[:, None], self._values[other], np.nan)
        spreads = np.log(self._values / theirs)
        partner = np.where(other >= 0, self._codes[other], np.nan)[:, None]
        own = _middle(spreads)
        last, older = (
            np.where(self._earlier(partner, back) == partner, self._earlier(own, back), np.nan)
            for back in (1, 2)
        )
        usual = np.where(np.isnan(last), own, last)
        # Against two days, so that the way back from a mistake is no second one.
        gaps = np.fmin(np.abs(spreads - usual), np.abs(spreads - older))
        text = "out of line with the market's other contract. Is one of the two wrong?"
        odd = gaps * 1e4 > checks.vwap_spread_bp
        return _Sign("vwap_out_of_line", text, odd, theirs * np.exp(usual))

    def spikes(self, checks: Checks) -> _Sign:
        into = np.log(self._values / self._before)
        back = -np.column_stack([into[:, 1:], np.full(len(into), np.nan)])
        within = np.clip(into[:, 1:], -0.03, 0.03)
        usual = self._in_time(
            lambda sizes: usual_size(sizes, 20, _SETTLED_DAYS), np.sqrt((within**2).mean(axis=1))
        )
        # On a wild day, the day's other moves set the scale.
        usual = np.maximum(usual, _middle(np.abs(into)))
        size = np.where(into * back > 0, np.minimum(np.abs(into), np.abs(back)), 0)
        odd = size > np.maximum(checks.vwap_sigmas * usual, checks.vwap_spread_bp / 1e4)
        text = "far from the periods before and after, which agree with each other."
        return _Sign("vwap_out_of_line", text, odd, self._values * np.exp(-(into + back) / 2))

    def finding(self, sign: _Sign, odd: Mask) -> Finding:
        rows, periods = np.nonzero(odd)
        expected = np.full(len(rows), np.nan) if sign.expected is None else sign.expected[odd]
        suspects = [
            Suspect(self._quotes.observation(code, slot), None if np.isnan(value) else value)
            for code, slot, value in zip(self._codes[rows], self._slots[odd], expected, strict=True)
        ]
        (key, day), first, values = suspects[0].seen, rows == rows[0], self._values[odd].round(10)
        message = (
            f"{key.name} on {day}, period {listed(periods[first], PERIODS)}, is "
            f"{listed(map(plain, values[first]), PERIODS)}: {sign.text}"
        )
        return doubt(sign.rule, key.name, message, values, suspects)
