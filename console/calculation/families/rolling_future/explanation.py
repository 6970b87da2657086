"""One day's steps: the units held, what they earned, and any roll at the close."""

from collections.abc import Callable

from console.calculation.families.rolling_future.formulas import Chain
from console.calculation.model.steps import Step
from console.market.contracts import Contract


class Day:
    def __init__(self, chain: Chain, t: int) -> None:
        self._chain, self._t, self._close = chain, t, chain.closes[t]
        self._old, self._new = chain.contracts(t)

    def level(self) -> Step:
        chain, t, close = self._chain, self._t, self._close
        last, days = chain.closes[t - 1], chain.days
        formula = None
        if last.bought is not None:
            roll_level = float(chain.closes[last.bought].level)
            on_roll = Step("Index(tRoll)", f"level on {days[last.bought]}", roll_level)
            formula = on_roll / chain.bought.step("Px(tRoll)", last.bought, "3.1.2")
        units = Step("Units", f"of {self._old}", float(last.units), formula, "2.3")
        now = chain.earning.step("Px(t)", t, "3.1.2")
        change = now - chain.bought.step("Px(t−1)", t - 1, "3.1.2")
        earned = float(close.performance)
        performance = Step("ICP(t)", "index component performance", earned, units * change, "3.1.1")
        previous = Step("Index(t−1)", f"level on {days[t - 1]}, {chain.p.chain}", float(last.level))
        return Step("Index(t)", "unrounded", float(close.unrounded), previous + performance, "3.1")

    def trades(self, why_rolled: Callable[[Contract], str]) -> list[Step]:
        if self._close.bought != self._t:
            return []
        label, note = "Bought at the close", ""
        if self._old != self._new:
            label, note = "Rolled at the close into", why_rolled(self._old)
        price = self._chain.bought.step("Px(tRoll)", self._t, "3.1.2")
        return [Step("", label, str(self._new), None, "2.2", note=note, steps=(price,))]

    def move(self) -> dict[str, float]:
        return {str(self._old): float(self._close.performance)}
