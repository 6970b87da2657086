"""A future rolled in one day.

Section numbers are those of the Index Guideline of the Solactive EU Equity 1-Day Rolling Future
Index ER (EUR).
"""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Context, Decimal, localcontext
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from console.calculation.family import Family
from console.calculation.input_checks import check_inputs
from console.calculation.inputs import Inputs, Need, Series, Sources, Subject, earlier, settlement
from console.calculation.quotes import Prices, findings_of, moments_of, position, settlements
from console.calculation.results import Calculation, Explanation
from console.calculation.rolls import Rolls
from console.calculation.rounding import exact, half_up
from console.calculation.settings import CalendarName, ParameterError, Parameters, known_market
from console.calculation.state import State
from console.calculation.steps import Step
from console.market.calendars import Calendar, Days, to_days
from console.market.contracts import Contract, Market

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


class _Close(NamedTuple):
    """The terms of section 3.1 for one day, and what is held after its close."""

    performance: Decimal
    unrounded: Decimal
    level: Decimal  # What the next day builds on.
    units: Decimal
    bought: int | None  # The day on which the units were set; None if an opening state gave them.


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

    @property
    def _business_days(self) -> Calendar:
        return self.reference.all_open([self.calendar.name, *self.parameters.roll_calendars])

    def rolls(self, first: date, last: date) -> list[Rolls]:
        """Section 2.2: the roll interval, in index business days, before the roll anchor."""
        return [
            Rolls.plan(
                self.reference.markets[self.parameters.market],
                partial(self.reference.anchor, self.parameters.roll_anchor),
                self._business_days,
                self.parameters.roll_interval,
                (first, last),
                self.decisions.roll_dates,
            )
        ]

    def needs(self, day: date) -> list[Need]:
        before = max(self.calculated.before(day), self.parameters.start_date)
        (rolls,) = self.rolls(before, day)
        held = np.unique(rolls.held_after(to_days([before, day])))
        return [Need.of(settlement(rolls.contract(number)), day) for number in held]

    def formulas(self, inputs: Inputs, days: Days, opening: State | None) -> Calculation:
        (rolls,) = self.rolls(days[0].item(), days[-1].item())
        held = rolls.held_after(days)
        read = partial(
            settlements(inputs, rolls.root, self.calendar).read,
            moments_of(days),
            days,
            carry=self.parameters.carries,
        )
        # The old contract earns a roll date's result, and the new one is bought at its close.
        earning, bought = read(codes=earlier(held)), read(codes=held)
        with localcontext(_WORKING):
            closes = list(self._chain(earning, bought, opening))

        def node(values: Iterator[float | Decimal]) -> Series:
            return Series(days[: len(closes)], np.fromiter(values, np.float64, len(closes)))

        def state(day: date) -> State:
            t = position(days, day)
            contract = rolls.contract(held[t])
            items = {"level": closes[t].level, "contract": contract, "units": closes[t].units}
            return State.of(day, items)

        is_rounded = self.parameters.chain == "rounded"
        levels = (c.level if is_rounded else self._published(c.unrounded) for c in closes)
        return Calculation(
            self.index,
            self.parameters.decimals,
            {self.index: node(levels)},
            list(findings_of([earning, bought])),
            lambda: [
                ("UNITS", node(close.units for close in closes)),
                ("FUTURE_LEVEL", node(iter(earning.values))),
                ("ICP", node(close.performance for close in closes)),
            ],
            lambda day, *_: self._explain(days, position(days, day), closes, earning, bought),
            partial(check_inputs, [earning, bought]),
            state,
        )

    def _published(self, level: Decimal) -> Decimal:
        return half_up(_SETTLED.plus(level), self.parameters.decimals)  # 3.2

    def _chained(self, level: Decimal) -> Decimal:
        return self._published(level) if self.parameters.chain == "rounded" else level

    def _chain(self, earning: Prices, bought: Prices, opening: State | None) -> Iterator[_Close]:
        start = opening.decimal("level") if opening else exact(self.parameters.start_level)
        held = Contract.numbered(self.parameters.market, int(bought.codes[0]))
        kept = opening.decimal("units") if opening and opening.text("contract") == str(held) else 0
        blocked = np.flatnonzero(np.isnan(earning.values + bought.values))
        end = blocked[0] if len(blocked) else len(bought.values)
        if not end:
            return
        px, new = ([*map(exact, prices.values[:end].tolist())] for prices in (earning, bought))
        level, rolled = self._chained(start), (bought.codes != earning.codes).tolist()
        units, since = (Decimal(kept), None) if kept else (level / new[0], 0)
        yield _Close(Decimal(0), start, level, units, since)
        for t in range(1, end):
            performance = units * (px[t] - new[t - 1])  # 3.1.1
            unrounded = level + performance  # 3.1
            level = self._chained(unrounded)
            if rolled[t]:
                units, since = level / new[t], t  # 2.3
            yield _Close(performance, unrounded, level, units, since)

    def _explain(
        self, days: Days, t: int, closes: list[_Close], earning: Prices, bought: Prices
    ) -> Explanation:
        day, close, last = days[t].item(), closes[t], closes[t - 1]
        old, new = (
            Contract.numbered(self.parameters.market, int(p.codes[t])) for p in (earning, bought)
        )
        trades = [self._explain_trade(old, new, bought, t)] if close.bought == t else []
        if t == 0:
            return self.first_day(self.index, day, float(close.unrounded), "3.1", *trades)
        formula = None
        if last.bought is not None:
            roll_level = float(closes[last.bought].level)
            on_roll = Step("Index(tRoll)", f"level on {days[last.bought]}", roll_level)
            formula = on_roll / bought.step("Px(tRoll)", last.bought, "3.1.2")
        units = Step("Units", f"of {old}", float(last.units), formula, "2.3")
        change = earning.step("Px(t)", t, "3.1.2") - bought.step("Px(t−1)", t - 1, "3.1.2")
        earned = float(close.performance)
        performance = Step("ICP(t)", "index component performance", earned, units * change, "3.1.1")
        previous = Step(
            "Index(t−1)", f"level on {days[t - 1]}, {self.parameters.chain}", float(last.level)
        )
        level = Step("Index(t)", "unrounded", float(close.unrounded), previous + performance, "3.1")
        root = self.published_step(self.index, day, level, "3.2", *trades)
        return Explanation(root, {str(old): earned})

    def _explain_trade(self, old: Contract, new: Contract, bought: Prices, t: int) -> Step:
        anchor = self.parameters.roll_anchor
        why = (
            f"the roll date is {self.parameters.roll_interval} days of {self._business_days.name} "
            f"before the {anchor.replace('_', ' ')} of {old} on "
            f"{self.reference.anchor(anchor, old)}"
        )
        if moved := self.decisions.roll_dates.get(str(old)):
            why = f"the roll date was moved to {moved} by an approved request"
        label, note = (
            ("Bought at the close", "") if old == new else ("Rolled at the close into", why)
        )
        price = bought.step("Px(tRoll)", t, "3.1.2")
        return Step("", label, str(new), None, "2.2", note=note, steps=(price,))
