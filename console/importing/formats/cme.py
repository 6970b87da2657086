"""CME Group's settlement files, in their two CSV layouts."""

import re
from typing import Any

from console.importing.cells.dates import contract_month, full_year
from console.importing.cells.sheets import text_of
from console.importing.formats.document import Document, Table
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
from console.market.listings import Listing, by_symbol

_CLEARING = ("bizdt", "sym|id", "sectyp", "mmy", "settleprice")
_PRODUCTS = ("productsymbol", "contractmonth", "contractyear", "settle", "tradedate")
_EXCHANGES = {
    "XCME": "CME",
    "CBOT": "CBT",
    "XCBT": "CBT",
    "NYM": "NYMEX",
    "XNYM": "NYMEX",
    "CMX": "COMEX",
    "XCEC": "COMEX",
}
_OTHER_TYPES = {"OOF": OPTIONS, "OOC": OPTIONS, "OPT": OPTIONS, "MLEG": SPREADS, "COMBO": SPREADS}


def _read_clearing(document: Document, reading: Reading) -> None:
    table = document.required(*_CLEARING)
    if re.search(r"\.[0-9]{8}\.e\.", document.source.name.lower()):
        reading.notes.append("By its name it is the early file. Import the final one after it.")
    rows, listings = [], []
    for row, cells in document.rows(table):
        kind = table.text(cells, "sectyp").upper()
        # The clearing code is unique on its exchange, which the trading symbol need not be.
        symbol = table.text(cells, "id") or table.text(cells, "sym")
        listing = _listing(table, cells, symbol)
        if kind != "FUT":
            reading.leave_out(_OTHER_TYPES.get(kind, "they are not futures"), symbol)
        elif listing is None:
            reading.leave_out(UNKNOWN, symbol)
        elif re.fullmatch(r"[0-9]{6}(?!00)(w?[0-9]{1,2})", table.text(cells, "mmy").lower()):
            reading.leave_out(PART_MONTHS, symbol)
        else:
            rows.append((row, cells))
            listings.append(listing)
    dated, month_at = table.columns["bizdt"], table.columns["mmy"]
    priced = price_column(table, reading, "settleprice")
    proofs = [dated, table.column("matdt"), table.column("lasttrddt")]
    read_date = date_reader(reading, rows, proofs, document.head.date_system)
    for (row, cells), listing in zip(rows, listings, strict=True):
        day = reading.parsed(cells[dated], (row, dated), read_date)
        month = reading.parsed(cells[month_at], (row, month_at), contract_month)
        if day and month:
            add_settlement(reading, listing, month, day, cells[priced], (row, priced))


def _listing(table: Table, cells: list[Any], symbol: str) -> Listing | None:
    if exchange := table.text(cells, "exch").upper():
        return by_symbol("cme", symbol, _EXCHANGES.get(exchange, exchange))
    return described("cme", symbol, table.text(cells, "desc"))


def _read_products(document: Document, reading: Reading) -> None:
    table = document.required(*_PRODUCTS)
    rows, listings = [], []
    for row, cells in document.rows(table):
        symbol = table.text(cells, "productsymbol")
        description = table.text(cells, "productdescription")
        listing = described("cme", symbol, description)
        if table.text(cells, "putcall") or table.text(cells, "strike"):
            reading.leave_out(OPTIONS, symbol)
        elif table.text(cells, "contractday").strip("0"):
            reading.leave_out(PART_MONTHS, symbol)
        # The layout is NYMEX's and COMEX's, so another exchange's code needs its description.
        elif listing is None or not (description or listing.exchange in ("NYMEX", "COMEX")):
            reading.leave_out(UNKNOWN, symbol)
        else:
            rows.append((row, cells))
            listings.append(listing)
    dated, month_at, year_at = (
        table.columns[name] for name in ("tradedate", "contractmonth", "contractyear")
    )
    priced = price_column(table, reading, "settle")
    read_date = date_reader(reading, rows, [dated], document.head.date_system)
    for (row, cells), listing in zip(rows, listings, strict=True):
        day = reading.parsed(cells[dated], (row, dated), read_date)
        year = reading.parsed(cells[year_at], (row, year_at), _year)
        month = reading.parsed(cells[month_at], (row, month_at), _month)
        if day and year and month:
            add_settlement(reading, listing, (year, month), day, cells[priced], (row, priced))


def _year(cell: object) -> int:
    if not re.fullmatch(r"(19|20)?[0-9]{2}", text_of(cell)):
        raise ValueError("is no year. Write it in four digits")
    return full_year(int(text_of(cell)))


def _month(cell: object) -> int:
    if not re.fullmatch(r"0?[1-9]|1[0-2]", text_of(cell)):
        raise ValueError("is no month. Write it as a number from 1 to 12")
    return int(text_of(cell))


CME_CLEARING = Format(
    "a CME Group settlement file",
    ("settlements",),
    lambda document: document.table(*_CLEARING) is not None,
    _read_clearing,
)
CME_PRODUCTS = Format(
    "a NYMEX or COMEX settlement file",
    ("settlements",),
    lambda document: document.table(*_PRODUCTS) is not None,
    _read_products,
)
