"""A warning for each year whose holidays nobody has confirmed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import date

import numpy as np

from console.calculation.model.inputs import SeriesKey, Subject
from console.calculation.model.results import Calculation, Finding
from console.market.calendars import UNCONFIRMED_FROM, to_dates

Imported = Callable[[Subject], Mapping[SeriesKey, Iterable[date]]]  # The dates that have a value.


def unconfirmed(
    calculation: Calculation, calendars: Iterable[str], imported: Imported
) -> Iterator[Finding]:
    """On the first level of such a year, until a holiday of that year has been imported."""
    confirmed = {
        name: _years(imported(Subject("holidays", name)))
        for name in sorted(UNCONFIRMED_FROM.keys() & calendars)
    }
    days = calculation.levels.series.days
    _, firsts = np.unique(days.astype("datetime64[Y]"), return_index=True)
    for day in to_dates(days[firsts]):
        doubtful = [
            name
            for name, years in confirmed.items()
            if day.year >= UNCONFIRMED_FROM[name] and day.year not in years
        ]
        if doubtful:
            message = (
                f"The holidays of {' and '.join(doubtful)} in {day.year} are not confirmed, so a "
                "day may be counted as open or closed by mistake. Compare them with the "
                "exchange's own list, and import that list as holidays."
            )
            yield Finding(day, "unconfirmed_calendar", calculation.index, message, tuple(doubtful))


def _years(holidays: Mapping[SeriesKey, Iterable[date]]) -> set[int]:
    return {day.year for days in holidays.values() for day in days}
