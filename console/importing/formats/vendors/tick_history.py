"""LSEG Tick History: the Time and Sales report."""

import re
from functools import partial

import numpy as np

from console.calculation.model.inputs import Integers, Mask
from console.importing.cells.sheets import Cells, text_of
from console.importing.formats.document import Document, Table
from console.importing.formats.reading import Format, Reading
from console.importing.formats.vendors import rics, tick_parts
from console.importing.formats.vendors.tick_corrections import Corrections
from console.importing.formats.vendors.tick_parts import TICK_KINDS, Placed, Rows, Vwaps, numbers
from console.importing.problems import UnreadableError
from console.importing.values.timestamps import vendor_minutes
from console.importing.values.window_sums import OUTSIDE

_TIMES = ("datetime", "dateg", "datel")
_TYPES = ("Trade", "Quote", "Correction")
_SIDES = {
    "trade": ("price", "volume"),
    "bid": ("bidprice", "bidsize"),
    "ask": ("askprice", "asksize"),
}
# A qualifier is a value and then its [FIELD]. An MMT class of 4 is off the order book.
_OFF_BOOK = re.compile(
    r"(?i:\b(block|off[- ]?(book|market|exchange)|ef[prs]|otc|cancel\w*)\b)[^;\[]*(\[|;|$)"
    r"|[^\s;\"][\s\"]*\[BLKSALCOND\]|(^|;)[\s\"]*4[^;]*\[MMT_CLASS\]"
)


def _table(document: Document) -> Table | None:
    return document.table("ric", "type", "|".join(_TIMES), "price|bidprice|askprice")


def _read(document: Document, reading: Reading) -> None:
    table = _table(document) or Table(0, {})
    sides = {side: names for side, names in _SIDES.items() if set(names) <= table.columns.keys()}
    if not sides or ("price" in table.columns and "trade" not in sides):
        raise UnreadableError("has prices without sizes. Add Volume to the report's fields.")
    vwaps, corrections = Vwaps(reading), Corrections(reading)
    for rows in tick_parts.parts(document, table, reading):
        at = _placed(reading, rows)
        typed = {name: at.known & rows.where(name.__eq__, "type") for name in _TYPES}
        off_book = typed["Trade"] & _off_book(rows)
        _count(reading, "off-book or cancelled trades", rows, off_book, "ric")
        others = at.known & ~np.any(list(typed.values()), axis=0)
        _count(reading, "neither trades nor quotes", rows, others, "type")
        for side, names in sides.items():
            own = typed["Trade"] & ~off_book if side == "trade" else typed["Quote"]
            wanted = own & (at.periods != OUTSIDE)
            vwaps.add(rows, at, side, *(numbers(reading, rows, wanted, name) for name in names))
        corrections.collect(rows, at, typed["Correction"])
    if corrections.pending and not reading.refused:
        # Only a file with corrections is read twice, so that no trade has to be remembered.
        again = Reading(reading.label, reading.options, reading.context)
        for rows in tick_parts.parts(document, table, again):
            trades = rows[rows.where("Trade".__eq__, "type")]
            if len(trades.cells):
                corrections.match(trades, _placed(again, trades), _off_book(trades))
        corrections.apply(vwaps.sums)
    vwaps.finish(table.column("price", "bidprice", "askprice") or 0)


def _off_book(rows: Rows) -> Mask:
    return rows.where(_OFF_BOOK.search, "qualifiers")


def _count(reading: Reading, reason: str, rows: Rows, which: Mask, name: str) -> None:
    names, sizes = np.unique(rows.column(name)[which].astype(str), return_counts=True)
    for text, size in zip(names.tolist(), sizes.tolist(), strict=True):
        reading.leave_out(reason, text, size)


def _placed(reading: Reading, rows: Rows) -> Placed:
    alias = rows.column("aliasunderlyingric")  # The contract that a continuation stands for.
    symbols = np.where(alias != "", alias, rows.column("ric"))
    timed_by = rows.table.column(*_TIMES) or 0
    security = partial(rics.future, reading)
    return tick_parts.place(reading, rows, symbols, _minutes(reading, rows), security, timed_by)


def _minutes(reading: Reading, rows: Rows) -> Integers:
    """GMT Offset only describes the exchange, unless the times are local ones without a zone."""
    columns = rows.table.columns
    if "datetime" in columns:
        return vendor_minutes(rows.column("datetime"), reading.options)
    local = "dateg" not in columns
    days, times = (rows.column(name + ("l" if local else "g")) for name in ("date", "time"))
    zones = map(_zone, rows.column("gmtoffset")) if local else ["Z"] * len(days)
    stamps: Cells = np.array(
        [f"{text_of(d)[:11].strip()} {t}{z}" for d, t, z in zip(days, times, zones, strict=True)],
        dtype=object,
    )
    return vendor_minutes(stamps, reading.options)


def _zone(hours: object) -> str:
    """Such as -06:00 for -6. Empty if it is no number."""
    if not re.fullmatch(r"[-+]?[0-9]{1,2}(\.[0-9]+)?", text := text_of(hours)):
        return ""
    whole, minutes = divmod(round(abs(float(text)) * 60), 60)
    return f"{'-' if text[0] == '-' else '+'}{whole:02}:{minutes:02}"


TICK_HISTORY = Format(
    "an LSEG Tick History report of time and sales",
    TICK_KINDS,
    lambda document: _table(document) is not None,
    _read,
)
