"""Bloomberg Data License: the replies of the programs getdata and gethistory."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import partial
from typing import Any

from console.importing.cells.dates import MONTHS, full_year
from console.importing.formats.document import Document, heading
from console.importing.formats.reading import Format, Place, Reading
from console.importing.formats.vendors import tickers
from console.importing.formats.vendors.securities import PRICE_KINDS, add_price
from console.importing.problems import UnreadableError
from console.wording import listed

# The prices, the best first, each with the fields that date it in a reply of getdata.
_SETTLEMENTS = {"PX_SETTLE": ("PX_SETTLE_LAST_DT",)}
_CLOSES = {
    "PX_LAST_EOD": ("LAST_UPDATE_DATE_EOD",),
    "PX_LAST": ("LAST_UPDATE_DT",),
    "PX_CLOSE_1D": ("PX_DT_1D",),
    "PX_YEST_CLOSE": ("PX_YEST_DT", "PX_CLOSE_DT"),
}
_PRICES = _SETTLEMENTS | _CLOSES
_OF_THE_DAY_BEFORE = ("PX_CLOSE_1D", "PX_YEST_CLOSE")  # A history's date is not theirs.
_DATE = ""  # The field under which a row of gethistory keeps its date.
_FAILED = "Bloomberg returned the error code {}"

Record = dict[str, tuple[Any, Place]]  # By field.


@dataclass
class _Reply:
    settings: dict[str, str] = field(default_factory=dict)
    fields: list[str] = field(default_factory=list)
    lines: list[tuple[int, str]] = field(default_factory=list)

    @property
    def program(self) -> str:
        return self.settings.get("PROGRAMNAME", "getdata").lower()

    @property
    def prices(self) -> set[str]:
        lagged = _OF_THE_DAY_BEFORE if self.program == "gethistory" else ()
        return {name for name in self.fields if name in _PRICES and name not in lagged}

    def rows(self) -> Iterator[tuple[Place, list[str]]]:
        own = self.settings.get("DELIMITER", "").strip('"')[:1] or "|"
        for number, line in self.lines:
            # gethistory keeps to bars, whatever was asked for.
            delimiter = own if own in line.partition("|")[0] else "|"
            cells = next(csv.reader([line], delimiter=delimiter))
            yield (number, None), [cell.strip() for cell in cells]


def _recognises(document: Document) -> bool:
    return "START-OF-FILE" in (line.strip() for line in document.first_lines[:5])


def _replies(document: Document) -> Iterator[_Reply]:
    reply, section, ended = _Reply(), "", False
    for number, written in enumerate(document.lines()):
        line = written.strip()
        if not line or line.startswith("#"):
            continue
        if line == "START-OF-FILE" and not section:
            reply, ended = _Reply(), False
        elif line in ("START-OF-FIELDS", "START-OF-DATA"):
            section = line
        elif line in ("END-OF-FIELDS", "END-OF-DATA"):
            section, ended = "", line == "END-OF-DATA"
            if ended:
                yield reply
        elif section == "START-OF-FIELDS":
            reply.fields.append(line.upper())
        elif section:
            reply.lines.append((number, written))
        else:
            name, _, value = line.partition("=")
            reply.settings[name.strip().upper()] = value.strip()
    if not ended:
        raise UnreadableError("is cut short, as it has no END-OF-DATA. Download it again.")


def _read(document: Document, reading: Reading) -> None:
    for reply in _replies(document):
        _require_prices(reply, reading)
        parse = partial(_date, reply.settings.get("DATEFORMAT", "mmddyyyy").lower())
        vertical = any(line.startswith("START SECURITY") for _, line in reply.lines)
        for ticker, record in (_vertical if vertical else _horizontal)(reply, reading):
            price = _price_field(reply, ticker, reading)
            if price not in record:
                reading.leave_out(f"they have no {price}", ticker)
                continue
            month = next((record[f] for f in record if heading(f) in tickers.MONTH_FIELDS), None)
            security = partial(tickers.security, reading, ticker, month)
            day = partial(_day, reading, ticker, record, price, parse)
            add_price(reading, ticker, security, record[price], day)


def _require_prices(reply: _Reply, reading: Reading) -> None:
    if reply.program not in ("getdata", "gethistory"):
        raise UnreadableError(f"is a reply of {reply.program}. Request getdata or gethistory.")
    if reply.settings.get("HIST_PERIOD", "d").lower()[:1] != "d":
        raise UnreadableError("dates its prices by the end of a period. Request HIST_PERIOD=d.")
    for chosen in (reading.options.column, reading.options.roles.get("date")):
        if chosen and chosen.upper() not in reply.fields:
            raise UnreadableError(f"has no field {chosen}. Choose from {listed(reply.fields, 20)}.")
    if not reading.options.column and not reply.prices:
        raise UnreadableError(
            "has no field with a price. Request PX_SETTLE or PX_LAST, or name one with --column."
        )
    if currency := reply.settings.get("HIST_CRNCY"):
        reading.notes.append(f"Its prices were asked for in {currency}, and are stored as such.")


def _horizontal(reply: _Reply, reading: Reading) -> Iterator[tuple[str, Record]]:
    """A security, a return code, a count of fields, in gethistory a date, and the fields."""
    fields = [_DATE] * (reply.program == "gethistory") + reply.fields
    for place, cells in reply.rows():
        if cells[0].upper() == "SECURITIES":  # The line that COLUMNHEADER=yes adds.
            continue
        if len(cells) < 3 or not re.fullmatch("-?[0-9]+", cells[1]):
            raise UnreadableError(
                f"has no return code in line {place[0] + 1}. If it is the request, import the "
                "reply instead."
            )
        values = cells[3:]
        if int(cells[1]):
            reading.leave_out(_FAILED.format(cells[1]), cells[0])
        elif len(values) < len(fields) or any(values[len(fields) :]):
            reading.refuse(place, "does not have one value for each field. Download it again.")
        else:
            yield cells[0], {name: (x, place) for name, x in zip(fields, values, strict=False)}


def _vertical(reply: _Reply, reading: Reading) -> Iterator[tuple[str, Record]]:
    """A block for each security and field, in which a row is the security, a date and a value."""
    records: dict[tuple[str, str], Record] = defaultdict(dict)
    ticker = name = ""
    for place, cells in reply.rows():
        if cells[0] == "START SECURITY" and len(cells) > 2:
            ticker, name = cells[1], cells[2].upper()
        elif cells[0] == "END SECURITY":
            if len(cells) > 3 and cells[3] != "0":
                reading.leave_out(_FAILED.format(cells[3]), ticker)
            ticker = ""
        elif len(cells) < 3 or cells[0] != ticker or any(cells[3:]):
            reading.refuse(place, "is no row of its security's block. Download it again.")
        else:
            records[ticker, cells[1]] |= {_DATE: (cells[1], place), name: (cells[2], place)}
    return ((ticker, record) for (ticker, _), record in records.items())


def _price_field(reply: _Reply, ticker: str, reading: Reading) -> str:
    """A last price never stands in for a settlement that was asked for and is missing."""
    if reading.options.column:
        return reading.options.column.upper()
    order = _PRICES if tickers.is_future(ticker) else _CLOSES | _SETTLEMENTS
    asked = [name for name in order if name in reply.prices]
    if asked[0] in _SETTLEMENTS and tickers.is_future(ticker):
        return asked[0]
    price = next((name for name in asked if set(_PRICES[name]) & set(reply.fields)), asked[0])
    note = f"It has no PX_SETTLE, so a future's {price} is taken as its settlement."
    reading.notes += [note] * (tickers.is_future(ticker) and note not in reading.notes)
    return price


def _day(reading: Reading, ticker: str, record: Record, price: str, parse: Any) -> date | None:
    """Never the RUNDATE, which is often the morning after."""
    own = _PRICES.get(price, ())
    chosen = reading.options.roles.get("date", "").upper()
    name = next((name for name in (chosen or _DATE, *own) if name in record), None)
    if name is None:
        if not tickers.is_future(ticker) and price in _SETTLEMENTS:
            reading.leave_out(f"nothing dates their {price}", ticker)
            return None
        raise UnreadableError(
            f"has no field that dates {price}, and the day of the run is not a price's date. "
            f"Request {own[0] if own else 'one'} too, or name the field with --map date=FIELD."
        )
    cell, place = record[name]
    if not any(character.isdigit() for character in cell):
        reading.leave_out("they have no date", ticker)
        return None
    found: date | None = reading.parsed(cell, place, parse)
    return found


def _date(form: str, text: str) -> date:
    """A DATEFORMAT gives the order of day, month and year, but not always what separates them."""
    widths = re.findall("d+|m+|y+", form)
    parts = re.findall("[0-9]+|[a-z]+", text.lower())
    year_first = re.fullmatch(r"((?:19|20)[0-9]{2})[-/.]?([0-9]{2})[-/.]?([0-9]{2})", text)
    if year_first and (form.startswith("m") or (len(parts) == 3 and not form.startswith("y"))):
        widths, parts = ["y", "m", "d"], list(year_first.groups())
    elif compact := re.fullmatch("".join(f"([0-9]{{{len(width)}}})" for width in widths), text):
        parts = list(compact.groups())
    try:
        named = {w[0]: MONTHS.get(p) or int(p) for w, p in zip(widths, parts, strict=True)}
        day = date(full_year(named["y"]), named["m"], named["d"])
    except (KeyError, ValueError, OverflowError):
        day = date.min
    if not 1900 <= day.year < 2100:
        raise ValueError(f"is no date of the form {form}. Check the file's DATEFORMAT")
    return day


DATA_LICENSE = Format("a Bloomberg Data License reply", PRICE_KINDS, _recognises, _read)
