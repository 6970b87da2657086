"""The target weights of section 2.3, and what is wrong with them."""

from collections.abc import Iterator

import numpy as np

from console.calculation.blocks.sharing import shared
from console.calculation.checks.weights import check_weights
from console.calculation.model.inputs import Inputs, Observation, SeriesKey, Subject, onsets
from console.calculation.model.results import Finding
from console.calculation.model.settings import Checks
from console.market.calendars import Days
from console.wording import listed, plain


class Weights:
    def __init__(self, inputs: Inputs, index: str, components: tuple[str, ...], days: Days) -> None:
        self._inputs, self._index, self._scheduled = inputs, index, days
        self.keys = [SeriesKey("weights", index, name) for name in components]
        self._given = np.column_stack([inputs[key].on(days) for key in self.keys])
        self._complete = np.asarray(~np.isnan(self._given).any(axis=1))
        self._complete[0] = True  # The first day earns nothing, and so needs no weights.
        self.days = days[self._complete]
        self.values = self._given[self._complete]

    def holidays(self) -> Iterator[Finding]:
        """Section 3.2: without every weight there is no level."""
        for t in np.flatnonzero(~self._complete):
            day = self._scheduled[t].item()
            absent = [self.keys[i] for i in np.flatnonzero(np.isnan(self._given[t]))]
            names = tuple(key.field for key in absent)
            what = "no weights" if absent == self.keys else f"no weight of {listed(names)}"
            message = (
                f"{self._index} has {what} for {day}, which makes it an index holiday with no "
                "level. Import them if they are only late."
            )
            seen = Observation(absent[0], day)
            yield Finding(day, "missing_weights", self._index, message, names, observation=seen)

    def screen(self, checks: Checks, *, own: bool) -> Iterator[Finding]:
        """`own` is False for an index that takes some of another's weights."""
        yield from self._implausible(checks, own=own)
        yield from shared(
            self._inputs, check_weights, self.keys, self.days[1:], self.values[1:], checks
        )

    def _implausible(self, checks: Checks, *, own: bool) -> Iterator[Finding]:
        sizes = np.abs(self.values[1:])
        gross, largest = sizes.sum(axis=1), sizes.max(axis=1, initial=0)
        odd = (largest > checks.largest_weight) | (gross > checks.largest_gross_weight)
        for t in np.flatnonzero(odd):
            i = int(sizes[t].argmax())
            weight, day = plain(self.values[t + 1, i]), self.days[t + 1].item()
            message = (
                f"{self.keys[i]} is {weight} on {day}, and all weights' sizes add up "
                f"to {gross[t]:.6g}. Up to {plain(checks.largest_weight)} and "
                f"{plain(checks.largest_gross_weight)} are expected. Are they in percent?"
            )
            yield self._finding(Observation(self.keys[i], day), message, weight, f"{gross[t]:.12g}")
        for key, series in self._inputs.of(Subject("weights", self._index)).items() if own else ():
            if key not in self.keys:
                weighted = np.nan_to_num(series.on(self.days[1:])) != 0
                for t in onsets(weighted):
                    day = self.days[t + 1].item()
                    message = (
                        f"{key.field} has a weight from {day}, but is no component. It is not used."
                    )
                    yield self._finding(Observation(key, day), message, key.field)

    def _finding(self, seen: Observation, message: str, *numbers: str) -> Finding:
        return Finding(seen.day, "implausible_weights", self._index, message, numbers, False, seen)
