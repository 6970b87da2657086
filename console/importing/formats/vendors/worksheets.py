"""Bloomberg worksheets: a block of columns under each ticker, as BDH fills them in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from console.importing.cells.dates import is_date
from console.importing.cells.numbers import is_number
from console.importing.cells.sheets import Cells, address, grid, letters, text_of
from console.importing.cells.vocabulary import is_summary, meaning
from console.importing.formats.document import Document, heading
from console.importing.formats.reading import Format, Reading
from console.importing.formats.vendors import tickers
from console.importing.formats.vendors.securities import PRICE_KINDS, add_price, is_absent
from console.importing.options import Options
from console.importing.problems import UnreadableError

_PRICES = ("pxsettle", "settlementprice", "pxlast", "lastprice")  # The best first.
_HEADER_ROWS = 30


@dataclass
class _Block:
    ticker: str
    fields: dict[str, int] = field(default_factory=dict)  # Columns, by `heading`.

    def column(self, names: tuple[str, ...]) -> int | None:
        return next((self.fields[name] for name in names if name in self.fields), None)


def _ticker_rows(cells: Cells) -> list[int]:
    return [at for at, row in enumerate(cells[:_HEADER_ROWS]) if any(map(tickers.is_ticker, row))]


def _generics_header(cells: Cells) -> tuple[int, int] | None:
    """The row of tickers, and under it the last row of fields, where one is a contract month."""
    for row in _ticker_rows(cells)[:3]:
        if not any(tickers.is_generic(c) for c in cells[row] if tickers.is_ticker(c)):
            continue
        for below in reversed(range(row + 1, min(row + 5, len(cells)))):
            names = {heading(cell) for cell in cells[below] if isinstance(cell, str)}
            if names & set(tickers.MONTH_FIELDS) and names & set(_PRICES):
                return row, below
    return None


def _blocks(cells: Cells, ticker_row: int, field_row: int) -> list[_Block]:
    """A ticker stands over its first column, or over each. Any other place is not guessed at."""
    blocks: dict[str, _Block] = {}
    block = None
    for column, (above, title) in enumerate(zip(cells[ticker_row], cells[field_row], strict=True)):
        if text_of(above) and (column or tickers.is_ticker(above)):
            block = blocks.setdefault(text_of(above), _Block(text_of(above)))
        name = heading(title)
        if name not in (*_PRICES, *tickers.MONTH_FIELDS):
            continue
        if block is None or name in block.fields:
            raise UnreadableError(
                f"does not say whose {text_of(title)} is in {address(field_row + 1, column)}. "
                "Write each ticker once, over the first of its columns."
            )
        block.fields[name] = column
    return list(blocks.values())


def _chosen(cells: Cells, header: tuple[int, int], wanted: str) -> Iterator[tuple[_Block, int]]:
    """Each block's price column. --column is a letter, a field or a ticker."""
    for block in _blocks(cells, *header):
        for column in (block.fields[name] for name in _PRICES if name in block.fields):
            titles = [block.ticker, *cells[header[0] + 1 : header[1] + 1, column]]
            if wanted.upper() in ("", letters(column)) or heading(wanted) in map(heading, titles):
                yield block, column
                break


def _date_columns(cells: Cells, header: tuple[int, int]) -> dict[int, int]:
    """By price column. Empty unless there is one for all, or one to the left of each block."""
    below = cells[header[1] + 1 : header[1] + 21]
    dated = [
        column
        for column, title in enumerate(cells[header[1]])
        if ((found := meaning(title)) and found.role == "date")
        or (not text_of(title) and any(map(is_date, below[:, column])))
    ]
    priced = [
        prices
        for block in _blocks(cells, *header)
        if (prices := [block.fields[name] for name in _PRICES if name in block.fields])
    ]
    if len(dated) == 1:
        return {price: dated[0] for prices in priced for price in prices}
    if len(dated) != len(priced):
        return {}
    own = {price: day for day, prices in zip(dated, priced, strict=True) for price in prices}
    nearest = {price: max((day for day in dated if day < price), default=-1) for price in own}
    return own if own == nearest else {}


