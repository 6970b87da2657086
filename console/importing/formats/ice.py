"""ICE's end-of-day settlement files."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from console.importing.cells.dates import contract_month, is_date
from console.importing.cells.sheets import text_of
from console.importing.formats.document import Document
from console.importing.formats.exchange_prices import (
    add_settlement,
    date_reader,
    described,
    price_column,
)
from console.importing.formats.reading import (
    OPTIONS,
    PART_MONTHS,
    SPREADS,
    UNKNOWN,
    Format,
    Reading,
)

_SIGNATURE = ("tradedate", "strip", "contract", "settlementprice")
_MONTHLY = ("", "F", "M")
_OTHER_TYPES = {"C": OPTIONS, "P": OPTIONS, "D": PART_MONTHS}
_SEVERAL_MONTHS = re.compile(r"(q[1-4]|cal|summer|winter).*|[a-z]{3} ?[0-9]{2} ?[-/] ?[a-z].*")
_PART_MONTH = re.compile(r"(bal|next|week|wk|same).*")


def _read(document: Document, reading: Reading) -> None:
    table = document.required(*_SIGNATURE)
    rows, listings = [], []
    for row, cells in document.rows(table):
        symbol, kind = table.text(cells, "contract"), table.text(cells, "contracttype").upper()
        strip = table.text(cells, "strip").lower()
        listing = described("ice", symbol, table.text(cells, "product"))
        if kind not in _MONTHLY:
            reading.leave_out(_OTHER_TYPES.get(kind, "they are not futures"), symbol)
        elif not kind and table.text(cells, "strike"):
            reading.leave_out(OPTIONS, symbol)
        elif listing is None:
            reading.leave_out(UNKNOWN, symbol)
        elif _SEVERAL_MONTHS.fullmatch(strip) or "spr" in table.text(cells, "product").lower():
            reading.leave_out(SPREADS, symbol)
        elif _PART_MONTH.fullmatch(strip):
            reading.leave_out(PART_MONTHS, symbol)
        else:
            rows.append((row, cells))
            listings.append(listing)
    dated, strip_at = table.columns["tradedate"], table.columns["strip"]
    priced = price_column(table, reading, "settlementprice")
    proofs = [dated, strip_at, table.column("expirationdate")]
    read_date = date_reader(reading, rows, proofs, document.head.date_system)
    for (row, cells), listing in zip(rows, listings, strict=True):
        day = reading.parsed(cells[dated], (row, dated), read_date)
        start = reading.parsed(cells[strip_at], (row, strip_at), partial(_start, read_date))
        if start and start.day != 1:
            reading.leave_out(PART_MONTHS, listing.symbol)
        elif start and day:
            month = start.year, start.month
            add_settlement(reading, listing, month, day, cells[priced], (row, priced))


def _start(read_date: Callable[[Any], date], strip: object) -> date:
    """The first day of delivery. The expiry is no guide: July Brent expires in May."""
    if is_date(strip, serials=True):
        return read_date(strip)
    return date(*contract_month(text_of(strip)), 1)


ICE = Format(
    "an ICE end-of-day file",
    ("settlements",),
    lambda document: document.table(*_SIGNATURE) is not None,
    _read,
)
