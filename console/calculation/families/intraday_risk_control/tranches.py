"""The capped final indices of section 2.6, under both schedules of resets."""

from dataclasses import dataclass

import numpy as np

from console.calculation.model.inputs import Integers, Numbers
from console.market.calendars import ONE_MONTH, Calendar, Days, to_days


def staggered_resets(days: int, elapsed: int, tranches: int) -> list[Integers]:
    """Tranche i resets on business days i − 1, i − 1 + 20 and so on, the base date being 0."""
    counted = (elapsed + np.arange(days)) % tranches
    return [np.flatnonzero(counted == i) for i in range(tranches)]


def month_end_resets(days: Days, scheduled: Calendar, tranches: int) -> list[Integers]:
    """Tranche i resets i scheduled days before each month's last, or on the next business day."""
    first, last = days[[0, -1]].astype("datetime64[M]")
    months = np.arange(first + ONE_MONTH, last + 6 * ONE_MONTH, ONE_MONTH)
    month_ends = scheduled.shifted(to_days(months), -1)
    resets = (days.searchsorted(scheduled.shifted(month_ends, -i - 1)) for i in range(tranches))
    return [np.unique(at[at < len(days)]) for at in resets]


@dataclass(frozen=True)
class Tranche:
    reference: Numbers  # CFI on the last reset strictly before each day.
    raw: Numbers  # RCFI
    capped: Numbers  # CFI
    resets: Integers

    @classmethod
    def of(
        cls, uncapped: Numbers, resets: Integers, cap: float, reference: float, raw: float
    ) -> "Tranche":
        """`reference` and `raw` are as they stand after the first day's close."""
        resets = resets[resets > 0]
        starts = np.append(0, resets)
        growth = uncapped[starts[1:]] / uncapped[starts[:-1]]
        factors = np.minimum(growth, 1 + cap)
        factors[:1] = np.minimum(raw * growth[:1], reference * (1 + cap))
        at_resets = np.cumprod(factors)
        span = resets.searchsorted(np.arange(len(uncapped)))
        references = np.append(reference, at_resets)[span]
        raws = np.append(raw, at_resets)[span] * (uncapped / uncapped[starts[span]])
        return cls(references, raws, np.minimum(references * (1 + cap), raws), resets)

    def after_close(self, t: int) -> tuple[float, float]:
        """The reference and the raw level that the next day builds on."""
        if t in self.resets:
            return float(self.capped[t]), float(self.capped[t])
        return float(self.reference[t]), float(self.raw[t])
