"""Interest rates that come in the wrong unit, or with the wrong sign."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from console.calculation.blocks.quotes import Prices
from console.calculation.checks.history import doubt, lagged, where_read
from console.calculation.model.inputs import Inputs, Observation, Series, SeriesKey
from console.calculation.model.results import Finding, Suspect
from console.wording import plain

# Each with the factor that undoes it.
_MISTAKES = (
    (100, "Is it a fraction? Rates are in percent."),
    (0.01, "Is it in basis points? Rates are in percent."),
    (-1, "Is the sign wrong?"),
)
_SMALLEST_CHANGE = 0.15  # Percentage points. Near zero, a true rate can do any of these.
_FIT = 0.25  # Of the last rate: how near it the rate comes, with the mistake undone.


def check_rates(inputs: Inputs, reads: Sequence[Prices]) -> Iterator[Finding]:
    rates = [prices for prices in reads if prices.quotes.kind == "rates"]
    for key in dict.fromkeys(prices.quotes.key(0, 0) for prices in rates):
        found = inputs.kept((check_rates, key), partial(_mistaken, key, inputs[key]))
        yield from where_read(found, rates)


def _mistaken(key: SeriesKey, series: Series) -> list[Finding]:
    values, before = series.values, lagged(series.values)
    moved = np.abs(values - before) > _SMALLEST_CHANGE
    fits = [np.abs(values * factor - before) <= _FIT * np.abs(before) for factor, _ in _MISTAKES]
    found: dict[int, Finding] = {}
    for t in np.flatnonzero(moved & np.any(fits, axis=0)).tolist():
        if t - 1 not in found:  # The way back is no second mistake.
            factor, question = next(m for m, fit in zip(_MISTAKES, fits, strict=True) if fit[t])
            seen = Observation(key, series.days[t].item())
            message = (
                f"{key} is {plain(values[t])} on {seen.day}, after {plain(before[t])} on "
                f"{series.days[t - 1]}. {question}"
            )
            suspects = [Suspect(seen, values[t] * factor)]
            found[t] = doubt("rate_unit", key.name, message, [values[t]], suspects)
    return list(found.values())
