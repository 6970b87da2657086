"""The canonical layouts, and how a row of each maps to stored series."""

from dataclasses import dataclass

from console.errors import ConsoleError
from console.wording import suggestion


@dataclass(frozen=True)
class Layout:
    kind: str
    name: str  # The column that names the series.
    values: tuple[str, ...]
    qualifier: str = ""  # A further key column.
    dated: bool = True

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(filter(None, ("date" if self.dated else "", self.name, self.qualifier)))

    @property
    def columns(self) -> tuple[str, ...]:
        return self.keys + self.values

    @property
    def may_be_empty(self) -> bool:
        """Where a row has several values, an empty one says that there is none."""
        return len(self.values) > 1

    def field(self, qualifier: str, column: str) -> str:
        return f"{qualifier} {column}".lstrip() if self.may_be_empty else qualifier

    def split_field(self, field: str) -> tuple[str, str]:
        """The qualifier and the value column that `field` joined."""
        if not self.may_be_empty:
            return field, self.values[0]
        qualifier, _, column = field.rpartition(" ")
        return qualifier, column


LAYOUTS = {
    layout.kind: layout
    for layout in (
        Layout("settlements", "contract", ("settlement",)),
        Layout("closes", "instrument", ("close",)),
        Layout("corporate_actions", "instrument", ("value",), "action"),
        Layout("fx", "pair", ("rate",)),
        Layout("rates", "instrument", ("rate_pct",)),
        Layout("weights", "index", ("weight",), "component"),
        Layout("vwaps", "contract", ("trade_vwap", "bid_vwap", "ask_vwap"), "period"),
        Layout("contract_dates", "contract", ("last_trade", "first_notice"), dated=False),
        Layout("holidays", "calendar", ("status",)),
        Layout("reference_levels", "index", ("level",)),
    )
}


TICKS = "ticks"  # Reduced to vwaps on import, and not stored as such.
TICK_COLUMNS = ("timestamp", "contract", "side", "price", "size")
KINDS = (*LAYOUTS, TICKS)
# What a column can hold.
ROLES = (
    *("date", "name", "value", "month", "index", "component", "action", "period", "calendar"),
    *("status", "last_trade", "first_notice", "trade_vwap", "bid_vwap", "ask_vwap"),
    *("time", "side", "size", "bid", "bid_size", "ask", "ask_size", "field"),
)


def layout_of(kind: str) -> Layout:
    if kind == TICKS:
        raise ConsoleError("Ticks are reduced to VWAPs on import. Ask for the kind vwaps.")
    if kind not in LAYOUTS:
        raise ConsoleError(
            f"There is no kind of input called {kind!r}. {suggestion(kind, LAYOUTS)}"
        )
    return LAYOUTS[kind]
