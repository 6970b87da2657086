"""Reading a column of dates. ValueError gives the cure for a cell that is none."""

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import folded
from console.importing.options import Options

_MONTH_NAMES = (
    "january januar janvier janv jan janner",
    "february februar fevrier fevr fev feb",
    "march marz maerz mars mar mrz",
    "april avril avr apr",
    "may mai",
    "june juni juin jun",
    "july juli juillet juil jul",
    "august aout aou aug",
    "september septembre sept sep",
    "october oktober octobre okt oct",
    "november novembre nov",
    "december dezember decembre dez dec",
)
MONTHS = {name: at for at, names in enumerate(_MONTH_NAMES, start=1) for name in names.split()}
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so|lun|mardi|mer|jeu|ven)[a-z]*\.?,? "
)
_TIME = re.compile(
    r"(?:t|,? )([0-9]{1,2}):([0-9]{2})(?::[0-9]{2}(?:[.,][0-9]+)?)? ?([ap]m)? ?"
    r"(z|utc|gmt|[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_YEAR_FIRST = re.compile(
    r"([0-9]{4})([-/. ])([0-9]{1,2})\2([0-9]{1,2})|((?:19|20)[0-9]{2})([0-9]{2})([0-9]{2})"
)
_ISO = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})")
_NUMERIC = re.compile(r"([0-9]{1,2})([-/.])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})")
_SERIAL = re.compile(r"[2-7][0-9]{4}(?:[.,][0-9]+)?")
_EPOCHS = {"1900": date(1899, 12, 30), "1904": date(1904, 1, 1)}
_NOT_A_DATE = "is not a date. Write it as 2018-03-14"
_NOT_A_MONTH = "is no contract month. Write it as 2018-03"
_ASK_ORDER = "Give --date-order dmy or mdy"


class _Written(NamedTuple):
    form: str  # "ymd", "serial", or the separator of numbers whose order is not known.
    numbers: tuple[int, ...]
    late_in_utc: int | None = None  # The hour, where it may be another zone's midnight.


def full_year(year: int) -> int:
    return year if year >= 100 else year + (1900 if year >= 70 else 2000)


def _written(cell: object) -> _Written | None:
    if isinstance(cell, date):
        return _Written("ymd", (cell.year, cell.month, cell.day))
    if isinstance(cell, str) and (iso := _ISO.fullmatch(cell)):
        return _Written("ymd", (int(iso[1]), int(iso[2]), int(iso[3])))
    if not isinstance(cell, str | int | float) or len(text := text_of(cell)) > 48:
        return None
    text = _WEEKDAY.sub("", folded(text).lstrip("'=").strip('"'))
    hour = None
    if time := _TIME.search(text):
        text = text[: time.start()]
        in_utc = time[4] in ("z", "utc", "gmt", "+00:00", "+0000", "+00")
        hour = int(time[1]) if in_utc and time[2] == "00" and int(time[1]) >= 22 else None
    if match := _YEAR_FIRST.fullmatch(text):
        return _Written("ymd", tuple(int(n) for n in match.groups() if n and n.isdigit()), hour)
    if match := _NUMERIC.fullmatch(text):
        return _Written(match[2], (int(match[1]), int(match[3]), int(match[4])))
    if _SERIAL.fullmatch(text):
        return _Written("serial", (int(text[:5]),))
    parts = re.findall(r"[0-9]+|[a-z]+", re.sub(r"(?<=[0-9])(st|nd|rd|th|er)\b", "", text))
    named = [MONTHS[part] for part in parts if part in MONTHS]
    digits = [part for part in parts if part.isdigit()]
    if len(parts) != 3 or len(named) != 1 or len(digits) != 2:
        return None
    year, day = digits if len(digits[0]) == 4 else digits[::-1]
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    return _Written("ymd", (full_year(int(year)), named[0], int(day)))


def is_date(cell: object, *, serials: bool = False) -> bool:
    written = _written(cell)
    return written is not None and (serials or written.form != "serial")


