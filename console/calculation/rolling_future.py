"""A future rolled in one day.

Section numbers are those of the Index Guideline of the Solactive EU Equity 1-Day Rolling Future
Index ER (EUR).
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Context, Decimal, localcontext
from functools import cached_property, reduce
from operator import and_
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from console.calculation.family import (
    CalendarName,
    Family,
    ParameterError,
    Parameters,
    known_market,
)
from console.calculation.inputs import Inputs, Series, SeriesKey, Sources, Subject, settlement
from console.calculation.prices import Prices, read_prices, until_blocked
from console.calculation.results import Calculation, Event, Step
from console.calculation.rounding import exact, half_up
from console.market.calendars import Calendar, to_days
from console.market.contracts import Contract, Market
from console.wording import figure, plain

# Exact ties occur. Steps are worked to 60 digits and cut to 45 before rounding, so that what is
# lost in a division can never move a level off a tie.
_WORKING = Context(prec=60)
_SETTLED = Context(prec=45)


class RollingFutureParameters(Parameters):
    market: str
    roll_calendars: tuple[CalendarName, ...] = ()
    roll_anchor: Literal["expiry", "first_notice"] = "expiry"
    roll_interval: int = Field(ge=1, le=60)
    chain: Literal["rounded", "unrounded"] = "rounded"


class _Holding(NamedTuple):
    """A contract, bought at the close of one day and active up to and including its roll date."""

    contract: Contract
    bought: date
    roll_date: date


@dataclass(frozen=True)
class _Day:
    """The terms of section 3.1 for one day."""

    day: date
    prices: Prices
    position: int
    roll_level: Decimal
    previous: Decimal
    performance: Decimal
    unrounded: Decimal

    @property
    def units(self) -> Decimal:
        return self.roll_level / exact(self.prices.values[0])


class RollingFuture(Family[RollingFutureParameters]):
    parameters_type = RollingFutureParameters

    @classmethod
    def sources(
        cls, index: str, parameters: RollingFutureParameters, markets: Mapping[str, Market]
    ) -> Sources:
        market = known_market(markets, parameters.market, "market")
        if parameters.roll_anchor == "first_notice" and not market.first_notice:
            raise ParameterError("roll_anchor", f"{market.root} has no first notice. Use expiry.")
        return Sources(
            markets=(market.root,),
            calendars=tuple(dict.fromkeys([market.calendar, *parameters.roll_calendars])),
            prices=(Subject("settlements", market.root),),
        )

    def calculation_days(self) -> Calendar:
        return self.reference.exchange_days(self.parameters.market)

    @cached_property
    def _business_days(self) -> Calendar:
        others = (self.reference.calendars[name] for name in self.parameters.roll_calendars)
        return reduce(and_, others, self.calendar)

    def roll_date(self, contract: Contract) -> date:
        """Section 2.2: the roll interval, in index business days, before the roll anchor."""
        return self._business_days.before(self._anchor(contract), self.parameters.roll_interval)

    def _anchor(self, contract: Contract) -> date:
        on_notice = self.parameters.roll_anchor == "first_notice"
        notice = self.reference.first_notice(contract) if on_notice else None
        return notice or self.reference.last_trade(contract)

    def _holdings(self, to: date) -> Iterator[_Holding]:
        bought = self.parameters.start_date
        market = self.reference.markets[self.parameters.market]
        for contract in market.contracts_from(bought.year, bought.month):
            if bought > to:
                return
            if (roll_date := self.roll_date(contract)) > bought:
                yield _Holding(contract, bought, roll_date)
                bought = roll_date

    def needs(self, day: date) -> list[SeriesKey]:
        return [settlement(held.contract) for held in self._holdings(day) if day <= held.roll_date]

    def calculate(self, inputs: Inputs, to: date) -> Calculation:
        start, carry = self.parameters.start_date, self.parameters.missing_price == "carry"
        holdings = list(self._holdings(to))
        prices = [
            read_prices(
                inputs,
                settlement(held.contract),
                self.calendar,
                self.calendar.between(held.bought, min(held.roll_date, to)),
                carry=carry,
            )
            for held in holdings
        ]
        days, findings = until_blocked(
            self.calendar.between(start, to), [f for held in prices for f in held.findings]
        )
        with localcontext(_WORKING):
            terms = {term.day: term for term in self._chain(prices, days)}
        levels = {
            day: self._published(terms[day].unrounded if day in terms else self._start_level)
            for day in days
        }

        def node(values: Iterator[float | Decimal]) -> Series:
            return Series(to_days(list(terms)), np.fromiter(values, np.float64))

        def explain(day: date) -> Step:
            rolls = (self._explain_roll(new, prices[at], holdings[at - 1] if at else None)
                     for at, new in enumerate(holdings) if new.bought == day)  # fmt: skip
            return self._explain(day, levels[day], terms.get(day), tuple(rolls))

        return Calculation(
            levels=levels,
            findings=findings,
            moves=[held.moves for held in prices],
            nodes={
                "UNITS": node(term.units for term in terms.values()),
                "FUTURE_LEVEL": node(term.prices.values[term.position] for term in terms.values()),
                "ICP": node(term.performance for term in terms.values()),
            },
            events=[
                Event(held.bought, f"Roll into {held.contract}")
                for held in holdings[1:]
                if held.bought in levels
            ],
            explain=explain,
        )

    @property
    def _start_level(self) -> Decimal:
        return exact(self.parameters.start_level)

    def _published(self, level: Decimal) -> Decimal:
        return half_up(_SETTLED.plus(level), self.parameters.decimals)  # 3.2

    def _chained(self, level: Decimal) -> Decimal:
        return self._published(level) if self.parameters.chain == "rounded" else level

    def _chain(self, prices: list[Prices], days: list[date]) -> Iterator[_Day]:
        level = self._chained(self._start_level)
        later_days = iter(days[1:])
        for held in prices:
            roll_level = level
            px = [exact(price) for price in held.values.tolist()]
            for t, day in zip(range(1, len(px)), later_days, strict=False):
                # 2.3 and 3.1.1, dividing last because the units seldom have an exact decimal.
                performance = roll_level * (px[t] - px[t - 1]) / px[0]
                unrounded = level + performance  # 3.1
                yield _Day(day, held, t, roll_level, level, performance, unrounded)
                level = self._chained(unrounded)

    def _explain(
        self, day: date, level: Decimal, term: _Day | None, rolls: tuple[Step, ...]
    ) -> Step:
        label = f"{self.index} on {day}"
        if term is None:
            return Step(label, f"{level:f}", "Index(t0) = StartLevel", "3.1", rolls)
        held, t = term.prices, term.position
        units = Step(
            f"Units of {held.key}",
            figure(term.units),
            f"Index(tRoll) / Px(tRoll) = {figure(term.roll_level)} / {plain(held.values[0])}",
            "2.3",
            (held.step("Px(tRoll)", 0, "3.1.2"),),
        )
        performance = Step(
            "Index component performance, ICP(t)",
            figure(term.performance),
            f"Units × (Px(t) − Px(t−1)) = {units.value} × "
            f"({plain(held.values[t])} − {plain(held.values[t - 1])})",
            "3.1.1",
            (units, held.step("Px(t)", t, "3.1.2"), held.step("Px(t−1)", t - 1, "3.1.2")),
        )
        previous = Step(
            f"Index(t−1): level on {held.days[t - 1]}",
            figure(term.previous),
            self.parameters.chain,
            "3.2",
        )
        formula = (
            f"Index(t−1) + ICP(t) = {previous.value} + {performance.value} = "
            f"{figure(term.unrounded)}, rounded half up"
        )
        return Step(label, f"{level:f}", formula, "3.1", (previous, performance, *rolls))

    def _explain_roll(self, new: _Holding, prices: Prices, old: _Holding | None) -> Step:
        why = "the start date"
        if old:
            why = (
                f"{self.parameters.roll_interval} days of {self._business_days.name} before the "
                f"{self.parameters.roll_anchor.replace('_', ' ')} of {old.contract} on "
                f"{self._anchor(old.contract)}"
            )
        return Step(
            "Roll at the close" if old else "Bought at the close",
            str(new.contract),
            f"{new.bought} is {why}; held until {new.roll_date}",
            "2.2",
            (prices.step("Px(tRoll)", 0, "3.1.2"),),
        )
