"""Databento's CSV files: trades and the top of the book, and the settlements among statistics."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np

from console.calculation.model.inputs import Mask, Numbers, SeriesKey, settlement
from console.importing.cells.sheets import text_of
from console.importing.formats.document import Document, Table
from console.importing.formats.reading import NO_VALUE, OPTIONS, SPREADS, UNKNOWN, Format, Reading
from console.importing.formats.vendors import securities, tick_parts
from console.importing.formats.vendors.securities import CONTINUOUS, LeftOutError, Security
from console.importing.formats.vendors.tick_parts import TICK_KINDS, Rows, Vwaps, numbers
from console.importing.options import Options
from console.importing.problems import UnreadableError
from console.importing.values.table_body import EPOCH
from console.importing.values.timestamps import MINUTES_A_DAY, NO_TIMESTAMP, vendor_minutes
from console.importing.values.window_sums import OUTSIDE
from console.market import listings, symbols
from console.market.contracts import MONTH_CODES

# Each exchange's own symbols: ESH4, FESX SI 20240315 CS and BRN FMM0024!.
_GLOBEX = re.compile(rf"([A-Z0-9]+?)([{MONTH_CODES}][0-9]{{1,2}})")
_EUREX = re.compile(r"([A-Z0-9]+) SI (20[0-9]{2})(0[1-9]|1[0-2])[0-9]{2} [CP]S")
_ICE = re.compile(rf"([A-Z]+) FM([{MONTH_CODES}])00([0-9]{{2}})!")
_OTHERS = (
    (re.compile(r".+\.([cnv]\.[0-9]+|FUT)"), CONTINUOUS),
    (re.compile(r".+ [0-9]*[CP][0-9]+|.+\.OPT"), OPTIONS),
    (re.compile(r".*[-:].*"), SPREADS),
)

# A fixed-point price counts billionths. No market's price comes near the least of them.
_BILLION, _LEAST_FIXED_POINT, _UNDEFINED = 1e9, 1e6, 9e18
_SETTLEMENT_PRICE, _DELETE = "3", "2"  # A stat_type, and an update_action.
_FINAL, _ROUNDED, _INTRADAY = 1, 4, 8  # The bits of CME's stat_flags.


def _table(document: Document) -> Table | None:
    return document.table("tsevent", "rtype|publisherid|instrumentid|tsrecv")


def _is_of_bars(table: Table | None) -> bool:
    return table is not None and table.column("price", "bidpx00") is None


def _declines(document: Document, options: Options) -> bool:
    return _is_of_bars(_table(document)) and bool(options.kind or options.column)


def _read(document: Document, reading: Reading) -> None:
    table = _table(document) or Table(0, {})
    if _is_of_bars(table):
        raise UnreadableError(
            "has neither ticks nor settlements, and a bar's close is no settlement. Download the "
            "schema trades, tbbo, mbp-1 or statistics."
        )
    if "symbol" in table.columns:
        security = partial(_security, reading)
    else:
        security = partial(_named_by_option, reading, set())
    (_read_settlements if "stattype" in table.columns else _read_ticks)(
        document, table, reading, security
    )


def _security(reading: Reading, symbol: str, day: date) -> Security:
    if match := _GLOBEX.fullmatch(symbol):
        listing = listings.by_symbol("cme", match[1])
        return securities.future(listing, match[2], day, reading.context)
    if match := _ICE.fullmatch(symbol):
        listing = listings.by_symbol("ice", match[1])
        return securities.future(listing, match[2] + match[3], day, reading.context)
    if (match := _EUREX.fullmatch(symbol)) and (listing := listings.by_symbol("eurex", match[1])):
        return securities.of_month(listing, int(match[2]), int(match[3]))
    raise LeftOutError(next((why for form, why in _OTHERS if form.fullmatch(symbol)), UNKNOWN))


def _named_by_option(reading: Reading, seen: set[str], instrument: str, day: date) -> Security:
    seen.add(instrument)
    series = reading.options.series
    if len(seen) > 1 or not series:
        cure = ", or name its one contract with --series" * (len(seen) == 1)
        raise UnreadableError(f"has no column of symbols. Download it with map_symbols{cure}.")
    try:
        return Security(settlement(symbols.contract(series, day, reading.context.last_trade)))
    except ValueError as error:
        raise UnreadableError(f"cannot be of {series}, which {error}.") from None


def _prices(reading: Reading, rows: Rows, wanted: Mask, name: str) -> Numbers:
    found = numbers(reading, rows, wanted, name)
    found[found > _UNDEFINED] = np.nan
    return np.where(np.abs(found) >= _LEAST_FIXED_POINT, found / _BILLION, found)


def _read_ticks(
    document: Document, table: Table, reading: Reading, security: Callable[[str, date], Security]
) -> None:
    """The column `side` is the aggressor's. Quotes come from the columns of the book alone."""
    vwaps, has_book = Vwaps(reading), "bidpx00" in table.columns
    # A sampled book has no action. Its price and ts_event are those of some earlier trade.
    sampled = has_book and "action" not in table.columns
    timed_by = "tsrecv" if sampled and "tsrecv" in table.columns else "tsevent"
    reading.notes += ["It has no action column, so only its quotes are read."] * sampled
    for rows in tick_parts.parts(document, table, reading):
        minutes = vendor_minutes(rows.column(timed_by), reading.options)
        named = rows.column("symbol", "instrumentid", "productid")
        at = tick_parts.place(reading, rows, named, minutes, security, table.columns[timed_by])
        inside = at.periods != OUTSIDE
        if not sampled:
            trades = inside & rows.where(("T", "").__contains__, "action")
            prices = _prices(reading, rows, trades, "price")
            vwaps.add(rows, at, "trade", prices, numbers(reading, rows, trades, "size"))
        for side in ("bid", "ask") * has_book:
            top = inside & rows.where(("0", "").__contains__, "depth")
            prices = _prices(reading, rows, top, f"{side}px00")
            vwaps.add(rows, at, side, prices, numbers(reading, rows, top, f"{side}sz00"))
    vwaps.finish(table.column("price", "bidpx00") or 0)


