"""One market's stored prices, laid out by day, and what a check has to say of them."""

from collections.abc import Callable, Hashable
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from console.calculation.blocks.quotes import Quotes, address, unpack
from console.calculation.model.inputs import Integers, Mask, Numbers, Observation
from console.calculation.model.results import Suspect
from console.market.contracts import Contract, Market
from console.wording import plain

T = TypeVar("T")
LastTrade = Callable[[Contract], date]

REPEATED = "repeated_prices"

_COMPARABLE_DAYS = 10  # Over a longer gap, a change is no day's move.


class Board:
    """A row for each day with a price, and a column for each month, the nearest first.

    An instrument that is no future has one column, and no `market`.
    """

    def __init__(
        self, quotes: Quotes, market: Market | None = None, last_trade: LastTrade | None = None
    ) -> None:
        self.quotes, self.market, self._last_trade = quotes, market, last_trade
        self._kept: dict[Hashable, Any] = {}
        priced = quotes.values > 0
        codes, slots = unpack(quotes.addresses[priced])
        order = np.lexsort((codes, slots))
        codes, slots, values = codes[order], slots[order], quotes.values[priced][order]
        self.slots, firsts, rows = np.unique(slots, return_index=True, return_inverse=True)
        cells = rows, np.arange(len(rows)) - firsts[rows]
        shape = len(self.slots), int(cells[1].max(initial=0)) + 1
        self.codes, self.values = np.full(shape, -1), np.full(shape, np.nan)
        self.codes[cells], self.values[cells] = codes, values
        # Each contract's price on the row before, in today's terms.
        self.previous = np.full(shape, np.nan)
        previous, dated = quotes.latest(codes, slots - 1)
        near = (dated == self.slots[rows - 1]) & (slots - dated <= _COMPARABLE_DAYS)
        previous = quotes.adjusted(previous, dated, slots)
        self.previous[cells] = np.where(near & (previous > 0), previous, np.nan)

    def kept(self, make: Callable[..., T], *settings: Hashable) -> T:
        """`make(self, *settings)`, made once for all the indices that read the market."""
        if (key := (make, *settings)) not in self._kept:
            self._kept[key] = make(self, *settings)
        made: T = self._kept[key]
        return made

    @property
    def name(self) -> str:
        return self.market.root if self.market else self.quotes.key(0, 0).name

    @cached_property
    def moves(self) -> Numbers:
        return np.asarray(np.log(self.values / self.previous))

    @cached_property
    def lead(self) -> Integers:
        """Each row's column that stands for the market: the nearest not in its delivery month."""
        month = self.quotes.days(self.slots).astype("datetime64[M]").astype(np.int64) + 1970 * 12
        known = np.isfinite(self.moves)
        return np.asarray(np.argmax(known * (1 + (self.codes > month[:, None])), axis=1))

    def leading(self, table: Numbers) -> Numbers:
        return table[np.arange(len(table)), self.lead]

    def on(self, rows: Integers, slots: Integers) -> Numbers:
        """What the contracts of these rows were priced at on other days, or NaN."""
        values, dated = self.quotes.latest(np.maximum(self.codes[rows], 0), slots[:, None])
        return np.where((dated == slots[:, None]) & (self.codes[rows] >= 0), values, np.nan)

    def expires(self, row: int, column: int) -> bool:
        """A final settlement is fixed at another hour, and in another way."""
        if not (self.market and self._last_trade):
            return False
        day, code = self.day(row), int(self.codes[row, column])
        soon = abs(code - (day.year * 12 + day.month - 1)) <= 2
        return soon and self._last_trade(Contract.numbered(self.market.root, code)) <= day

    def day(self, row: int) -> date:
        day: date = self.quotes.days(self.slots[row : row + 1])[0].item()
        return day

    def prices(self, row: int) -> list["Price"]:
        return [Price(self, row, c) for c in np.flatnonzero(self.codes[row] >= 0).tolist()]


class Price(NamedTuple):
    board: Board
    row: int
    column: int
    expected: float | None = None

    @property
    def value(self) -> float:
        return float(self.board.values[self.row, self.column])

    @property
    def move(self) -> float:
        return float(self.board.moves[self.row, self.column])

    @property
    def place(self) -> tuple[int, int]:
        """Its code and slot."""
        return int(self.board.codes[self.row, self.column]), int(self.board.slots[self.row])

    @property
    def address(self) -> int:
        return int(address(self.board.codes[self.row, self.column], self.board.slots[self.row]))

    @property
    def seen(self) -> Observation:
        return self.board.quotes.observation(*self.place)

    @property
    def suspect(self) -> Suspect:
        return Suspect(self.seen, self.expected)

    def moved_by(self, move: float) -> "Price":
        """With the price that this move would have given as the expected one."""
        expected = self.board.previous[self.row, self.column] * np.exp(move)
        return self._replace(expected=float(f"{expected:.6g}"))

    def unswapped(self, within: float) -> float | None:
        """The price with two neighbouring digits exchanged, if that is near the expected one."""
        whole, _, part = plain(self.value).partition(".")
        digits = whole + part.ljust(2, "0")
        swaps = (
            digits[:i] + digits[i + 1] + digits[i] + digits[i + 2 :] for i in range(len(digits) - 1)
        )
        others = [float(f"{swap[: len(whole)]}.{swap[len(whole) :]}") for swap in swaps]
        expected = self.expected or self.value
        best = min(others, key=lambda other: abs(other - expected))
        return best if best != self.value and abs(best / expected - 1) <= within else None


class Doubt(NamedTuple):
    """One likely mistake. It becomes a finding of each index that reads one of its prices."""

    rule: str
    prices: tuple[Price, ...]
    message: str
    group: str = ""  # What the prices have in common, if they are several.


def trailing(values: Numbers | Mask, rows: int) -> tuple[Numbers, Numbers]:
    """The sum and the number of the known values in that many rows before each."""
    known = np.isfinite(values)

    def total(terms: Numbers | Mask) -> Numbers:
        sums = np.zeros((len(terms) + rows + 1, *terms.shape[1:]))
        np.cumsum(terms, axis=0, out=sums[rows + 1 :])
        return sums[rows:-1] - sums[: len(terms)]

    return total(np.where(known, values, 0.0)), total(known)


def robust_deviation(values: Numbers, rows: int, fewest: int) -> Numbers:
    """A deviation of the rows before each, from their mean size so that jumps count little."""
    total, number = trailing(np.abs(values), rows)
    return np.where(number >= fewest, 1.25 * total / np.maximum(number, 1), np.nan)


def digits_hint(price: Price, within: float) -> str:
    other = price.unswapped(within)
    return f" With two digits exchanged it would be {plain(other)}." if other else ""
