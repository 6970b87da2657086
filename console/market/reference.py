"""Calendars and contract dates as they stood at one moment."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache, reduce
from operator import and_

from console.market.calendars import Calendar
from console.market.contracts import Contract, Market
from console.market.expiry import RULES


@dataclass(frozen=True)
class Reference:
    calendars: Mapping[str, Calendar]
    markets: Mapping[str, Market]
    # Imported dates, by contract name and "last_trade" or "first_notice". They beat the rules.
    announced: Mapping[tuple[str, str], date] = field(default_factory=dict)

    def __or__(self, other: "Reference") -> "Reference":
        """The other's calendars and markets, and its own where the other has none."""
        return Reference({**self.calendars, **other.calendars}, {**self.markets, **other.markets})

    def exchange_days(self, root: str) -> Calendar:
        return self.calendars[self.markets[root].calendar]

    def all_open(self, names: Iterable[str]) -> Calendar:
        return _all_open(tuple(self.calendars[name] for name in dict.fromkeys(names)))

    def last_trade(self, contract: Contract) -> date:
        announced = self.announced.get((str(contract), "last_trade")) if self.announced else None
        return announced or self._by_rule(contract, self.markets[contract.root].last_trade)

    def first_notice(self, contract: Contract) -> date | None:
        """None for a contract that has no notice day before its last trade."""
        announced = self.announced.get((str(contract), "first_notice")) if self.announced else None
        rule = self.markets[contract.root].first_notice
        return announced or (self._by_rule(contract, rule) if rule else None)

    def anchor(self, kind: str, contract: Contract) -> date:
        """What a roll is counted back from: the expiry, the first notice, or the earlier."""
        expiry = self.last_trade(contract)
        notice = expiry if kind == "expiry" else self.first_notice(contract) or expiry
        return min(expiry, notice)

    def differences(self, other: "Reference") -> list[str]:
        """The calendars and markets that both have, but not alike."""
        days = [(name, own, other.calendars.get(name, own)) for name, own in self.calendars.items()]
        return [name for name, a, b in days if (a.closed, a.short) != (b.closed, b.short)] + [
            root for root, own in self.markets.items() if other.markets.get(root, own) != own
        ]

    def _by_rule(self, contract: Contract, rule: str) -> date:
        return _by_rule(rule, self.exchange_days(contract.root), contract.year, contract.month)


@lru_cache(maxsize=64)
def _all_open(calendars: tuple[Calendar, ...]) -> Calendar:
    return reduce(and_, calendars)


@lru_cache(maxsize=1 << 15)
def _by_rule(rule: str, days: Calendar, year: int, month: int) -> date:
    return RULES[rule](days, date(year, month, 1))
