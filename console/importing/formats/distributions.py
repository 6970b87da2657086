"""Funds' distribution histories. What counts is the ex-date, and all that is paid on a share."""

import re
from collections import defaultdict
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from console.calculation.model.inputs import SeriesKey
from console.importing.cells import names
from console.importing.cells.dates import is_date
from console.importing.cells.numbers import is_number
from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import bad_cell, is_no_value, is_summary, meaning
from console.importing.formats.document import Document, Table
from console.importing.formats.reading import UNKNOWN, Format, Place, Reading
from console.importing.problems import UnreadableError
from console.market import symbols

_EX_DATES = ("exdate", "exeffdate", "exdividenddate", "exdivdate", "exdistributiondate")
_OTHER_DATES = (
    *("recorddate", "payabledate", "paymentdate", "paydate", "declarationdate"),
    *("declareddate", "reinvestdate"),
)
_TOTALS = (
    *("totaldistribution", "totaldistributions", "totaldistributionpershare", "total"),
    *("cashamount", "distributionpershare", "distributionamount", "distribution"),
    *("amountpershare", "amount", "share"),  # The last is headed $/share.
)
_INCOME = (
    "dividend",
    "dividends",
    "dividendamount",
    "dividendpershare",
    "income",
    "ordinaryincome",
)
_GAINS = re.compile(r"(shortterm|longterm|st|lt)?(cap|capital)?gains?|returnofcapital")
_TICKERS = ("ticker", "symbol", "fundticker", "tickersymbol", "instrument")
_TYPES = ("type", "distributiontype", "dividendtype", "action")
_CASH = re.compile(
    r"cash|div|income|gain|capital|regular|ordinary|distrib|ly$|annual|interim|final"
)

_Rows = list[tuple[int, list[Any]]]
# By fund, action and ex-date, and then by type: an amount and its cell.
_Payments = dict[tuple[str, str, date], dict[str, tuple[Decimal, Place]]]


def _table(document: Document) -> Table | None:
    table = document.table("|".join(_EX_DATES), "|".join(_TOTALS + _INCOME))
    if table is None:
        return None
    is_history = table.column(*_OTHER_DATES, "exeffdate", "totaldistribution", "cashamount")
    return None if is_history is None else table


def _read(document: Document, reading: Reading) -> None:
    table = _table(document)
    assert table is not None
    dated, amounts = (
        next(table.columns[n] for n in _EX_DATES if n in table.columns),
        _amounts(table),
    )
    if len(amounts) > 1:
        reading.notes.append("Income and capital gains are added up, and stored as the dividend.")
    rows = [
        (row, cells) for row, cells in document.rows(table) if _is_payment(cells, dated, amounts)
    ]
    rows, funds = _with_funds(document, table, rows, reading)
    every_date = [dated, *(table.columns[name] for name in _OTHER_DATES if name in table.columns)]
    american = "exeffdate" in table.columns or "cusip" in table.columns
    read_date = reading.dates(
        (cells[column] for _, cells in rows for column in every_date),
        "mdy" if american else "",
        document.head.date_system,
    )
    read_amount = reading.numbers(cells[column] for _, cells in rows for column in amounts)
    payments: _Payments = defaultdict(dict)
    for (row, cells), fund in zip(rows, funds, strict=True):
        amount, place = _amount(reading, row, cells, amounts, read_amount), (row, amounts[0])
        if amount == 0:
            reading.leave_out("nothing was paid", fund)
        if not amount:
            continue
        kind, action = table.text(cells, *_TYPES).lower(), "dividend"
        if not is_no_value(kind):
            action = reading.parsed(kind, (row, table.column(*_TYPES)), _action) or ""
        day = reading.parsed(cells[dated], (row, dated), read_date)
        if day and action:
            first, _ = payments[fund, action, day].setdefault(kind, (amount, place))
            if first != amount:
                reading.refuse(
                    place,
                    f"is a second {action} of {fund} on {day}. Add the two up in one row, or "
                    "delete the wrong one.",
                )
    for (fund, action, day), by_type in payments.items():
        parts, places = zip(*by_type.values(), strict=True)
        reading.add(SeriesKey("corporate_actions", fund, action), day, float(sum(parts)), places[0])


