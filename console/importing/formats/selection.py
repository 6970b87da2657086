"""What --kind and --series keep of a known format. They choose, and never rename."""

from contextlib import suppress
from datetime import date

import numpy as np

from console.importing.formats.reading import Format, Reading
from console.importing.options import Context, Options
from console.importing.problems import UnreadableError
from console.importing.values.typed_values import Values
from console.market import symbols
from console.market.contracts import root_of
from console.wording import count, listed

_OF_CONTRACTS = ("settlements", "vwaps", "contract_dates")


def require_kind(known: Format, kind: str) -> None:
    if kind and kind not in known.kinds:
        raise UnreadableError(f"is {known.name}, which holds no {kind}. Leave --kind out.")


def gives_way(known: Format, options: Options) -> bool:
    """Whether a person has told the general reader how to read it."""
    told = options.column or options.roles or options.header_row
    return known.gives_way and bool(told or options.kind not in ("", *known.kinds))


def selected(reading: Reading) -> dict[str, Values]:
    """By kind."""
    found, series = reading.values(), reading.options.series
    kind = "vwaps" if reading.options.kind == "ticks" else reading.options.kind
    if kind and found and kind not in found:
        raise UnreadableError(f"holds {listed(found)}, and no {kind}. Leave --kind out.")
    kept = {own: values for own, values in found.items() if kind in ("", own)}
    if series:
        names = dict.fromkeys(key.name for values in kept.values() for key in values.keys)
        kept = {
            own: _of_series(own, values, series, reading.context) for own, values in kept.items()
        }
        kept = {own: values for own, values in kept.items() if len(values)}
        if not kept and not reading.refused:
            held = f", only of {listed(names)}" if names else ""
            raise UnreadableError(
                f"has no values of {series}{held}. It names its own series, so leave --series out."
            )
    if others := sum(map(len, found.values())) - sum(map(len, kept.values())):
        reading.notes.append(f"Left out, as not asked for: {count(others, 'value')}.")
    return kept


def _of_series(kind: str, values: Values, series: str, context: Context) -> Values:
    wanted = _meanings(kind, series, values.extent()[1], context)
    own = [
        key.name in wanted or (kind in _OF_CONTRACTS and root_of(key.name) in wanted)
        for key in values.keys
    ]
    return values[np.array(own, dtype=bool)[values.series]]


def _meanings(kind: str, series: str, day: date | None, context: Context) -> set[str]:
    """Our names for it: a contract, a whole market, a pair or an instrument."""
    with suppress(ValueError):
        if kind in _OF_CONTRACTS:
            with suppress(ValueError):
                return {str(symbols.contract(series, day, context.last_trade))}
            return {symbols.component(series)}
        return {symbols.pair(series) if kind == "fx" else symbols.instrument(series)}
    return set()
