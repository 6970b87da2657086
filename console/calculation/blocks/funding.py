"""A money-market rate that replaced another on a set date."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

from console.calculation.blocks.quotes import Prices, single, slots_of
from console.calculation.model.history import Wanted
from console.calculation.model.inputs import Inputs, Mask, Need, Numbers, SeriesKey, Subject
from console.calculation.model.settings import Instrument, Settings, setting
from console.calculation.model.steps import Step
from console.market.calendars import Days


class Funding(Settings):
    rate: Instrument = setting("Rate", "The rate that applies from the switch date.")
    switch_date: date = setting("Switch date", "The first day of the current rate.")
    earlier_rate: Instrument = setting(
        "Earlier rate", "The rate that applies before the switch date."
    )
    earlier_spread_pct: float = setting(
        "Earlier spread", "It is added to the earlier rate.", "percentage points", ge=-10, le=10
    )
    year_days: Literal[360, 365] = setting(
        "Day count", "The length of the year over which the rate accrues.", "days"
    )

    @property
    def subjects(self) -> tuple[Subject, ...]:
        return Subject("rates", self.rate), Subject("rates", self.earlier_rate)

    def need(self, day: date) -> Need:
        name = self.rate if day >= self.switch_date else self.earlier_rate
        return Need.of(SeriesKey("rates", name), day)

    def history(self, days: Days) -> Iterator[Wanted]:
        switched = days >= np.datetime64(self.switch_date)
        for name, own in ((self.earlier_rate, days[~switched]), (self.rate, days[switched])):
            yield Wanted.of(SeriesKey("rates", name), own)

    def read(self, inputs: Inputs, days: Days, due: Days, needed: Mask) -> "Rates":
        switched = days >= np.datetime64(self.switch_date)
        earlier, later = (
            single(inputs, SeriesKey("rates", name)).read(
                slots_of(days), due, carry=True, needed=needed & when
            )
            for name, when in ((self.earlier_rate, ~switched), (self.rate, switched))
        )
        percent = np.where(switched, later.values, earlier.values + self.earlier_spread_pct)
        return Rates(self, percent / 100, switched, [earlier, later])


@dataclass(frozen=True)
class Rates:
    funding: Funding
    values: Numbers  # As fractions.
    switched: Mask
    reads: list[Prices]

    def step(self, symbol: str, at: int, section: str) -> Step:
        quoted = self.reads[int(self.switched[at])].step("quote", at)
        percent = quoted if self.switched[at] else quoted + self.funding.earlier_spread_pct
        return Step(symbol, "funding rate", float(self.values[at]), percent / 100, section)


def calendar_days(days: Days) -> Numbers:
    """From the day before in the list; 0 for the first."""
    return np.diff(days, prepend=days[:1]).astype(np.float64)
