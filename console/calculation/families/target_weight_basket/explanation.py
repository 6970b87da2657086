"""One day's steps: each component's weighted return, and the costs."""

from console.calculation.families.target_weight_basket.formulas import YEAR, Basket
from console.calculation.model.inputs import Observation
from console.calculation.model.results import TRADE_COLUMNS
from console.calculation.model.steps import Step, call, heading, total, worked
from console.tables import Table


class Day:
    def __init__(self, basket: Basket, t: int) -> None:
        self._basket, self._t = basket, t
        members = range(len(basket.components))
        self._weights = [self._weight("w(t)", t, i) for i in members]
        self._last_weights = [self._weight("w(t−1)", t - 1, i) for i in members]
        self._exits = basket.exits if t == 1 else {}
        self._returns = [self._weighted_return(i) for i in members]
        self._costs = self._cost_steps()
        self._last_level = float(basket.chained[t - 1])

    def _weight(self, symbol: str, t: int, i: int) -> Step:
        key, day = self._basket.keys[i], self._basket.days[t].item()
        seen = Observation(key, day) if t else None
        label = f"weight of {key.field} on {day}"
        return Step(symbol, label, float(self._basket.w[t, i]), None, "2.3", observation=seen)

    def _weighted_return(self, i: int) -> Step:
        basket, t = self._basket, self._t
        component = basket.components[i]
        before, now = component.explain(*basket.seen[i][t - 1 : t + 1].tolist())
        return Step(
            component.name,
            "weighted return",
            float(basket.parts[t, i]),
            self._weights[i] * (now / before - 1),
            "3.2",
            note="no new level: closed or a short session" if now is before else "",
            steps=(self._weights[i], self._last_weights[i]),
        )

    def _cost_steps(self) -> tuple[Step, Step, Step]:
        basket, p, t = self._basket, self._basket.p, self._t
        days = Step("DCF", f"calendar days since {basket.days[t - 1]}", float(basket.dcf[t]))
        pairs = zip(self._weights, self._last_weights, strict=True)
        dropped = (
            Step("w(t−1)", f"weight of {name}, which this version drops", weight, None, "3.4")
            for name, weight in self._exits.items()
        )
        turnover = total(call("ABS", x) for x in (*(new - old for new, old in pairs), *dropped))
        rates = zip(basket.rc.tolist(), self._weights, strict=True)
        held = total(rc * call("ABS", weight) for rc, weight in rates)
        traded = p.transaction_cost * turnover
        return (
            worked("ARF", "deduction", p.adjusted_return_factor * days / YEAR, "3.1"),
            Step("TTC", "transaction cost", float(basket.ttc[t]), traded, "3.4"),
            Step("TRC", "replication cost", float(basket.trc[t]), held * days / YEAR, "3.5"),
        )

    def level(self) -> Step:
        basket, t, (arf, ttc, trc) = self._basket, self._t, self._costs
        returns = 1 + total(self._returns)
        growth = Step("B(t)/B(t−1)", "base index", float(basket.growth[t]), returns, "3.2")
        label = f"level on {basket.days[t - 1]}, {basket.p.chain}"
        previous = Step("Index(t−1)", label, self._last_level)
        formula = call("MAX", 0, previous * (growth - arf - ttc - trc))
        base = heading("Base index level, B(t)", (), float(basket.base[t]))
        return Step("Index(t)", "unrounded", float(basket.levels[t]), formula, "3.1", steps=(base,))

    def tables(self) -> dict[str, Table]:
        """On a dated version's first day, its trades."""
        basket = self._basket
        if not (basket.enters_version and self._t == 1):
            return {}
        sizes = dict(zip(basket.p.components, (basket.w[1] - basket.w[0]).tolist(), strict=True))
        sizes |= {name: -weight for name, weight in self._exits.items()}
        cost_bp = 1e4 * basket.p.transaction_cost
        rows = [
            (
                *(name, "", "buy" if size > 0 else "sell", None),
                *(round(100 * size, 8), round(cost_bp * abs(size), 8)),
                "dropped by the new version" * (name in self._exits),
            )
            for name, size in sizes.items()
            if size
        ]
        return {"Trades": Table(TRADE_COLUMNS, rows)}

    def move(self) -> dict[str, float]:
        last = self._last_level
        move = {part.symbol: last * float(part.value) for part in self._returns}
        move |= {cost.label.capitalize(): -last * float(cost.value) for cost in self._costs}
        if not self._basket.levels[self._t]:
            move["Floor"] = -last - sum(move.values())
        return move
