"""The ECB's euro reference rates, which are units of each currency for one euro."""

import re

from console.calculation.model.inputs import SeriesKey
from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import is_no_value, is_summary
from console.importing.formats.document import Document
from console.importing.formats.reading import Format, Reading

_MANY_CURRENCIES = 20
_PORTAL = ("freq", "currency", "currencydenom", "exrtype", "exrsuffix", "timeperiod", "obsvalue")
_DAILY_SPOT = {"freq": "D", "currencydenom": "EUR", "exrtype": "SP00", "exrsuffix": "A"}
_NOTE = "These rates are set in the early afternoon, and are not the 4 pm London fixing."


def _recognises(document: Document) -> bool:
    """Anybody's table may have currencies as headings, so more than those has to agree."""
    if not len(document.head.cells):
        return False
    header = [text_of(cell) for cell in document.head.cells[0]]
    names = list(filter(None, header))
    if header[:3] != ["Date", "USD", "JPY"] or "EUR" in names:
        return False
    return all(re.fullmatch("[A-Z]{3}", name) for name in names[1:]) and (
        "eurofxref" in document.source.name.lower()
        or len(names) > _MANY_CURRENCIES
        or any(line.rstrip().endswith(",") for line in document.first_lines[:1])
    )


def _read(document: Document, reading: Reading) -> None:
    table = document.required("date", "usd")
    rows = [(row, cells) for row, cells in document.rows(table) if not is_summary(cells[0])]
    keys = {
        column: SeriesKey("fx", f"EUR{name.upper()}", "")
        for name, column in table.columns.items()
        if column
    }
    read_date = reading.dates((cells[0] for _, cells in rows), "", document.head.date_system)
    read_rate = reading.numbers(cells[column] for _, cells in rows[:50] for column in keys)
    for row, cells in rows:
        if any(map(text_of, cells[max(keys) + 1 :])):
            reading.refuse(
                (row, max(keys) + 1), "lies beyond the header's columns. Correct the row."
            )
        elif day := reading.parsed(cells[0], (row, 0), read_date):
            for column, key in keys.items():
                if is_no_value(cells[column]):
                    continue  # The history keeps a column for every currency that it ever had.
                if (rate := reading.parsed(cells[column], (row, column), read_rate)) is not None:
                    reading.add(key, day, rate, (row, column))
    reading.notes.append(_NOTE)


def _read_portal(document: Document, reading: Reading) -> None:
    table = document.required(*_PORTAL)
    dated, priced = table.columns["timeperiod"], table.columns["obsvalue"]
    rows = []
    for row, cells in document.rows(table):
        if all(table.text(cells, name) == code for name, code in _DAILY_SPOT.items()):
            rows.append((row, cells))
        else:
            reading.leave_out("they are not daily reference rates", table.text(cells, "key"))
    read_date = reading.dates((cells[dated] for _, cells in rows), "", document.head.date_system)
    for row, cells in rows:
        currency = reading.parsed(
            table.cell(cells, "currency"), (row, table.columns["currency"]), _currency
        )
        day = reading.parsed(cells[dated], (row, dated), read_date)
        rate = reading.number(cells[priced], (row, priced))
        if currency and day and rate is not None:
            reading.add(SeriesKey("fx", f"EUR{currency}", ""), day, rate, (row, priced))
    reading.notes.append(_NOTE)


def _currency(cell: object) -> str:
    if not re.fullmatch("[A-Z]{3}", text_of(cell)):
        raise ValueError("is no currency. Write its three letters, as in USD")
    return text_of(cell)


ECB = Format("the ECB's reference rates", ("fx",), _recognises, _read, gives_way=True)
ECB_PORTAL = Format(
    "exchange rates from the ECB Data Portal",
    ("fx",),
    lambda document: document.table(*_PORTAL) is not None,
    _read_portal,
    gives_way=True,
)
