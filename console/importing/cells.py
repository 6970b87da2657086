"""Reading one cell as a date or a number. ValueError gives the cure for a cell that is neither."""

import math
import re
from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal

_ISO = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})(?:[ T]00:00(?::00)?)?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})")
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}\.[0-9]{3}")
_YEARS = range(1900, 2100)


def date_order(cells: Iterable[object]) -> str:
    """The order that a column's own dates prove: dmy, mdy, or nothing."""
    for cell in cells:
        if match := _YEAR_LAST.fullmatch(str(cell).strip()):
            if int(match[1]) > 12:
                return "dmy"
            if int(match[2]) > 12:
                return "mdy"
    return ""


def parse_date(cell: object, order: str) -> date:
    if isinstance(cell, datetime):
        parts = cell.year, cell.month, cell.day
    elif match := _ISO.fullmatch(str(cell).strip()):
        parts = int(match[1]), int(match[2]), int(match[3])
    elif match := _YEAR_LAST.fullmatch(str(cell).strip()):
        first, second, year = map(int, match.groups())
        if not order and first != second:
            raise ValueError("could be day first or month first. Give --date-order dmy or mdy")
        parts = (year, second, first) if order == "dmy" else (year, first, second)
    else:
        raise ValueError("is not a date. Write it as 2018-03-14")
    try:
        day = date(*parts)
    except ValueError:
        raise ValueError("is no day of the calendar. Correct it") from None
    if day.year not in _YEARS:
        raise ValueError("is not in this century or the last. Correct the year")
    return day


def may_be_thousands(cells: Iterable[object]) -> bool:
    """Whether every point in a column could as well separate thousands, as in 3.382."""
    return all(_THOUSANDS.fullmatch(str(cell).strip()) for cell in cells if "." in str(cell))


def parse_number(cell: object, percent: Decimal | None = None) -> float:
    """`percent` is what 1% is worth in this column, if it may hold percentages."""
    text = str(cell).strip()
    if percent is not None and text.endswith("%"):
        return float(Decimal(str(parse_number(text[:-1]))) * percent)
    if not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text)):
        raise ValueError("is not a number. Write digits and a decimal point, as in 3382.5")
    if number and not 1e-15 < abs(number) < 1e15:
        raise ValueError("is beyond any market's numbers. Correct it")
    return number
