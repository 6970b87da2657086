"""One day of one published series: each market's result and cost, and how the tree stands."""

from collections.abc import Iterator

import numpy as np

from console.calculation.families.futures_strategy.costs import Costs, published_holdings
from console.calculation.families.futures_strategy.formulas import Tree
from console.calculation.families.futures_strategy.handover import Handover
from console.calculation.families.futures_strategy.parts import Basket, Branch, RiskControl
from console.calculation.families.futures_strategy.roll_index import NONE
from console.calculation.model.results import TRADE_COLUMNS
from console.calculation.model.steps import Step, Term, call, heading, total, worked
from console.market.contracts import Contract
from console.tables import Cell, Table


class Day:
    def __init__(
        self, tree: Tree, costs: Costs, node: RiskControl, t: int, handover: Handover | None
    ) -> None:
        self._handover = handover if handover and handover.t == t else None
        self._tree, self._costs, self._node, self._t = tree, costs, node, t
        positions = node.positions(tree.universe)
        self._before, self._after = positions[t - 1], positions[t]
        self._untraded = costs.untraded(node, positions)[t]
        self._holdings = published_holdings(node)
        self._paid = costs.by_market(node, positions)[t]
        self._earned = self._before * tree.universe.results[t]
        self._held = np.flatnonzero((self._before != 0) | (self._after != 0)).tolist()
        at = np.flatnonzero(tree.universe.rebalancings == t)
        self._rebalancing = int(at[0]) if len(at) else None

    def level(self, previous: float, level: float, share: float) -> Step:
        t, node, days = self._t, self._node, self._tree.days
        markets = [self._market(i) for i in self._held]
        last = Step("G(t−1)", "before costs", float(node.levels[t - 1]))
        results: Term = total(result for _, result, _ in markets)
        for series, units in self._holdings:
            held = Step("n(t−1)", f"units of {series.name}", float(units[t]))
            results -= held * Step("paid", f"costs within {series.name}", float(series.paid[t]))
        gross = Step("G(t)", "before costs", float(node.levels[t]), last + results, "2.3")
        costs = total(cost for _, _, cost in markets) / gross
        if self._handover:
            costs += self._handover.step(node.name)
        paid = Step("c(t)", "costs", share, costs, "2.3")
        before = Step("I(t−1)", f"level on {days[t - 1]}, unrounded", previous)
        note = "" if self._tree.universe.business[t] else "indicative: no business day, no trades"
        steps = (heading("Markets", (block for block, _, _ in markets)),)
        formula = before * gross / last * (1 - paid)
        return Step("I(t)", "unrounded", level, formula, "2.3", note=note, steps=steps)

    def _market(self, i: int) -> tuple[Step, Step, Step]:
        history, costs, t = self._tree.markets[i], self._costs, self._t
        root, roll, at = history.market.root, history.roll, t + self._tree.offset
        before = Step("Q(t−1)", f"position in {root}", float(self._before[i]))
        after = Step("Q(t)", f"position in {root}", float(self._after[i]))
        last = level = Step(
            "R(t−1)", f"roll index of {root}", float(roll.levels[at - 1]), None, "2.2"
        )
        price = Step("P", "last price", float(costs.prices[t, i]))
        if roll.earning.needed[at]:
            price = roll.earning.step("P(t)", at)
            formula = last * price / roll.closing.step("P(t−1)", at - 1)
            level = Step("R(t)", f"roll index of {root}", float(roll.levels[at]), formula, "2.2")
        rate = history.fx.step("X(t)", at)
        result = Step(root, "result", float(self._earned[i]), before * (level - last) * rate, "2.3")
        new = (
            roll.closing.step("P(new)", at)
            if roll.held[at] not in (NONE, roll.earning.codes[at])
            else price
        )
        untraded = before
        if self._holdings:
            label = f"position in {root} after the sub-indices' trades"
            untraded = Step("Q(s)", label, float(self._untraded[i]))
        traded: Term = call("ABS", after - untraded) / new
        if costs.pays_rolls(self._node) and costs.rolled[t, i]:
            traded = call("ABS", before) / price + call("ABS", after) / new
        market = history.market
        paid = traded * level * rate * market.cost_ticks * market.tick_size
        cost = Step(root, "cost", float(self._paid[i]), paid, "2.3")
        if t <= self._node.live:
            cost = Step(
                root,
                "cost",
                0.0,
                note="the day on which a series goes live is free",
                steps=(after,),
            )
        net = float(self._earned[i] - self._paid[i])
        return heading(f"{root}, {market.name}", (result, cost), net), result, cost

    def structure(self, node: Branch | None = None, note: str = "") -> Step:
        """The tree after the close, with signals, ranks and weights on a rebalancing day."""
        node, t = node or self._node, self._t
        reset = int(node.resets.searchsorted(t, side="right")) - 1
        weights = node.weights[reset] if reset >= 0 else np.zeros(node.weights.shape[1])
        steps = list(self._risk(node)) if isinstance(node, RiskControl) else []
        if isinstance(node, Basket):
            steps = [self._member(node, i, weight) for i, weight in enumerate(weights.tolist())]
        else:
            what = "exposure" if isinstance(node, RiskControl) else "weight"
            pairs = zip(node.children, weights, strict=True)
            steps += [self.structure(child, f"{what} {weight:.4%}") for child, weight in pairs]
        name = f"{node.name}.G" if isinstance(node, RiskControl) else node.name
        return heading(name, steps, float(node.levels[t]), note)

    def _risk(self, node: RiskControl) -> Iterator[Step]:
        t, risk = self._t, node.risk
        if t not in node.resets:
            return
        limits: list[Term | float] = [1, risk.cap]
        if node.warmed_up[t]:
            sigmas = (
                Step(f"σ({n})", "volatility up to the day before", float(sigma[t]))
                for n, sigma in zip(risk.windows, node.sigmas, strict=True)
            )
            limits[0] = risk.target / call("MAX", *sigmas, 1e-12)
        if risk.look_through and node.gross[t]:
            limits.append(risk.cap / Step("gross", "look-through leverage", float(node.gross[t])))
        yield Step("E", "exposure", float(node.exposure[t]), call("MIN", *limits), "2.3")

    def _member(self, basket: Basket, i: int, weight: float) -> Step:
        history, at = self._tree.markets[basket.markets[i]], self._rebalancing
        selection, root = self._tree.selections.get(basket.name), history.market.root
        if selection is None or at is None:
            return Step(root, "weight", weight)
        if np.isnan(signal := float(selection.signals[at, i])):
            return Step(root, "weight", weight, note="takes no part: no history or no signal")
        plain, risk = (float(values[at]) for values in history.signals[selection.signal_name])
        day = history.signal_days[at]
        source = Step("Momentum", f"{selection.signal_name} up to {day}", plain, None, "2.5.1.1")
        if history.carry and selection.signal_name == "carry":
            source = history.carry.step(at)
        if selection.adjusted:
            source = worked(
                "Signal", "risk-adjusted", source / Step("deviation", "of the LEFRI", risk)
            )
        note = (
            f"signal {signal:.10g}, rank {selection.ranks[at, i]:.0f}, side "
            f"{selection.sides[at, i]:+.0f}, V {history.deviation[at]:.6g}"
        )
        return Step(root, "weight", weight, note=note, steps=(source,))

    def move(self, previous: float, level: float) -> dict[str, float]:
        scale = previous / self._node.levels[self._t - 1]
        move = {
            self._tree.markets[i].market.root: float(self._earned[i] * scale) for i in self._held
        }
        return move | {"Costs": level - previous - sum(move.values())}

    def tables(self, level: float) -> dict[str, Table]:
        """Positions are per unit of the published level."""
        t, tree, gross = self._t, self._tree, self._node.levels[self._t]
        positions: list[tuple[Cell, ...]] = []
        trades: list[tuple[Cell, ...]] = []
        for i in self._held:
            market, roll = tree.markets[i].market, tree.markets[i].roll
            old, new = (
                str(Contract.numbered(market.root, int(code))) if code != NONE else ""
                for code in (roll.earning.codes[t + tree.offset], roll.held[t + tree.offset])
            )
            price = float(self._costs.prices[t, i])
            before, after = (
                q[i] * tree.universe.values[t, i] / gross for q in (self._before, self._after)
            )
            if after:
                units = _short(self._after[i] * level / gross)
                positions.append(
                    (market.root, market.asset_class, new, price, units, _short(100 * after))
                )
            cost = _short(1e4 * self._paid[i] / gross)
            if self._costs.rolled[t, i]:
                sold = float(self._costs.old_prices[t, i])
                trades.append((market.root, old, "roll out", sold, _short(-100 * before), None))
                trades.append((market.root, new, "roll in", price, _short(100 * after), cost))
            elif self._after[i] != self._before[i]:
                side = "buy" if after > before else "sell"
                trades.append(
                    (market.root, new or old, side, price, _short(100 * (after - before)), cost)
                )
        found = {
            "Positions": Table(
                ("market", "class", "contract", "price", "units", "weight_pct"), positions
            ),
            "Trades": Table(TRADE_COLUMNS, [*self._version_trades(), *((*x, "") for x in trades)]),
        }
        if self._rebalancing is not None:
            columns = ("basket", "market", "signal", "rank", "side", "weight")
            found["Signals"] = Table(columns, list(self._signals(self._rebalancing)))
        return found

    def _version_trades(self) -> Iterator[tuple[Cell, ...]]:
        if handover := self._handover:
            note = f"into the new version, at the close of {handover.day}"
            for trade in handover.trades[self._node.name]:
                size, held = trade.after - trade.before, trade.holding
                yield (
                    *(trade.market, held.contract, "buy" if size > 0 else "sell", held.price),
                    *(_short(100 * size), _short(1e4 * trade.cost), note),
                )

    def _signals(self, at: int) -> Iterator[tuple[Cell, ...]]:
        for node in self._node.tree():
            if isinstance(node, Basket) and (s := self._tree.selections.get(node.name)):
                for i in np.flatnonzero(~np.isnan(s.signals[at])):
                    root = self._tree.markets[node.markets[i]].market.root
                    rank, side = int(s.ranks[at, i]), int(s.sides[at, i])
                    yield (
                        node.name,
                        root,
                        float(s.signals[at, i]),
                        rank,
                        side,
                        float(s.weights[at, i]),
                    )


def _short(value: float) -> float:
    return float(f"{value:.8g}") + 0
