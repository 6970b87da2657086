"""An ETF's excess return level: section 3.3, with the corporate actions of section 3.8."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from console.calculation.blocks.funding import Funding, calendar_days
from console.calculation.blocks.quotes import Quotes, packed, position, slots_of
from console.calculation.checks.actions import check_actions
from console.calculation.families.target_weight_basket.components import Component, Sessions
from console.calculation.model.inputs import (
    Estimates,
    Inputs,
    Integers,
    Numbers,
    Observation,
    SeriesKey,
    Subject,
    earlier,
)
from console.calculation.model.reliance import StandIn
from console.calculation.model.results import Finding
from console.calculation.model.settings import Checks
from console.calculation.model.steps import Step, Term
from console.market.calendars import Calendar, Days, to_dates

# In the order in which they apply on one ex-date: a dividend is per new share.
_ACTIONS = ("split", "adjustment_factor", "dividend", "special_dividend")


class Closes(Quotes):
    """An ETF's closes, which corporate actions make incomparable from one day to the next."""

    def __init__(self, inputs: Inputs, name: str, calendar: Calendar) -> None:
        key = SeriesKey("closes", name)
        super().__init__("closes", lambda *_: key, *packed({0: inputs[key]}), calendar)
        found = inputs.of(Subject("corporate_actions", name))
        self._actions = sorted(
            (int(slot), _ACTIONS.index(key.field), value, Observation(key, day))
            for key, series in found.items()
            for slot, day, value in zip(
                slots_of(series.days), to_dates(series.days), series.values.tolist(), strict=True
            )
        )

    def actions(self, after: int, through: int) -> Iterator[tuple[float, Observation]]:
        return (action[2:] for action in self._actions if after < action[0] <= through)

    def holding(self, after: Integers, through: Integers) -> tuple[Numbers, Numbers]:
        """The shares and the cash that one share has become. Both arguments are in order."""
        shares, cash = np.ones(len(after)), np.zeros(len(after))
        slots = [action[0] for action in self._actions]
        spans = zip(through.searchsorted(slots), after.searchsorted(slots), strict=True)
        for (start, end), (_, _, value, (key, _)) in zip(spans, self._actions, strict=True):
            if start >= end:
                continue
            if "dividend" in key.field:
                cash[start:end] += shares[start:end] * value
            else:
                shares[start:end] *= value if key.field == "split" else 1 / value
        return shares, cash

    def adjusted(self, values: Numbers, dated: Integers, slots: Integers) -> Numbers:
        shares, cash = self.holding(dated, slots)
        return (values - cash) / shares


class EtfComponent(Component):
    section = "3.3"

    def __init__(
        self,
        inputs: Inputs,
        name: str,
        sessions: Sessions,
        exchange: Calendar,
        funding: Funding,
        rate_days: Days,
        start_level: float,
        *,
        carry: bool,
    ) -> None:
        self.name, self.sessions, self._year = name, sessions, funding.year_days
        days, weighted = sessions.days, sessions.weighted
        self._quotes = inputs.kept((Closes, name, exchange), lambda: Closes(inputs, name, exchange))
        slots = slots_of(days)
        self._closes = self._quotes.read(
            slots, sessions.close_due, carry=carry, needed=sessions.held
        )
        self._rates = funding.read(inputs, rate_days, sessions.due, weighted & (days > days[0]))
        self._days = calendar_days(days)
        shares, cash = self._quotes.holding(earlier(slots), slots)
        closes = self._closes.values
        gross = (shares * closes + cash) / earlier(closes)
        self._factors = gross - self._rates.values * self._days / self._year
        self.chain(start_level, self._factors)
        self.reads = [self._closes, *self._rates.reads]
        self.nodes = {"ETF_LEVEL": self.levels, "CLOSE": closes, "DIVIDEND": cash / shares}
        self.nodes["RATE"] = self._rates.values

    def screen(self, inputs: Inputs, checks: Checks) -> Iterator[Finding]:
        """The doubts on its corporate actions, each on the day that it bears on."""
        sessions = self.sessions
        for finding in check_actions(inputs, self.name, checks):
            at = position(sessions.days, finding.day)
            # A dividend that is late belongs to an earlier day, whatever the weight is now.
            late = finding.observation and finding.observation.day < finding.day
            if 0 < at < len(sessions.days) and (sessions.weighted[at] or late):
                yield replace(finding, day=sessions.due[at].item())

    def stand_ins(self, estimates: Estimates) -> Iterator[tuple[int, StandIn]]:
        for at, value in self._closes.stand_ins(estimates):
            yield from ((at, value), (at + 1, value))
        for rates in self._rates.reads:
            yield from rates.stand_ins(estimates)
        for seen in estimates:
            if seen.key.subject == Subject("corporate_actions", self.name):
                yield position(self.sessions.days, seen.day), StandIn(str(seen), carried=False)

    def factor(self, at: int) -> Term | None:
        if np.isnan(self._factors[at]):
            return None
        worth: Term = self._closes.step("Close(t)", at)
        actions = self._quotes.actions(*self._closes.slots[at - 1 : at + 1].tolist())
        for value, seen in reversed(list(actions)):
            action = seen.key.field
            step = Step(action, f"ex-date {seen.day}", value, None, "3.8", observation=seen)
            if "dividend" in action:
                worth += step
            else:
                worth = worth * step if action == "split" else worth / step
        days = Step("DCF", "calendar days", float(self._days[at]))
        funding = self._rates.step("rate(t−2)", at, "3.3") * days / self._year
        return worth / self._closes.step("Close(t−1)", at - 1) - funding
