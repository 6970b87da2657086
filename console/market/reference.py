"""Calendars and contract dates as they stood at one moment."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from console.market.calendars import Calendar
from console.market.contracts import Contract, Market
from console.market.expiry import RULES


@dataclass(frozen=True)
class Reference:
    calendars: Mapping[str, Calendar]
    markets: Mapping[str, Market]
    # Imported dates, by contract name and "last_trade" or "first_notice". They beat the rules.
    announced: Mapping[tuple[str, str], date] = field(default_factory=dict)

    def exchange_days(self, root: str) -> Calendar:
        return self.calendars[self.markets[root].calendar]

    def last_trade(self, contract: Contract) -> date:
        announced = self.announced.get((str(contract), "last_trade"))
        return announced or self._by_rule(contract, self.markets[contract.root].last_trade)

    def first_notice(self, contract: Contract) -> date | None:
        """None for a contract that has no notice day before its last trade."""
        announced = self.announced.get((str(contract), "first_notice"))
        rule = self.markets[contract.root].first_notice
        return announced or (self._by_rule(contract, rule) if rule else None)

    def _by_rule(self, contract: Contract, rule: str) -> date:
        month = date(contract.year, contract.month, 1)
        return RULES[rule](self.exchange_days(contract.root), month)
