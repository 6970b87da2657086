"""LSEG's RICs. Their roots are not Bloomberg's: DM is the S&P MidCap 400 here, and not the Dow."""

import re
from datetime import date

from console.importing.formats.reading import OPTIONS, SPREADS, UNKNOWN, Reading
from console.importing.formats.vendors import securities
from console.importing.formats.vendors.securities import CONTINUOUS, LeftOutError, Security
from console.market import listings
from console.market.contracts import MONTH_CODES

# Case matters: ESM1 is a June contract, and ESm1 a continuation.
_CONTRACT = re.compile(rf"([A-Z0-9]+?)([{MONTH_CODES}][0-9]{{1,2}}(?:\^[0-9])?)")
_CONTINUATION = re.compile(r"[A-Z0-9]+[a-z]{1,2}[0-9]{1,2}")
_SPREAD = re.compile(rf"[A-Z0-9]+[{MONTH_CODES}][0-9]{{1,2}}-.+")
_OPTION = re.compile(r"[0-9]?[A-Z][A-Z0-9]*?[0-9]{3,}[A-X][0-9]{1,2}(\^.+)?")
_SPOT = re.compile(r"([A-Z]{3}|[A-Z]{6})=[RX]?")


def future(reading: Reading, ric: str, day: date) -> Security:
    match = _CONTRACT.fullmatch(ric)
    if match and (listing := listings.by_symbol("lseg", match[1])):
        return securities.future(listing, match[2], day, reading.context)
    for pattern, reason in ((_CONTINUATION, CONTINUOUS), (_SPREAD, SPREADS), (_OPTION, OPTIONS)):
        if pattern.fullmatch(ric):
            raise LeftOutError(reason)
    raise LeftOutError(UNKNOWN)


def security(reading: Reading, ric: str, day: date) -> Security:
    try:
        return future(reading, ric, day)
    except LeftOutError as reason:
        if str(reason) != UNKNOWN and reading.options.kind != "closes":
            raise
    if match := _SPOT.fullmatch(ric):
        return securities.spot(match[1], reading.context)
    return securities.instrument(ric, reading)
