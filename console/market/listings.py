"""Each source's own symbols for our markets. NYMEX's UB is not Eurex's, and ICE's G is gasoil."""

import csv
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from console.paths import resource


class Listing(NamedTuple):
    """A row of the table of symbols."""

    source: str
    exchange: str  # Or whatever else the source tells equal symbols apart by.
    symbol: str
    root: str
    scale: Decimal  # The source's price times this is ours.

    def our_price(self, quoted: float) -> float:
        return float(Decimal(repr(quoted)) * self.scale)


@cache
def _listings() -> list[Listing]:
    with resource("symbols.csv").open(encoding="utf-8", newline="") as file:
        return [
            Listing(
                row["source"], row["exchange"], row["symbol"], row["root"], Decimal(row["scale"])
            )
            for row in csv.DictReader(file)
        ]


@cache
def _by_symbol() -> dict[tuple[str, str], list[Listing]]:
    found: dict[tuple[str, str], list[Listing]] = {}
    for listing in _listings():
        found.setdefault((listing.source, listing.symbol), []).append(listing)
    return found


def by_symbol(source: str, symbol: str, exchange: str = "") -> Listing | None:
    """Without an exchange, a symbol that the source uses for two of our markets means neither."""
    found = [
        listing
        for listing in _by_symbol().get((source, symbol.upper()), ())
        if not exchange or listing.exchange.upper() in ("", exchange.upper())
    ]
    return found[0] if len({(listing.root, listing.scale) for listing in found}) == 1 else None


def by_root(source: str, root: str) -> Listing | None:
    """The symbol to ask the source for, which is the first in the table."""
    return next((one for one in _listings() if (one.source, one.root) == (source, root)), None)