def _amounts(table: Table) -> list[int]:
    """The column of the total, or else those of its parts."""
    if (total := table.column(*_TOTALS)) is not None:
        return [total]
    income = [table.columns[name] for name in _INCOME if name in table.columns]
    return income[:1] + [at for name, at in table.columns.items() if _GAINS.fullmatch(name)]


def _is_payment(cells: list[Any], dated: int, amounts: list[int]) -> bool:
    """Rather than a total, a repeated header or the small print."""
    if is_date(cells[dated], serials=True):
        return True
    has_amount = any(is_number(cells[at]) or bad_cell(cells[at]) for at in amounts)
    return has_amount and not is_summary(next(filter(text_of, cells)))


def _with_funds(
    document: Document, table: Table, rows: _Rows, reading: Reading
) -> tuple[_Rows, list[str]]:
    """The rows to read, and whose each is."""
    column = table.column(*_TICKERS)
    if column is None:
        column = next(
            (
                at
                for at in table.columns.values()
                if (found := meaning(document.head.cells[table.row, at])) and found.role == "name"
            ),
            None,
        )
    if column is None:
        return rows, [_only_fund(document, table, reading)] * len(rows)
    # A sponsor's file has its whole range, with some hundreds of funds.
    whole_range = "cusip" in table.columns and len({cells[column] for _, cells in rows}) > 1
    kept, funds = [], []
    for row, cells in rows:
        ticker = text_of(cells[column]).upper()
        known = ticker in reading.context.kinds or ticker == reading.options.series.upper()
        if whole_range and not known:
            reading.leave_out(UNKNOWN, ticker)
        elif fund := reading.parsed(ticker, (row, column), symbols.instrument):
            kept.append((row, cells))
            funds.append(fund)
    return kept, funds


def _only_fund(document: Document, table: Table, reading: Reading) -> str:
    titles = [text_of(cell) for cell in document.head.cells[: table.row].ravel()]
    titles += [document.head.name, document.source.stem]
    found = names.mentioned(filter(None, titles), reading.context)
    found = [name for name in found if names.kind_of(name, reading.context) == "closes"]
    mentioned = found[0] if len(found) == 1 else ""
    name = reading.options.series or mentioned or reading.saved_series
    if not name:
        raise UnreadableError("does not say which fund's distributions it holds. Give --series.")
    reading.named_by_answer = bool(reading.options.series) or not mentioned
    if not reading.options.series:
        whence = "a title or the file's name" if mentioned else "its saved mapping"
        reading.notes.append(f"The fund is taken to be {name.upper()}, from {whence}.")
    elif mentioned and names.differ(mentioned, name, reading.context):
        raise UnreadableError(
            f"is of {mentioned.upper()} by its title or its name, not of {name}. Leave --series "
            "out, or correct the name."
        )
    try:
        return symbols.instrument(name)
    except ValueError as error:
        raise UnreadableError(f"cannot be of {name!r}, which {error}.") from None


def _amount(
    reading: Reading, row: int, cells: list[Any], columns: list[int], read: Callable[[Any], float]
) -> Decimal | None:
    """Parts may be empty, but a total may not: no alert could tell that it was left out."""
    filled = [at for at in columns if len(columns) == 1 or not is_no_value(cells[at])]
    parts = [reading.parsed(cells[at], (row, at), read) for at in filled]
    return None if None in parts else sum((Decimal(repr(part)) for part in parts), Decimal(0))


def _action(kind: str) -> str:
    if re.search("stock|split|share|scrip|spin|right", kind) or not (
        _CASH.search(kind) or re.search("special|extra", kind)
    ):
        raise ValueError("is no payment in cash. Delete the row, and import a split by itself")
    return "special_dividend" if re.search("special|extra", kind) else "dividend"


DISTRIBUTIONS = Format(
    "a fund's distribution history",
    ("corporate_actions",),
    lambda document: _table(document) is not None,
    _read,
    gives_way=True,
)
