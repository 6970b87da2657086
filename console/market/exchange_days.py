"""Exchange calendars as the installed library gives them."""

from datetime import date
from functools import cache
from importlib.metadata import version

import numpy as np

from console.market.calendars import Calendar, to_dates, to_days

_FIRST = date(1990, 1, 1)
_LAST = date(2049, 12, 31)  # The library's Hong Kong holidays end here.
_LATER_FIRST = {"XTKS": date(1997, 1, 1)}
_HURRICANE_SANDY = {date(2012, 10, 29): "open", date(2012, 10, 30): "open"}


@cache
def library_edition() -> str:
    return f"exchange-calendars {version('exchange-calendars')}"


@cache
def library_calendar(name: str) -> Calendar:
    if name == "XCME":
        # The library's own CME calendar counts holiday sessions that have no settlement.
        days = library_calendar("XNYS").overridden(_HURRICANE_SANDY)
        return Calendar(name, days.first, days.last, days.closed, days.short)

    import exchange_calendars  # Slow to import, and not needed once a workspace holds the days.

    first = _LATER_FIRST.get(name, _FIRST)
    exchange = exchange_calendars.get_calendar(name, start=str(first), end=str(_LAST))
    weekdays = Calendar(name, first, _LAST, frozenset()).between(first, _LAST)
    closed = np.setdiff1d(weekdays, to_days(exchange.sessions))
    short = to_days(exchange.early_closes)
    return Calendar(name, first, _LAST, frozenset(to_dates(closed)), frozenset(to_dates(short)))
