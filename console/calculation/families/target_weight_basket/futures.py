"""A futures component, rolled over several days: Appendix 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from console.calculation.blocks import fx
from console.calculation.blocks.quotes import Prices, settlements, slots_of
from console.calculation.blocks.rolls import Rolls
from console.calculation.families.target_weight_basket.components import Component, Sessions
from console.calculation.model.inputs import Estimates, Inputs, Integers, Numbers, earlier
from console.calculation.model.reliance import StandIn
from console.calculation.model.steps import Step, Term, total
from console.market.calendars import Calendar, Days


@dataclass(frozen=True)
class Weighting:
    """A1 1.2 and 1.3: the two contracts and their weights in the return after each day's close."""

    active: Integers
    following: Integers
    weight: Numbers  # Of the active contract.

    @classmethod
    def after(cls, days: Days, rolls: Rolls, exchange: Calendar, roll_days: int) -> "Weighting":
        t = exchange.shifted(days, 1)
        at = exchange.shifted(rolls.days, roll_days).searchsorted(t)  # Active through roll end.
        elapsed = np.maximum(exchange.count(rolls.days[at], t), 0)
        return cls(rolls.contracts[at], rolls.contracts[at + 1], (roll_days - elapsed) / roll_days)


class FuturesComponent(Component):
    section = "A1 2.1"

    def __init__(
        self,
        inputs: Inputs,
        sessions: Sessions,
        rolls: Rolls,
        weighting: Weighting,
        exchange: Calendar,
        currencies: tuple[str, str],
        start_level: float,
        *,
        carry: bool,
        whole_cross: bool,
    ) -> None:
        self.name, self.sessions = rolls.root, sessions
        days, weighted, held, due = (
            sessions.days,
            sessions.weighted,
            sessions.held,
            sessions.close_due,
        )
        read = partial(settlements(inputs, self.name, exchange).read, slots_of(days), carry=carry)
        self._legs: list[tuple[str, Numbers, Prices, Prices]] = []
        returns = np.zeros(len(days))
        for name, codes, weight in (
            ("Active", weighting.active, weighting.weight),
            ("Next", weighting.following, 1 - weighting.weight),
        ):
            during = earlier(weight)
            now = read(sessions.due, codes=earlier(codes), needed=weighted & (during > 0))
            after = read(due, codes=codes, needed=held & (weight > 0))
            returns += np.where(during > 0, during * (now.values / earlier(after.values) - 1), 0)
            self._legs.append((name, during, now, after))
        self._fx = fx.conversion(inputs, *currencies, days, due, held, whole=whole_cross)
        conversion = self._fx.values / earlier(self._fx.values)  # A1 2.1.3
        self._returns = returns * conversion  # A1 2.1.1
        self.chain(start_level, 1 + self._returns)
        self.reads = [*(prices for leg in self._legs for prices in leg[2:]), *self._fx.reads]
        (_, active_weight, active, _), (_, _, following, _) = self._legs
        self.nodes = {
            "ROLLING_FUTURES_LEVEL": self.levels,
            "FUTURES_RETURN": self._returns,
            "ACTIVE_WEIGHT": active_weight,
            "FUTURES_LEVEL": np.where(active_weight == 0, following.values, active.values),
            "FX_CONVERSION": conversion,
        }

    def stand_ins(self, estimates: Estimates) -> Iterator[tuple[int, StandIn]]:
        for _, _, now, after in self._legs:
            yield from now.stand_ins(estimates)
            yield from ((at + 1, value) for at, value in after.stand_ins(estimates))
        for fixings in self._fx.reads:
            for at, value in fixings.stand_ins(estimates):
                yield from ((at, value), (at + 1, value))

    def factor(self, at: int) -> Term | None:
        if np.isnan(self._returns[at]):
            return None
        terms = [
            Step(f"w{name}", f"{name.lower()} contract weight", float(weight[at]), None, "A1 1.3")
            * (now.step("Px(t)", at, "A1 2.1.2") / after.step("Px(t−1)", at - 1, "A1 2.1.2") - 1)
            for name, weight, now, after in self._legs
            if weight[at] > 0
        ]
        formula: Term = terms[0] if len(terms) == 1 else total(terms)
        if self._fx.legs:
            ratio = self._fx.step("FX(t)", at, "1.5") / self._fx.step("FX(t−1)", at - 1, "1.5")
            value = float(self.nodes["FX_CONVERSION"][at])
            formula *= Step("FXConversion", "", value, ratio, "A1 2.1.3")
        label = f"{self.name} on {self.sessions.days[at]}"
        return 1 + Step("FuturesReturn", label, float(self._returns[at]), formula, "A1 2.1.1")
