"""Bloomberg's tickers. The yellow key is part of one: SM Index is the SMI, SM Comdty is meal."""

import re
from datetime import date
from typing import Any

from console.importing.cells.dates import contract_month
from console.importing.cells.sheets import text_of
from console.importing.formats.reading import OPTIONS, SPREADS, UNKNOWN, Place, Reading
from console.importing.formats.vendors import securities
from console.importing.formats.vendors.securities import CONTINUOUS, LeftOutError, Security
from console.market import listings
from console.market.contracts import MONTH_CODES
from console.market.listings import Listing

# The fields that say which contract a generic is, by their `heading`.
MONTH_FIELDS = (
    *("futcurgenticker", "currentcontractmonthyr", "futmonthyr"),
    *("currentcontractmonthyear", "currentgenericfuturesticker"),
)

_TICKER = re.compile(r"(.+?)(?: (?:COMB|ELEC|PIT))? (INDEX|COMDTY|CURNCY|EQUITY|GOVT|CORP)")
_ROOT = r"([A-Z][A-Z0-9]+?|[A-Z] )"  # A root of one letter is padded.
_DELIVERY = rf"[{MONTH_CODES}][0-9]{{1,2}}"
_CONTRACT = re.compile(rf"{_ROOT}([{MONTH_CODES}](?:[0-9]{{1,2}}|[0-9]{{4}}))")
_GENERIC = re.compile(rf"{_ROOT}(?:[0-9]{{1,2}}|A)")
_OPTION = re.compile(rf".*{_DELIVERY}[CP] +[0-9.]+|.* [CP][0-9.]+")
_SPREAD = re.compile(rf"{_ROOT}{_DELIVERY}-?[A-Z ]*{_DELIVERY}")
_SPOT = re.compile(r"([A-Z]{3}|[A-Z]{6})(?: [A-Z][A-Z0-9]{2,3})?")  # With its pricing source.


def _split(ticker: object) -> tuple[str, str]:
    text = text_of(ticker).upper()
    match = _TICKER.fullmatch(text)
    return (match[1], match[2]) if match else (text, "")


def is_ticker(cell: object) -> bool:
    return isinstance(cell, str) and len(cell) < 60 and bool(_split(cell)[1])


def _listing(pattern: re.Pattern[str], name: str, key: str) -> Listing | None:
    match = pattern.fullmatch(name)
    return listings.by_symbol("bloomberg", match[1].strip(), key) if match else None


def is_future(ticker: str) -> bool:
    """Of one of our markets."""
    return any(_listing(pattern, *_split(ticker)) for pattern in (_CONTRACT, _GENERIC))


def is_generic(ticker: str) -> bool:
    """Of any market."""
    name, key = _split(ticker)
    return bool(re.fullmatch(rf"{_ROOT}[0-9]{{1,2}}", name)) and not _listing(_CONTRACT, name, key)


def security(
    reading: Reading, ticker: str, month: tuple[Any, Place] | None, day: date
) -> Security | None:
    """`month` is the cell of a generic's own contract, which is refused if it is wrong."""
    name, key = _split(ticker)
    if listing := _listing(_CONTRACT, name, key):
        return securities.future(listing, _delivery(name), day, reading.context)
    if (listing := _listing(_GENERIC, name, key)) and reading.options.kind != "closes":
        if month is None or securities.is_absent(month[0]):
            raise LeftOutError(CONTINUOUS)
        return reading.parsed(*month, lambda cell: _of_generic(reading, listing, cell, day))
    if _OPTION.fullmatch(name):
        raise LeftOutError(OPTIONS)
    if _SPREAD.fullmatch(name):
        raise LeftOutError(SPREADS)
    if key == "CURNCY" and (match := _SPOT.fullmatch(name)) and reading.options.kind != "rates":
        return securities.spot(match[1], reading.context)
    if key == "COMDTY" and not reading.options.kind:
        raise LeftOutError(UNKNOWN)
    return securities.instrument(ticker, reading)


def _delivery(name: str) -> str:
    return name[len(name.rstrip("0123456789")) - 1 :]


def _of_generic(reading: Reading, listing: Listing, cell: Any, day: date) -> Security:
    if isinstance(cell, str):
        cell = cell.strip().lstrip("'")
        name = _split(cell)[0]
        if named := _listing(_CONTRACT, name, listing.exchange):
            if named.root != listing.root:
                raise ValueError(f"is no contract of {listing.root}. Check the column's ticker")
            return securities.future(listing, _delivery(name), day, reading.context)
    year, month = contract_month(cell)
    if (year, month) < (day.year, day.month):
        raise LeftOutError("their contract month had passed")
    return securities.of_month(listing, year, month)