def _declines_generics(document: Document, options: Options) -> bool:
    """The general reader asks about dates that are in doubt, and reads any other column."""
    if options.roles or options.header_row or options.kind not in ("", "settlements"):
        return True
    cells = document.head.cells
    header = _generics_header(cells) or (0, 0)
    return not _date_columns(cells, header) or not any(_chosen(cells, header, options.column))


def _read_generics(document: Document, reading: Reading) -> None:
    cells = grid(part.tolist() for part in document.blocks())
    header = _generics_header(cells) or (0, 0)
    dated = _date_columns(cells, header)
    for block, price in _chosen(cells, header, reading.options.column):
        columns = dated[price], price, block.column(tickers.MONTH_FIELDS)
        _read_column(document, reading, cells, block.ticker, header[1] + 1, columns)


def _read_column(
    document: Document,
    reading: Reading,
    cells: Cells,
    ticker: str,
    first: int,
    columns: tuple[int, int, int | None],
) -> None:
    dates, price, month = columns
    parse = reading.dates(cells[first:, dates], date_system=document.head.date_system)
    for row in (first + np.flatnonzero(cells[first:, price] != "")).tolist():
        if is_summary(cells[row, dates]) and not is_absent(cells[row, dates]):
            reading.leave_out("no data", text_of(cells[row, dates])[:40])
            continue
        named = None if month is None else (cells[row, month], (row, month))
        security = partial(tickers.security, reading, ticker, named)
        day = partial(reading.parsed, cells[row, dates], (row, dates), parse)
        add_price(reading, ticker, security, (cells[row, price], (row, price)), day)
    # An error in place of the first date is how BDH says that it has nothing.
    if first < len(cells) and cells[first, price] == "" and cells[first, dates] != "":
        nothing = cells[first, dates] if not is_date(cells[first, dates], serials=True) else ""
        if is_absent(nothing):
            add_price(reading, ticker, lambda _: None, (nothing, (first, dates)), lambda: None)
        else:
            reading.parsed(nothing, (first, dates), parse)


def _pairs(cells: Cells) -> tuple[int, dict[int, str]] | None:
    """The row of tickers, and each by its column of dates, where no row names any fields."""
    rows = _ticker_rows(cells)
    if len(rows) != 1 or rows[0] + 1 == len(cells):
        return None
    titles, below = cells[rows[0]], [*cells[rows[0] + 1], ""]
    above = (text_of(cell) for cell in cells[: rows[0]].flat if isinstance(cell, str))
    if any(re.search("[A-Za-z]_[A-Za-z]|(?i:volume|dividend)", text) for text in above):
        return None
    found: dict[int, str] = {}
    for column in np.flatnonzero(titles != "").tolist():
        if not tickers.is_ticker(titles[column]):
            if column or below[0] != "":  # Only the row's own label may stand beside them.
                return None
            continue
        starts = [at for at in (column, column - 1) if at >= 0 and _is_pair(*below[at : at + 2])]
        if not starts or starts[0] in found or "3M " in titles[column].upper():
            return None
        found[starts[0]] = text_of(titles[column])
    filled = np.flatnonzero((cells[rows[0] + 1 :] != "").any(axis=0)).tolist()
    whole = set(filled) <= {*found, *(column + 1 for column in found)}
    return (rows[0], found) if whole and len(found) > 1 else None


def _is_pair(day: Any, value: Any) -> bool:
    if day != "" and is_absent(day):
        return bool(value == "")
    return is_date(day) and (is_number(value) or is_absent(value))


def _read_pairs(document: Document, reading: Reading) -> None:
    row, found = _pairs(document.head.cells) or (0, {})
    cells = grid(part.tolist() for part in document.blocks())
    cells = np.column_stack([cells, np.full(len(cells), "", dtype=object)])
    reading.notes.append("It names no field, so its values are taken as closing prices.")
    for column, ticker in found.items():
        _read_column(document, reading, cells, ticker, row + 1, (column, column + 1, None))


GENERICS = Format(
    "a Bloomberg worksheet of generic futures",
    ("settlements",),
    lambda document: _generics_header(document.head.cells) is not None,
    _read_generics,
    declines=_declines_generics,
)
PAIRS = Format(
    "a Bloomberg worksheet of dates and values",
    PRICE_KINDS,
    lambda document: _pairs(document.head.cells) is not None,
    _read_pairs,
    gives_way=True,
)
