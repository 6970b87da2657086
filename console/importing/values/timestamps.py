"""Reading the timestamps of ticks, and moving them between time zones."""

import re
from contextlib import suppress
from datetime import datetime, time
from itertools import repeat

import numpy as np

from console.calculation.model.inputs import Integers, Mask
from console.importing.cells.dates import DateReader
from console.importing.cells.numbers import is_number
from console.importing.cells.sheets import Cells, factorized, text_of
from console.importing.cells.vocabulary import bad_cell, is_summary
from console.importing.layouts.value_column import ValueColumn
from console.importing.options import Options
from console.importing.problems import UnreadableError
from console.importing.values.table_body import EPOCH, Body, Typed

_ISO = re.compile(
    r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}[:.0-9]*(?:Z|[+-][0-9:]{2,5})\n)*"
)

_CLOCK = re.compile(
    r"(?:^|[T ])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)? ?([AP]M)? ?"
    r"(Z|UTC|GMT|[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)

_SECONDS = re.compile(r"(?<=[T ][0-9]{2}:[0-9]{2}):[0-9]{2}(?:\.[0-9]+)?")
_NANOSECONDS = re.compile(r"[0-9]{18,19}")
_NANOSECONDS_A_MINUTE = 60 * 10**9

MINUTES_A_DAY = 24 * 60

# Arrays of integers have no None.
NO_TIMESTAMP = np.iinfo(np.int64).min
_NO_TIME_OF_DAY = -1


def utc_minutes(body: Body, value_column: ValueColumn) -> Integers:
    """Since 1970 in UTC. Windows start and end on whole minutes, so seconds decide nothing."""
    column = value_column.columns["date"]
    cells = body.cells[:, column]
    if "time" not in value_column.columns and (quick := _iso_minutes(cells)) is not None:
        return quick
    clocks = (
        body.cells[:, value_column.columns["time"]]
        if "time" in value_column.columns
        else repeat("")
    )
    parts = np.array(
        [_split(*pair) for pair in zip(cells, clocks, strict=False)], dtype=object
    ).reshape(-1, 3)
    minutes, offsets = parts[:, 1].astype(np.int64), parts[:, 2]
    dates: Typed = body.dates_of(parts[:, 0])
    filled = dates.given
    for at in np.flatnonzero(~filled).tolist():
        filled[at] = _is_tick(body.cells[at], column)
        if not filled[at] and (text := next(filter(None, map(text_of, body.cells[at])), "")):
            body.left_out.setdefault(int(body.rows[at]) + 1, text)
    body.require(column, dates, filled)
    untimed = np.flatnonzero(filled & dates.given & (minutes == _NO_TIME_OF_DAY))
    body.refuse(untimed, column, repeat("has no time of day. Write it as 2026-01-21T15:00:00Z."))
    rows = filled & dates.given & (minutes != _NO_TIME_OF_DAY)
    minutes += dates.array(0, np.int64) * MINUTES_A_DAY
    naive = rows & np.equal(offsets, np.array(None))
    if naive.any() and not body.options.timezone:
        where = body.sheet.address(body.rows[naive][0], column)
        raise UnreadableError(
            f"has timestamps without a time zone, as in {where}. Give --timezone."
        )
    local = converted(minutes, naive, body.options.timezone or "UTC", "UTC")
    stated = minutes - np.where(rows & ~naive, offsets, 0).astype(np.int64)
    return np.where(naive, local, np.where(rows, stated, NO_TIMESTAMP))


def vendor_minutes(cells: Cells, options: Options) -> Integers:
    """As `utc_minutes`, of timestamps or nanoseconds since 1970. A bad one is NO_TIMESTAMP."""
    texts = list(map(str, cells.tolist()))
    if any(map(_NANOSECONDS.fullmatch, texts[:100])):
        counted = (
            int(text) // _NANOSECONDS_A_MINUTE if _NANOSECONDS.fullmatch(text) else NO_TIMESTAMP
            for text in texts
        )
        return np.fromiter(counted, np.int64, len(texts))
    # Without their seconds, few of them differ.
    codes, distinct = factorized(np.array([_SECONDS.sub("", text) for text in texts], object))
    parts = [_split(text, "") for text in distinct]
    dates = DateReader([day for day, _, _ in parts], options)
    minutes, naive = np.full(len(parts), NO_TIMESTAMP), np.zeros(len(parts), dtype=bool)
    for at, (day, minute, offset) in enumerate(parts):
        with suppress(ValueError):
            if minute != _NO_TIME_OF_DAY:
                midnight = (dates.read(day).toordinal() - EPOCH) * MINUTES_A_DAY
                minutes[at], naive[at] = midnight + minute - (offset or 0), offset is None
    if naive.any():
        if not options.timezone:
            raise UnreadableError(
                f"has timestamps without a time zone, such as {distinct[naive.argmax()]}. "
                "Give --timezone."
            )
        minutes = np.where(naive, converted(minutes, naive, options.timezone, "UTC"), minutes)
    return np.asarray(minutes[codes])


def _is_tick(row: Cells, column: int) -> bool:
    """Of a row without a date: whether it is a bad tick, rather than units, a title or a total."""
    if bad_cell(row[column]) or text_of(row[column])[:1].isdigit():
        return True
    return any(map(is_number, row)) and not is_summary(row[column])


def _iso_minutes(cells: Cells) -> Integers | None:
    import pandas as pd  # It is slow to import.

    try:
        if not _ISO.fullmatch("\n".join(cells.tolist()) + "\n"):
            return None
        moments = pd.to_datetime(cells, format="ISO8601", utc=True).tz_localize(None)
    except (TypeError, ValueError):
        return None
    return np.asarray(moments.to_numpy().astype("datetime64[m]").astype(np.int64))


def _split(cell: object, clock: object) -> tuple[object, int, int | None]:
    """The date, the minute of the day, and the zone's offset in minutes if it is stated."""
    timed = clock if clock != "" else cell
    if isinstance(timed, datetime | time):
        # A spreadsheet's 10:10:00 may be stored a hair short of it.
        minute = (
            timed.hour * 60 + timed.minute + (timed.second == 59 and timed.microsecond > 999_500)
        )
        return cell.date() if isinstance(cell, datetime) else cell, minute, None
    text = text_of(timed).upper()
    match = _CLOCK.search(text)
    if not match or int(match[1]) > 23 or int(match[2]) > 59:
        return cell, _NO_TIME_OF_DAY, None
    hour = int(match[1]) % 12 + 12 * (match[4] == "PM") if match[4] else int(match[1])
    zone, offset = (match[5] or "").replace(":", ""), None
    if zone:
        offset = int(zone[:3]) * 60 + int(zone[0] + (zone[3:] or "0")) if zone[0] in "+-" else 0
    return cell if clock != "" else text[: match.start()], hour * 60 + int(match[2]), offset


def converted(minutes: Integers, rows: Mask, source: str, target: str) -> Integers:
    """The hour that a change of clocks repeats or skips is on a Sunday night, in no window."""
    import pandas as pd  # It is slow to import.

    moments = pd.DatetimeIndex((np.where(rows, minutes, 0) * 60).astype("datetime64[s]"))
    winter = np.zeros(len(minutes), dtype=bool)
    placed = moments.tz_localize(source, ambiguous=winter, nonexistent="shift_forward")
    local = placed.tz_convert(target).tz_localize(None).to_numpy()
    return np.asarray(local.astype("datetime64[m]").astype(np.int64))
