"""Calculation days, business days, rebalancing days and price dates: section 1."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from console.calculation.model.inputs import Integers, Mask
from console.market.calendars import ONE_DAY, ONE_MONTH, Calendar, Days, to_days


@dataclass(frozen=True)
class Timetable:
    scheduled: Calendar
    business_calendar: Calendar
    suspended: frozenset[date]
    first: date
    last: date
    steps_back: bool  # Whether a closed market takes the last business day's price date.
    rebalances_early: bool  # In the month before, if a month does not start on a business day.

    @cached_property
    def days(self) -> Days:
        return self.scheduled.without(self.suspended).between(self.first, self.last)

    @cached_property
    def business(self) -> Mask:
        return self.business_calendar.are_open(self.days)

    @cached_property
    def rebalancings(self) -> Integers:
        """One for each month. If it is suspended, the next calculated day."""
        first, last = to_days([self.first, self.last]).astype("datetime64[M]")
        months = np.arange(first, last + ONE_MONTH * (1 + self.rebalances_early), ONE_MONTH)
        month_ends = to_days(months) - ONE_DAY
        due = self.business_calendar.shifted(month_ends, 1)
        if self.rebalances_early:
            on_time = due == self.scheduled.shifted(month_ends, 1)
            due = np.where(on_time, due, self.business_calendar.shifted(due, -1))
        at = self.days.searchsorted(due)
        return np.unique(at[(at > 0) & (at < len(self.days))])

    def price_dates(self, exchange: Calendar, *, lagged: bool) -> Days:
        before = exchange.shifted(self.days, -1)
        own = before if lagged else self.days
        when_closed = before
        if self.steps_back:
            last = np.maximum.accumulate(np.where(self.business, np.arange(len(own)), -1))
            when_closed = np.where(last >= 0, own[last], before)
        return np.where(exchange.are_open(self.days), own, when_closed)

    def sessions(self, exchange: Calendar, price_dates: Days, *, lagged: bool) -> Days:
        """A market's own days up to its last price date, less those of suspended days."""
        days = exchange.between(self.first, max(price_dates.max().item(), self.first))
        suspended = to_days(sorted(self.suspended))
        skipped = exchange.shifted(suspended, -1) if lagged else suspended
        return days[~np.isin(days, np.setdiff1d(skipped, price_dates))]