class _Settlement(NamedTuple):
    flags: int
    price: float
    row: int

    @property
    def rank(self) -> tuple[bool, bool, int]:
        """A final price, then one that is not rounded to the trading tick, then the latest."""
        return bool(self.flags & _FINAL), not self.flags & _ROUNDED, self.row


def _read_settlements(
    document: Document, table: Table, reading: Reading, security: Callable[[str, date], Security]
) -> None:
    found: dict[tuple[SeriesKey, date], list[_Settlement]] = {}
    for every in tick_parts.parts(document, table, reading):
        own = every.where(_SETTLEMENT_PRICE.__eq__, "stattype")
        if others := int((~own).sum()):
            reading.leave_out("other statistics", rows=others)
        if own.any():
            _collect(every[own], reading, security, found)
    marked = any(one.flags for sent in found.values() for one in sent)
    if found and not marked:
        reading.notes.append("It marks no settlement as final, so each day's last is taken.")
    for (key, day), sent in found.items():
        best = max(sent, key=lambda one: one.rank, default=None)
        if best and (best.flags & _FINAL or not marked):
            reading.add(key, day, best.price, (best.row, table.columns["price"]))
        else:
            reading.leave_out("preliminary or withdrawn settlements", f"{key} on {day}")


def _collect(
    rows: Rows,
    reading: Reading,
    security: Callable[[str, date], Security],
    found: dict[tuple[SeriesKey, date], list[_Settlement]],
) -> None:
    """The trading day is ts_ref. A settlement is sent again on the next day, and on Sunday."""
    every = np.ones(len(rows.cells), dtype=bool)
    prices = _prices(reading, rows, every, "price")
    flags = np.nan_to_num(numbers(reading, rows, every, "statflags")).astype(int).tolist()
    minutes = vendor_minutes(rows.column("tsref"), Options(timezone="UTC"))
    deleted = rows.where(_DELETE.__eq__, "updateaction")
    for at, symbol in enumerate(map(text_of, rows.column("symbol", "instrumentid"))):
        try:
            if minutes[at] == NO_TIMESTAMP:
                raise LeftOutError("they have no trading day in ts_ref")
            day = date.fromordinal(EPOCH + int(minutes[at]) // MINUTES_A_DAY)
            key = security(symbol, day).key
            if deleted[at]:
                found[key, day] = []
            elif np.isnan(prices[at]):
                raise LeftOutError(NO_VALUE)
            elif flags[at] & _INTRADAY:
                raise LeftOutError("intraday settlements")
            else:
                sent = _Settlement(flags[at], float(prices[at]), int(rows.numbers[at]))
                found.setdefault((key, day), []).append(sent)
        except LeftOutError as reason:
            reading.leave_out(str(reason), symbol)


DATABENTO = Format(
    "a Databento file",
    (*TICK_KINDS, "settlements"),
    lambda document: _table(document) is not None,
    _read,
    declines=_declines,
)
