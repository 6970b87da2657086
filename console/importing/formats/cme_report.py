"""CME Group's settlement report: fixed-width text, with a section for each product."""

import re
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from console.importing.cells.dates import MONTHS, full_year
from console.importing.formats.document import Document
from console.importing.formats.exchange_prices import OTHER_UNIT, add_settlement, described
from console.importing.formats.reading import (
    NO_VALUE,
    OPTIONS,
    PART_MONTHS,
    SPREADS,
    UNKNOWN,
    Format,
    Reading,
)
from console.importing.problems import UnreadableError
from console.market.contracts import TREASURIES
from console.market.listings import Listing

_MONTHS = {name.upper(): number for name, number in MONTHS.items() if len(name) == 3} | {"JLY": 7}
_MONTH = re.compile(rf"({'|'.join(_MONTHS)}) ?([0-9]{{2}})\b")
_TITLE = re.compile(
    r"PRICES AS OF +([0-9]{1,2})/([0-9]{1,2})/([0-9]{4}|[0-9]{2})\b(?: +[0-9:]+ *([AP]M))?"
)
_HEADER = re.compile(r"\s*STRIKE +OPEN +HIGH +LOW +LAST +(SETT\w*)")
# A and B mark an ask and a bid, and may fill the space before the next field.
_FIELD = re.compile(r"[-+.'0-9]+[AB]?|\S+")
_FIGURE = re.compile(r"[-+.',0-9]+[AB]?|UNCH|CAB|NEW")
_OPTION = re.compile(r"\b(options?|call|put)\b", re.IGNORECASE)
_FIELDS_BEFORE = 4  # Open, high, low and last.


class _Section(NamedTuple):
    symbol: str
    listing: Listing | None = None
    reason: str = UNKNOWN  # For leaving it out, if it has no listing.


def _recognises(document: Document) -> bool:
    lines = document.first_lines
    return any(map(_TITLE.search, lines)) and any(map(_HEADER.match, lines))


def _read(document: Document, reading: Reading) -> None:
    day, span, section = None, None, _Section("")
    for row, line in enumerate(document.lines()):
        words = line.split()
        if title := _TITLE.search(line):
            day = _trade_date(title, document.source.name)
        elif header := _HEADER.match(line):
            span = header.span(1)
        elif not (words and day and span) or words[0] in ("MTH/", "TOTAL", "***"):
            continue
        elif _is_heading(line):
            section = _section(words[0], " ".join(words[1:]))
        elif section.listing is None:
            reading.leave_out(section.reason, section.symbol)
        else:
            _read_line(reading, section.listing, day, span, row, line)


def _trade_date(title: re.Match[str], file_name: str) -> date:
    if "PRELIM" in title.string.upper():
        raise UnreadableError("holds CME Group's preliminary prices. Import the final report.")
    try:
        written = date(full_year(int(title[3])), int(title[1]), int(title[2]))
    except ValueError:
        raise UnreadableError(f"has no real date in {title[0]!r}. Download it again.") from None
    if title[4] != "AM" and written.weekday() < 5:
        return written
    # The title says when the report was made, which may be after midnight.
    for digits in re.findall(r"20[0-9]{2}-?[0-9]{2}-?[0-9]{2}", file_name):
        with suppress(ValueError):
            named = date.fromisoformat(digits.replace("-", ""))
            if 0 < (written - named).days <= 4 and named.weekday() < 5:
                return named
    raise UnreadableError(
        f"was made before that day's settlement ({title[0].lower()}), so its prices are an earlier "
        "day's. Put their trade date in the file's name, as in stleqt_20240116.txt."
    )


def _is_heading(line: str) -> bool:
    """A line of prices starts with a month, or else has nothing but figures after its label."""
    if _MONTH.match(line.lstrip()):
        return bool(_OPTION.search(line))
    fields = _FIELD.findall(line.split(maxsplit=1)[-1])
    return len(fields) < 2 or not all(map(_FIGURE.fullmatch, fields))


def _section(symbol: str, description: str) -> _Section:
    if _OPTION.search(description):
        return _Section(symbol, reason=OPTIONS)
    if re.search(r"\bspreads?\b", description, re.IGNORECASE):
        return _Section(symbol, reason=SPREADS)
    if _MONTH.match(description):
        return _Section(symbol, reason=PART_MONTHS)
    # The report has floor codes too, which are ours for some markets.
    listing = described("cme", symbol, description) or described("cme_floor", symbol, description)
    return _Section(symbol, listing if description else None)


def _read_line(
    reading: Reading, listing: Listing, day: date, span: tuple[int, int], row: int, line: str
) -> None:
    label = _MONTH.match(line, len(line) - len(line.lstrip()))
    if label is None or line[label.end() :][:1].strip():
        reading.leave_out(SPREADS if label else PART_MONTHS, listing.symbol)
        return
    # An empty field may be blank, so the settlement is told by where it stands.
    fields = list(_FIELD.finditer(line, label.end()))
    under = [field for field in fields if field.start() < span[1] and field.end() > span[0]]
    near = any(field.start() < span[1] + 3 and field.end() > span[0] - 3 for field in fields)
    if not near and len(line) > span[1]:
        reading.leave_out(NO_VALUE, listing.symbol)
    elif len(under) != 1 or (
        under[0].end() != span[1] and fields.index(under[0]) != _FIELDS_BEFORE
    ):
        reading.refuse((row, None), "has no price in line with SETT. Download the report again.")
    elif len(line.rstrip()) < span[1]:
        reading.refuse((row, None), "is cut short. Download the report again.")
    elif (price := under[0][0]) == "UNCH" or price.endswith(("A", "B")):
        reading.leave_out("they have a quote or UNCH in place of a settlement", listing.symbol)
    elif listing.root in TREASURIES and "'" not in price and price.strip("-"):
        reading.leave_out(OTHER_UNIT, f"{listing.symbol} at {price}")
    else:
        month = full_year(int(label[2])), _MONTHS[label[1]]
        add_settlement(reading, listing, month, day, price, (row, None))


CME_REPORT = Format("a CME Group settlement report", ("settlements",), _recognises, _read)
