"""Reducing trades and quotes to the VWAPs of the seven windows, a part of the file at a time."""

import re
from collections.abc import Iterable
from datetime import datetime, time
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np
import pandas as pd

from console.calculation.inputs import Integers, Mask, SeriesKey, vwap
from console.importing.columns import Body, Typed
from console.importing.options import Context, UnreadableError
from console.importing.shapes import Strip
from console.importing.sheets import Cells, text_of
from console.importing.strips import StripReader, one_of
from console.importing.values import Values
from console.importing.vocabulary import is_no_value, is_summary
from console.market.contracts import Contract, root_of
from console.market.windows import WINDOWS

_SIDES = ("trade", "bid", "ask")
_ISO = re.compile(
    r"(?:[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:[0-9]{2}[:.0-9]*(?:Z|[+-][0-9:]{2,5})\n)*"
)
_CLOCK = re.compile(
    r"(?:^|[T ])([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)? ?([AP]M)? ?"
    r"(Z|UTC|GMT|[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_MINUTES_A_DAY = 24 * 60
_NEVER = np.iinfo(np.int64).min
_DECIMALS = 9  # So that the order in which ticks were added up cannot show.


class TickReducer:
    def __init__(self, strip: Strip, context: Context) -> None:
        self._strip, self._context = strip, context
        # By series and day: the sum of price × size, the sum of sizes, and the first row.
        self._sums: dict[tuple[SeriesKey, int], list[Any]] = {}
        self.ticks = self.used = 0

    def add(self, body: Body) -> None:
        columns = self._strip.columns
        minutes = self._minutes(body)
        rows = minutes != _NEVER
        self.ticks += int(rows.sum())
        reader = StripReader(body, self._strip, self._context)
        days = np.where(rows, minutes // _MINUTES_A_DAY, 0)
        reader.refuse_future(rows, days - 1, columns["date"])  # A day's grace for time zones.
        named = reader.names(days, rows)
        contracts = [found[1] if found else "" for found in named.values]
        for root in set(map(root_of, filter(None, contracts))):
            own = rows & np.array([root_of(name) == root for name in contracts])[named.codes]
            if root not in WINDOWS:
                message = (
                    f"is of {root}, which has no VWAP windows. Only {' and '.join(WINDOWS)} do."
                )
                body.refuse(np.flatnonzero(own)[:1], columns.get("name", 0), [message])
                continue
            local = _converted(minutes, own, "UTC", WINDOWS[root].zone)
            clock, windows = local % _MINUTES_A_DAY, WINDOWS[root]
            periods = np.searchsorted(windows.starts, clock, side="right") - 1
            inside = own & (periods >= 0) & (clock < np.array(windows.ends)[periods])
            for price, size, sides in self._sides(body, own):
                numbers = self._numbers(body, own, inside, price, size)
                used = inside & (numbers[1] > 0) & (numbers[0] > 0) & (sides >= 0)
                self._accumulate(
                    body,
                    contracts,
                    used,
                    (named.codes, local // _MINUTES_A_DAY, periods, sides),
                    *numbers,
                )

    def _sides(self, body: Body, rows: Mask) -> Iterable[tuple[int, int, Integers]]:
        """The price column, the size column and each row's side."""
        columns, same = self._strip.columns, partial(np.full, len(rows))
        if "side" in columns and {"value", "size"} <= columns.keys():
            sides = body.typed(columns["side"], lambda cell: _SIDES.index(one_of(_SIDES, cell)))
            body.require(columns["side"], sides, rows)
            return [(columns["value"], columns["size"], sides.array(-1, np.int64))]
        pairs = (("value", "size"), ("bid", "bid_size"), ("ask", "ask_size"))
        found = [
            (columns[price], columns[size], same(side))
            for side, (price, size) in enumerate(pairs)
            if price in columns and size in columns
        ]
        if not found:
            raise UnreadableError(
                "has no columns of prices and sizes. Give --map value=HEADER and --map size=HEADER."
            )
        return found

    def _numbers(
        self, body: Body, rows: Mask, inside: Mask, price: int, size: int
    ) -> tuple[Any, Any]:
        prices, sizes = (body.numbers(column, rows, "ticks") for column in (price, size))
        lone = inside & (np.isnan(prices) != np.isnan(sizes)) & ~body.refused
        for column, wrong, message in (
            (price, inside & (prices <= 0) & (sizes > 0), "is not above zero. Correct it."),
            (size, inside & (sizes < 0), "is negative. Correct it."),
            (price, lone & np.isnan(prices), "is empty. Fill it in, or delete the row."),
            (size, lone & np.isnan(sizes), "is empty. Fill it in, or delete the row."),
        ):
            body.refuse(np.flatnonzero(wrong), column, repeat(message))
        return prices, sizes

    def _accumulate(
        self,
        body: Body,
        contracts: list[str],
        used: Mask,
        keys: tuple[Integers, ...],
        prices: Any,
        sizes: Any,
    ) -> None:
        self.used += int(used.sum())
        groups, first, which = np.unique(
            np.column_stack(keys)[used], axis=0, return_index=True, return_inverse=True
        )
        worth, volume = (np.bincount(which, weights[used]) for weights in (prices * sizes, sizes))
        rows = body.rows[used][first] + 1
        for at, (name, day, period, side) in enumerate(groups.tolist()):
            key = vwap(Contract.named(contracts[name]), period, _SIDES[side])
            sums = self._sums.setdefault((key, day), [0.0, 0.0, rows[at]])
            sums[0] += worth[at]
            sums[1] += volume[at]

    def _minutes(self, body: Body) -> Integers:
        """Since 1970 in UTC. Windows start and end on whole minutes, so seconds decide nothing."""
        column = self._strip.columns["date"]
        cells = body.cells[:, column]
        if "time" not in self._strip.columns and (quick := _iso_minutes(cells)) is not None:
            return quick
        clocks = (
            body.cells[:, self._strip.columns["time"]]
            if "time" in self._strip.columns
            else repeat("")
        )
        parts = np.array(
            [_split(*pair) for pair in zip(cells, clocks, strict=False)], dtype=object
        ).reshape(-1, 3)
        minutes, offsets = parts[:, 1].astype(np.int64), parts[:, 2]
        heading = body.sheet.cells[body.header.row, column]
        filled = np.array(
            [not (is_no_value(c) or is_summary(c) or c == heading) for c in cells], dtype=bool
        )
        filled |= (cells == "") & (body.cells != "").any(axis=1)
        dates: Typed = body.dates_of(parts[:, 0])
        body.require(column, dates, filled)
        untimed = np.flatnonzero(filled & dates.given & (minutes < 0))
        body.refuse(
            untimed, column, repeat("has no time of day. Write it as 2026-01-21T15:00:00Z.")
        )
        rows = filled & dates.given & (minutes >= 0)
        minutes += dates.array(0, np.int64) * _MINUTES_A_DAY
        naive = rows & np.equal(offsets, np.array(None))
        if naive.any() and not body.options.timezone:
            where = body.sheet.address(body.rows[naive][0], column)
            raise UnreadableError(
                f"has timestamps without a time zone, as in {where}. Give --timezone."
            )
        local = _converted(minutes, naive, body.options.timezone or "UTC", "UTC")
        stated = minutes - np.where(rows & ~naive, offsets, 0).astype(np.int64)
        return np.where(naive, local, np.where(rows, stated, _NEVER))

    def values(self) -> Values:
        keys = {key: at for at, key in enumerate(dict.fromkeys(key for key, _ in self._sums))}
        series, days = (
            np.array([(keys[key], day) for key, day in self._sums], np.int64).reshape(-1, 2).T
        )
        worth, volume, rows = np.array(list(self._sums.values())).reshape(-1, 3).T
        column = np.full(len(days), self._strip.columns.get("value", 0))
        return Values(
            list(keys),
            series,
            days,
            np.round(worth / volume, _DECIMALS),
            rows.astype(np.int64),
            column,
        )


def _iso_minutes(cells: Cells) -> Integers | None:
    try:
        if not _ISO.fullmatch("\n".join(cells.tolist()) + "\n"):
            return None
        moments = pd.to_datetime(cells, format="ISO8601", utc=True).tz_localize(None)
    except (TypeError, ValueError):
        return None
    return np.asarray(moments.to_numpy().astype("datetime64[m]").astype(np.int64))


def _split(cell: object, clock: object) -> tuple[object, int, int | None]:
    """The date, the minute of the day (or -1), and the zone's offset in minutes if it is stated."""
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
        return cell, -1, None
    hour = int(match[1]) % 12 + 12 * (match[4] == "PM") if match[4] else int(match[1])
    zone, offset = (match[5] or "").replace(":", ""), None
    if zone:
        offset = int(zone[:3]) * 60 + int(zone[0] + (zone[3:] or "0")) if zone[0] in "+-" else 0
    return cell if clock != "" else text[: match.start()], hour * 60 + int(match[2]), offset


def _converted(minutes: Integers, rows: Mask, source: str, target: str) -> Integers:
    """The hour that a change of clocks repeats or skips is on a Sunday night, in no window."""
    moments = pd.DatetimeIndex((np.where(rows, minutes, 0) * 60).astype("datetime64[s]"))
    winter = np.zeros(len(minutes), dtype=bool)
    placed = moments.tz_localize(source, ambiguous=winter, nonexistent="shift_forward")
    local = placed.tz_convert(target).tz_localize(None).to_numpy()
    return np.asarray(local.astype("datetime64[m]").astype(np.int64))