class DateReader:
    """One format for a whole column, which its own cells prove or a person states."""

    def __init__(self, cells: Sequence[object], options: Options, date_system: str = "") -> None:
        self._written = {cell: _written(cell) for cell in cells}
        self._zone = options.timezone
        self.note = self._doubt = ""
        found = [written for written in self._written.values() if written]
        self.order = options.date_order or self._proven_order(found, cells)
        serials = [written.numbers[0] for written in found if written.form == "serial"]
        self._system = options.date_system or date_system or _likely_system(serials)

    def _proven_order(self, found: list[_Written], cells: Sequence[object]) -> str:
        unordered = [written for written in found if len(written.form) == 1]
        if not unordered:
            return ""
        first, second, last = ({w.numbers[at] for w in unordered} for at in range(3))
        short = max(last) < 32
        dashed = unordered[0].form == "-" and len(first) <= len(last)
        if short and (len(last) > max(len(first), len(second)) or dashed):
            self._doubt = f"could be year first or year last. {_ASK_ORDER}, or ymd"
        elif max(first) > 12 and max(second) > 12:
            self._doubt = "is in a column that has both day first and month first. Use one format"
        elif _half_converted(cells) and max(first | second) > 12:
            self._doubt = (
                "is text among dates that Excel converted, and it may have swapped their day and "
                "month. Open the original with the right date format"
            )
        elif max(first | second) > 12:
            return "dmy" if max(first) > 12 else "mdy"
        elif all(written.form == "." for written in unordered):
            self.note = "Dates with points are read day first."
            return "dmy"
        return ""

    def read(self, cell: object) -> date:
        written = self._written[cell]
        if written is None:
            raise ValueError(_NOT_A_DATE)
        if written.form == "serial":
            if not self._system:
                raise ValueError("could be of either of Excel's date systems. Give --date-system")
            return _EPOCHS[self._system] + timedelta(written.numbers[0])
        try:
            day = date(*(written.numbers if written.form == "ymd" else self._ordered(written)))
        except _DoubtError as doubt:
            raise ValueError(str(doubt)) from None
        except ValueError:
            raise ValueError("is no day of the calendar. Correct it") from None
        if not 1900 <= day.year < 2100:
            raise ValueError("is not in this century or the last. Correct the year")
        if written.late_in_utc:
            if not self._zone:
                raise ValueError("could be the next day's midnight. Give --timezone")
            moment = datetime(
                day.year, day.month, day.day, written.late_in_utc, tzinfo=ZoneInfo("UTC")
            )
            return moment.astimezone(ZoneInfo(self._zone)).date()
        return day

    def _ordered(self, written: _Written) -> tuple[int, int, int]:
        first, second, last = written.numbers
        if self.order == "ymd":
            return full_year(first), second, last
        if not self.order and (self._doubt or first != second):
            raise _DoubtError(self._doubt or f"could be day first or month first. {_ASK_ORDER}")
        day, month = (first, second) if self.order == "dmy" else (second, first)
        return full_year(last), month, day


class _DoubtError(Exception):
    pass


def _half_converted(cells: Sequence[object]) -> bool:
    days = [cell.day for cell in cells if isinstance(cell, date)]
    return bool(days) and max(days) <= 12


def _likely_system(serials: list[int]) -> str:
    """1900, unless that puts days on weekends and 1904 does not."""
    weekends = {
        system: any((epoch.weekday() + serial) % 7 > 4 for serial in serials)
        for system, epoch in _EPOCHS.items()
    }
    return "" if weekends["1900"] and not weekends["1904"] and len(serials) > 3 else "1900"


def is_contract_month(cell: object) -> bool:
    try:
        return 1970 <= contract_month(cell)[0] < 2100
    except ValueError:
        return False


def contract_month(cell: object) -> tuple[int, int]:
    """The year and month of 202403, 20240300, 2024-03, 03/2024, MAR 24 or a date."""
    text = folded(cell).removeprefix("'")
    if match := re.fullmatch(r"([0-9]{4})[-/.]?([0-9]{2})(?:00)?", text):
        year, month = int(match[1]), int(match[2])
    elif match := re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{4})", text):
        year, month = int(match[2]), int(match[1])
    elif (match := re.fullmatch(r"([a-z]+)[-. ']*([0-9]{4}|[0-9]{2})", text)) and match[
        1
    ] in MONTHS:
        year, month = full_year(int(match[2])), MONTHS[match[1]]
    # Any other day may be an expiry, which for some markets is not in the contract's month.
    elif (written := _written(cell)) and written.form == "ymd" and written.numbers[2] == 1:
        year, month = written.numbers[:2]
    else:
        raise ValueError(_NOT_A_MONTH)
    if not 1 <= month <= 12:
        raise ValueError(_NOT_A_MONTH)
    return year, month
