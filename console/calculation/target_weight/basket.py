"""The index over its components: sections 3.1, 3.2, 3.4 and 3.5."""

from collections.abc import Iterator
from itertools import accumulate

import numpy as np

from console.calculation.family import EXPOSURE
from console.calculation.funding import calendar_days
from console.calculation.inputs import Observation, Series
from console.calculation.rounding import rounded
from console.calculation.state import State
from console.calculation.steps import Step, call, heading, total, worked
from console.calculation.target_weight.components import Component
from console.calculation.target_weight.parameters import BasketParameters
from console.calculation.target_weight.weights import Weights

_YEAR = 365


class Basket:
    def __init__(
        self,
        p: BasketParameters,
        weights: Weights,
        components: list[Component],
        opening: State | None,
    ) -> None:
        self._p, self._keys, self._components, self.days = p, weights.keys, components, weights.days
        self._seen = [c.sessions.position(self.days) for c in components]
        self._ic = np.column_stack(
            [c.levels[at] for c, at in zip(components, self._seen, strict=True)]
        )
        w = self._w = weights.values.copy()
        # With nothing held at the start, the first day pays on its whole weights.
        w[0] = [given(opening, f"weight.{name}", 0, signed=True) for name in p.components]
        self._rc = np.repeat(
            [p.futures_replication_cost, p.etf_replication_cost], [len(p.futures), len(p.etfs)]
        )
        self._dcf = calendar_days(self.days)

        self._parts = np.zeros_like(w)
        self._parts[1:] = np.where(w[1:] == 0, 0, w[1:] * (self._ic[1:] / self._ic[:-1] - 1))
        self._growth = 1 + self._parts.sum(axis=1)  # 3.2
        self._ttc = p.transaction_cost * np.abs(np.diff(w, axis=0, prepend=w[:1])).sum(
            axis=1
        )  # 3.4
        self._trc = (self._rc * np.abs(w)).sum(axis=1) * self._dcf / _YEAR  # 3.5
        self._deduction = p.adjusted_return_factor * self._dcf / _YEAR
        factors = np.maximum(0, self._growth - self._deduction - self._ttc - self._trc)  # 3.1
        factors[0] = opening.number("level") if opening else p.start_level
        self._base = np.cumprod(np.append(given(opening, "base", 100), self._growth[1:]))
        self.levels = self._chained = np.cumprod(factors)
        if p.chain == "rounded":
            steps = accumulate(factors, lambda level, f: rounded(level, p.decimals) * f)
            self.levels = np.fromiter(steps, np.float64)
            self._chained = rounded(self.levels, p.decimals)

    def nodes(self) -> Iterator[tuple[str, Series]]:
        own = {"BASE": self._base, "TTC": self._ttc, "TRC": self._trc, "DCF": self._dcf}
        own[EXPOSURE] = np.abs(self._w).sum(axis=1)
        yield from ((name, Series(self.days, values)) for name, values in own.items())
        for i, component in enumerate(self._components):
            yield f"{component.name}.IC", Series(self.days, self._ic[:, i])
            yield f"{component.name}.WEIGHT", Series(self.days, self._w[:, i])
            for name, values in component.nodes.items():
                yield f"{component.name}.{name}", Series(component.sessions.days, values)

    def state(self, t: int) -> State:
        items = {"level": self._chained[t], "base": self._base[t]}
        for i, component in enumerate(self._components):
            items[f"weight.{component.name}"] = self._w[t, i]
            items[f"level.{component.name}"] = self._ic[t, i]
        return State.of(self.days[t].item(), items)

    def explain(self, t: int) -> tuple[Step, dict[str, float]]:
        """The unrounded level, and its move by component."""
        p, since = self._p, self.days[t - 1]
        weights = [[self._weight(symbol, at, i) for i in range(len(self._keys))]
                   for symbol, at in (("w(t)", t), ("w(t−1)", t - 1))]  # fmt: skip
        parts = []
        for i, component in enumerate(self._components):
            before, now = component.explain(*self._seen[i][t - 1 : t + 1].tolist())
            part = Step(
                component.name,
                "weighted return",
                float(self._parts[t, i]),
                weights[0][i] * (now / before - 1),
                "3.2",
                note="no new level: closed or a short session" if now is before else "",
                steps=(weights[0][i], weights[1][i]),
            )
            parts.append(part)
        days = Step("DCF", f"calendar days since {since}", float(self._dcf[t]))
        growth = Step("B(t)/B(t−1)", "base index", float(self._growth[t]), 1 + total(parts), "3.2")
        turnover = total(call("ABS", new - old) for new, old in zip(*weights, strict=True))
        held = total(float(rc) * call("ABS", w) for rc, w in zip(self._rc, weights[0], strict=True))
        costs = (
            worked("ARF", "deduction", p.adjusted_return_factor * days / _YEAR, "3.1"),
            Step(
                "TTC", "transaction cost", float(self._ttc[t]), p.transaction_cost * turnover, "3.4"
            ),
            Step("TRC", "replication cost", float(self._trc[t]), held * days / _YEAR, "3.5"),
        )
        last = float(self._chained[t - 1])
        previous = Step("Index(t−1)", f"level on {since}, {p.chain}", last)
        formula = call("MAX", 0, previous * (growth - costs[0] - costs[1] - costs[2]))
        base = heading("Base index level, B(t)", (), float(self._base[t]))
        level = Step("Index(t)", "unrounded", float(self.levels[t]), formula, "3.1", steps=(base,))
        move = {part.symbol: last * float(part.value) for part in parts}
        move |= {cost.label.capitalize(): -last * float(cost.value) for cost in costs}
        if not self.levels[t]:
            move["Floor"] = -last - sum(move.values())
        return level, move

    def _weight(self, symbol: str, t: int, i: int) -> Step:
        key, day = self._keys[i], self.days[t].item()
        seen = Observation(key, day) if t else None
        label = f"weight of {key.field} on {day}"
        return Step(symbol, label, float(self._w[t, i]), None, "2.3", observation=seen)


def given(opening: State | None, name: str, otherwise: float, *, signed: bool = False) -> float:
    """A component that a dated version adds is not in the state, and starts afresh."""
    if opening is None or (opening.inherited and name not in opening.items):
        return otherwise
    return opening.number(name, signed=signed)
