"""Reading back what an import stored."""

from console.operations.inputs import stored_inputs
from tests.office import records

COLUMNS = {
    "settlements": ("date", "contract", "settlement"),
    "closes": ("date", "instrument", "close"),
    "corporate_actions": ("date", "instrument", "action", "value"),
    "fx": ("date", "pair", "rate"),
    "rates": ("date", "instrument", "rate_pct"),
    "weights": ("date", "index", "component", "weight"),
    "vwaps": ("date", "contract", "period", "trade_vwap", "bid_vwap", "ask_vwap"),
    "contract_dates": ("contract", "last_trade", "first_notice"),
    "holidays": ("date", "calendar", "status"),
    "reference_levels": ("date", "index", "level"),
}


def stored(office, kind):
    """The stored inputs of a kind, as lines of the columns named above."""
    rows = records(stored_inputs.canonical(office.ws, kind))
    return [",".join(row[name] for name in COLUMNS[kind]) for row in rows]
