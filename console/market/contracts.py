"""Futures markets and their contracts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

MONTH_CODES = "FGHJKMNQUVXZ"


class Contract(NamedTuple):
    root: str
    year: int
    month: int

    def __str__(self) -> str:
        return f"{self.root}{MONTH_CODES[self.month - 1]}{self.year}"


def root_of(contract: str) -> str:
    """The root of a canonical contract name such as VGH2018."""
    return contract[:-5]


@dataclass(frozen=True)
class Market:
    """A row of the market table. The two rules are names in `expiry.RULES`."""

    root: str
    name: str
    calendar: str
    currency: str
    cycle: str
    last_trade: str
    first_notice: str

    def contracts_from(self, year: int, month: int) -> Iterator[Contract]:
        """The cycle's contracts of that month and later, without end."""
        for months in count(year * 12 + month - 1):
            if MONTH_CODES[months % 12] in self.cycle:
                yield Contract(self.root, months // 12, months % 12 + 1)
