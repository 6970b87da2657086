"""Working out a table's layout: which columns hold values, and where their dates and names are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from console.importing.cells import names
from console.importing.cells.dates import is_contract_month
from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import folded
from console.importing.layouts.canonical import LAYOUTS, ROLES, TICK_COLUMNS, TICKS
from console.importing.layouts.column_choice import ValueColumnChooser
from console.importing.layouts.date_columns import DateColumnChooser
from console.importing.layouts.header import Column, Header
from console.importing.layouts.key_columns import KeyColumnChooser
from console.importing.layouts.series_names import SeriesNames
from console.importing.layouts.value_column import ValueColumn, best, only
from console.importing.options import Context, Options
from console.importing.problems import UnreadableError
from console.market.calendars import STATUSES
from console.wording import listed

_CANONICAL = {name: layout.columns for name, layout in LAYOUTS.items()} | {TICKS: TICK_COLUMNS}
_ROLE_OF = {"timestamp": "date", "contract": "name", "instrument": "name", "pair": "name"}
_BY_ROLES = {  # The kinds that their columns give away.
    "contract_dates": {"last_trade"},
    "holidays": {"calendar", "status"},
    "vwaps": {"period", "trade_vwap"},
    TICKS: {"side", "size"},
}


@dataclass
class TableLayout:
    value_columns: list[ValueColumn] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    canonical: bool = False
    questions: list[str] = field(default_factory=list)


def canonical_kinds(header: Header) -> list[str]:
    given = {_plain(column) for column in header.columns}
    return [kind for kind, columns in _CANONICAL.items() if set(columns) <= given]


def _plain(column: Column) -> str:
    return re.sub(r"[\s_]+", "_", folded(column.own[0])) if column.own else ""


class LayoutFinder:
    def __init__(
        self, header: Header, titles: list[str], options: Options, context: Context
    ) -> None:
        """`titles` are the names of the sheet and of the file."""
        self._header, self._options, self._context = header, options, context
        self._titles = titles
        self._layout = TableLayout()
        self._shared = header, options, context, self._layout.notes, self._layout.questions
        self._mapped = {
            role: only(role, header.named(text)) for role, text in options.roles.items()
        }

    def find(self) -> TableLayout:
        kinds, wanted = canonical_kinds(self._header), self._options.kind
        if kinds == ["closes"] and wanted != "closes" and self._has_futures():
            kinds = []
        if kinds and wanted not in ("", *kinds):
            raise UnreadableError(
                f"has the header of {kinds[0]}, not of {wanted}. Leave --kind out."
            )
        if len(kinds) > 1 and not wanted:
            raise UnreadableError(f"has the columns of {listed(kinds)}. Choose one with --kind.")
        if kinds and not (self._mapped or self._options.column or self._options.series):
            return self._canonical(wanted or kinds[0])
        mapped = self._mapped.get("date")
        dates = [mapped] if mapped else DateColumnChooser(*self._shared).choose()
        columns, start = self._header.columns, dates[0].at
        while start and (columns[start - 1].own or columns[start - 1].sample):
            start -= 1
        bounds = [start, *(column.at for column in dates[1:]), len(columns)]
        blocks = [columns[first:last] for first, last in pairwise(bounds)]
        found = [
            s for pair in zip(dates, blocks, strict=True) for s in self._block(*pair, len(dates))
        ]
        self._layout.value_columns = SeriesNames(*self._shared, self._titles).given_to(found)
        if self._layout.questions:
            self._layout.notes.clear()  # They tell of choices that only stand in for answers.
            if self._layout.value_columns[0].kind == TICKS:
                raise UnreadableError(" It ".join(self._layout.questions))
        return self._layout

    def _has_futures(self) -> bool:
        """Whether a vendor's wider table only happens to have the headers of closes."""
        columns = [column for column in self._header.columns if column.own]
        if len(columns) == len(_CANONICAL["closes"]):
            return False
        texts = {text_of(cell) for c in columns if _plain(c) == "instrument" for cell in c.sample}
        has_months = any(c.mostly(is_contract_month) for c in columns if not c.has_dates)
        if has_months and any(map(names.root_of_generic, texts - self._context.kinds.keys())):
            return True
        return any(names.kind_of(text, self._context) == "settlements" for text in texts)

    def _canonical(self, kind: str) -> TableLayout:
        columns = {}
        for name in _CANONICAL[kind]:
            found = [column for column in self._header.columns if _plain(column) == name]
            if len(found) > 1:
                raise UnreadableError(f"has two columns called {name}. Remove one.")
            role = (
                "name"
                if (kind, name) == ("reference_levels", "index")
                else _ROLE_OF.get(name, name)
            )
            columns[role if role in ROLES else "value"] = found[0].at
        strict = len(columns) == sum(bool(column.own) for column in self._header.columns)
        return TableLayout([ValueColumn(columns, kind, strict=strict)], canonical=True)

    def _block(
        self, dates: Column, columns: list[Column], blocks: int
    ) -> Iterator[tuple[ValueColumn, Column]]:
        columns = [c for c in columns if c is not dates or c.role == "last_trade"]
        mapped = {role: column.at for role, column in self._mapped.items()}
        roles = KeyColumnChooser(*self._shared).choose(columns, mapped)
        by_roles = [kind for kind, needed in _BY_ROLES.items() if needed <= roles.keys()]
        if dates.role != "last_trade" and "last_trade" not in mapped:
            by_roles = [kind for kind in by_roles if kind != "contract_dates"]
        statuses = (c for c in columns if c.at == roles.get("status"))
        if not any(c.mostly(lambda cell: folded(cell) in STATUSES) for c in statuses) and any(
            c.has_numbers and not c.has_dates for c in columns
        ):  # Prices, with their exchange and their status.
            by_roles = [kind for kind in by_roles if kind != "holidays"]
        kind = self._options.kind or next(iter(by_roles), "")
        roles["date"] = dates.at
        if kind in _BY_ROLES and kind != TICKS:
            yield ValueColumn(roles, kind), dates
            return
        if kind == TICKS:
            clocks = (c.at for c in columns if c.role == "date" and not c.has_dates)
            prices = best([c for c in columns if c.role == "value"])
            extra = {"time": next(clocks, None), "value": prices[0].at if prices else None}
            present = {role: at for role, at in extra.items() if at is not None}
            yield ValueColumn(present | roles, kind), dates
            return
        roles.pop("value", None)  # Each value column has its own.
        yield from ValueColumnChooser(*self._shared).choose(dates, columns, roles, blocks)
