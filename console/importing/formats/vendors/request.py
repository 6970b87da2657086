"""A sheet of our own request workbook, once Bloomberg has filled it in."""

from collections import defaultdict
from datetime import date
from functools import partial
from typing import Any

import numpy as np

from console.calculation.model.inputs import SeriesKey
from console.importing.cells.names import kind_of
from console.importing.cells.sheets import Cells, grid, text_of
from console.importing.cells.vocabulary import bad_cell
from console.importing.formats.document import Document
from console.importing.formats.reading import Format, Place, Reading
from console.importing.formats.vendors.securities import (
    PRICE_KINDS,
    Security,
    add_price,
    is_absent,
    is_loading,
)
from console.importing.problems import UnreadableError
from console.market import listings, symbols

# The layout, which the workbook's writer shares. The labels are in column A, under the title.
TITLE = "Index Console request to Bloomberg"
LABELS = ("Series", "Kind", "Ticker", "Field", "From", "To", "Values")
DISTRIBUTIONS = "corporate_actions"
# The columns of DVD_HIST_ALL are four dates, the amount, the frequency and the type.
DISTRIBUTION_COLUMNS, _EX_DATE, _AMOUNT, _TYPE = 7, 1, 4, 6

_SERIES, _KIND, _TICKER, _FIRST = (
    1 + LABELS.index(label) for label in ("Series", "Kind", "Ticker", "Values")
)
_ACTIONS = {
    **dict.fromkeys(("income", "regular cash", "interim", "final", "distribution"), "dividend"),
    **dict.fromkeys(("long term cap gain", "short term cap gain", "return of capital"), "dividend"),
    "special cash": "special_dividend",
    "stock split": "split",
}
_NOT_PAID = ("omitted", "cancelled", "discontinued", "estimated")
_CURE = "Open it in Excel with the Bloomberg add-in, wait for the values, and save"


def _recognises(document: Document) -> bool:
    return tuple(document.head.cells[: len(LABELS), 0].tolist()) == (TITLE, *LABELS[:-1])


def _read(document: Document, reading: Reading) -> None:
    found = grid(part.tolist() for part in document.blocks())
    cells = np.full((len(found) + 1, found.shape[1] + DISTRIBUTION_COLUMNS), "", dtype=object)
    cells[: len(found), : found.shape[1]] = found
    columns = (np.flatnonzero(cells[_SERIES, 1:] != "") + 1).tolist()
    unfilled = [column for column in columns if _is_unfilled(cells, column)]
    if unfilled == columns and (cells[_TICKER, 1:] != "").any():
        raise UnreadableError(f"was never filled in. {_CURE} it.")
    for column in columns:
        name, first = text_of(cells[_SERIES, column]), cells[_FIRST, column]
        if is_loading(first):
            reading.refuse((_FIRST, column), f"was still loading. {_CURE} it again.")
        elif column in unfilled or (is_absent(first) and _is_empty(cells, column)):
            why = "Bloomberg gave no values" if cells[_TICKER, column] else "they have no ticker"
            reading.leave_out(why, name)
        elif key := reading.parsed(name, (_SERIES, column), partial(_key, reading, cells, column)):
            read = _read_distributions if key.kind == DISTRIBUTIONS else _read_prices
            read(reading, cells, column, key, document.head.date_system)


def _is_empty(cells: Cells, column: int) -> bool:
    """Whether nothing has come beside the formula, or under it."""
    return bool(cells[_FIRST, column + 1] == "" and (cells[_FIRST + 1 :, column] == "").all())


def _is_unfilled(cells: Cells, column: int) -> bool:
    """A formula that was never calculated, or that an Excel without the add-in does not know."""
    first = cells[_FIRST, column]
    blank = first in ("", 0) or (bad_cell(first) is not None and not is_absent(first))
    return blank and _is_empty(cells, column)


def _key(reading: Reading, cells: Cells, column: int, name: str) -> SeriesKey:
    kind = text_of(cells[_KIND, column])
    if kind == "settlements":
        return SeriesKey(kind, str(symbols.contract(name, None, reading.context.last_trade)))
    if kind not in (*PRICE_KINDS, DISTRIBUTIONS) or (
        kind != "fx" and kind_of(name, reading.context) == "fx"
    ):
        raise ValueError(f"is not of the kind {kind!r}. Write the request again")
    return SeriesKey(kind, symbols.pair(name) if kind == "fx" else symbols.instrument(name))


def _read_prices(reading: Reading, cells: Cells, column: int, key: SeriesKey, system: str) -> None:
    listing = listings.by_root("bloomberg", key.subject.name) if key.kind == "settlements" else None
    security = Security(key, listing)
    parse = reading.dates(cells[_FIRST:, column], date_system=system)
    filled = (cells[_FIRST:, column : column + 2] != "").any(axis=1)
    for row in (_FIRST + np.flatnonzero(filled)).tolist():
        day = partial(reading.parsed, cells[row, column], (row, column), parse)
        price = cells[row, column + 1], (row, column + 1)
        add_price(reading, key.name, lambda _: security, price, day)


def _read_distributions(
    reading: Reading, cells: Cells, column: int, key: SeriesKey, system: str
) -> None:
    """Income and capital gains that go ex on one day are one dividend."""
    dated, valued, typed = column + _EX_DATE, column + _AMOUNT, column + _TYPE
    parse = reading.dates(cells[_FIRST:, dated], date_system=system)
    found: dict[tuple[str, date], list[tuple[float, Place]]] = defaultdict(list)
    filled = (cells[_FIRST:, [dated, valued]] != "").any(axis=1)
    for row in (_FIRST + np.flatnonzero(filled)).tolist():
        if text_of(cells[row, typed]).lower() in _NOT_PAID or is_absent(cells[row, valued]):
            reading.leave_out("distributions that were not paid, or have no amount", key.name)
            continue
        action = reading.parsed(cells[row, typed], (row, typed), _action)
        day = reading.parsed(cells[row, dated], (row, dated), parse)
        amount = reading.number(cells[row, valued], (row, valued))
        if action and day and amount is not None:
            found[action, day].append((amount, (row, valued)))
    for (action, day), parts in found.items():
        amounts = [amount for amount, _ in parts]
        total = float(np.prod(amounts)) if action == "split" else sum(amounts)
        reading.add(key._replace(field=action), day, round(total, 12), parts[0][1])


def _action(cell: Any) -> str:
    if (action := _ACTIONS.get(text_of(cell).lower())) is None:
        raise ValueError(
            "is no dividend and no split. Write Income, Special Cash or Stock Split, or clear the "
            "row's cells"
        )
    return action


REQUEST = Format(
    "a filled-in request to Bloomberg", (*PRICE_KINDS, DISTRIBUTIONS), _recognises, _read
)
