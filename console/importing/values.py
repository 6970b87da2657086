"""Typing a table's cells, a column at a time."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from console.importing import cells
from console.importing.options import Options, Problem
from console.importing.sheets import BadCell
from console.importing.tables import Table, address
from console.market import symbols
from console.market.calendars import STATUSES
from console.market.contracts import Contract

LastTrade = Callable[[Contract], date]
Parser = Callable[[Any], object]

_ACTIONS = ("dividend", "special_dividend", "split")
_PERIODS = tuple("0123456")
_PERCENT = {"weight": Decimal("0.01"), "rate_pct": Decimal(1)}


def _one_of(words: Sequence[str], cell: object) -> str:
    word = "_".join(str(cell).lower().split()).removesuffix(".0")
    if word not in words:
        raise ValueError(f"is not allowed. Use one of {', '.join(words)}")
    return word


_WORDS: dict[str, Parser] = {
    "instrument": lambda cell: symbols.instrument(str(cell)),
    "index": lambda cell: symbols.instrument(str(cell)),
    "component": lambda cell: symbols.component(str(cell)),
    "pair": lambda cell: symbols.pair(str(cell)),
    "calendar": lambda cell: symbols.calendar(str(cell)),
    "action": partial(_one_of, _ACTIONS),
    "status": partial(_one_of, STATUSES),
    "period": partial(_one_of, _PERIODS),
}


class ValueReader:
    """Gives a table's values as rows of name, field, day, value, row and column."""

    def __init__(
        self, table: Table, label: str, separator: str, options: Options, last_trade: LastTrade
    ) -> None:
        self._table, self._label, self._separator = table, label, separator
        self._options, self._last_trade = options, last_trade
        self._bad = np.zeros(len(table.rows), dtype=bool)
        self.problems = list(table.problems)

    @property
    def refused_rows(self) -> int:
        return int(self._bad.sum()) + len(self._table.problems)

    def read(self) -> pd.DataFrame:
        layout = self._table.layout
        typed = {column: self._column(column) for column in layout.columns if column != "contract"}
        if "contract" in layout.columns:
            typed["contract"] = self._contracts(typed.get("date", typed.get("last_trade")))
        self._check_rows(typed)
        good = ~self._bad
        keys = pd.DataFrame(
            {
                "name": typed[layout.name][good],
                "field": typed[layout.qualifier][good] if layout.qualifier else "",
                "day": typed["date"][good] if layout.dated else "",
            },
            dtype=object,
        )
        return pd.concat(
            keys.assign(
                field=keys["field"].map({q: layout.field(q, column) for q in set(keys["field"])}),
                value=pd.Series(typed[column][good], dtype=object),
                row=self._table.rows[good],
                column=self._table.positions[column],
            )
            for column in layout.values
        )

    def _column(self, column: str) -> NDArray[Any]:
        codes, distinct = pd.factorize(self._table.cells[column])
        return self._parse(column, codes, distinct, self._parser(column, distinct))

    def _parser(self, column: str, distinct: NDArray[Any]) -> Parser:
        if column in _WORDS:
            return _WORDS[column]
        if column in ("date", "last_trade", "first_notice"):
            order = self._options.date_order or cells.date_order(distinct)
            return lambda cell: str(cells.parse_date(cell, order))
        # Semicolons come from locales where the point separates thousands.
        in_doubt = self._separator == ";" and cells.may_be_thousands(distinct)

        def number(cell: object) -> float:
            if in_doubt and "." in str(cell):
                raise ValueError("could be in thousands. Save the file with commas between cells")
            return cells.parse_number(cell, _PERCENT.get(column))

        return number

    def _contracts(self, days: NDArray[Any] | None) -> NDArray[Any]:
        spellings = self._table.cells["contract"]
        codes, distinct = pd.factorize(spellings)
        # Only a one-digit year depends on the row's date, so most files need no pairing with it.
        if days is not None and any(map(self._needs_date, distinct)):
            pairs = np.fromiter(zip(spellings, days, strict=True), dtype=object)
            codes, distinct = pd.factorize(pairs)
        return self._parse("contract", codes, distinct, self._contract)

    def _contract(self, cell: Any) -> str:
        text, day = cell if isinstance(cell, tuple) else (cell, None)
        return str(symbols.contract(str(text), day and date.fromisoformat(day), self._last_trade))

    def _needs_date(self, cell: object) -> bool:
        try:
            self._contract(cell)
        except ValueError:
            return True
        return False

    def _parse(
        self, column: str, codes: NDArray[np.intp], distinct: NDArray[Any], parser: Parser
    ) -> NDArray[Any]:
        layout = self._table.layout
        optional = layout.may_be_empty and column in layout.values
        parsed = np.full(len(distinct), None, dtype=object)
        errors = {}
        for code, item in enumerate(distinct):
            cell = item[0] if isinstance(item, tuple) else item
            if isinstance(cell, BadCell):
                errors[code] = f"{column} {cell.problem}."
            elif isinstance(cell, str) and not cell.strip():
                if not optional:
                    errors[code] = f"{column} is empty. Fill it in, or delete the row."
            else:
                try:
                    parsed[code] = parser(item)
                except ValueError as error:
                    errors[code] = f"{column} {str(cell)[:60]!r} {error}."
        for at in np.flatnonzero(np.isin(codes, list(errors))):
            self._refuse(at, column, errors[codes[at]])
        return parsed[codes]

    def _check_rows(self, typed: dict[str, NDArray[Any]]) -> None:
        check = _ROW_CHECKS.get(self._table.layout.kind)
        for at in np.flatnonzero(~self._bad) if check else ():
            if check and (found := check({name: cells[at] for name, cells in typed.items()})):
                self._refuse(at, *found)

    def _refuse(self, at: Any, column: str, message: str) -> None:
        self._bad[at] = True
        cell = address(self._table.rows[at], self._table.positions[column])
        self.problems.append(Problem(self._label, cell, message))


def _holiday(row: dict[str, Any]) -> tuple[str, str] | None:
    if row["status"] != "closed" and date.fromisoformat(row["date"]).weekday() >= 5:
        return "date", f"{row['date']} is a weekend, when no calendar opens. Correct the date."
    return None


def _corporate_action(row: dict[str, Any]) -> tuple[str, str] | None:
    if row["value"] < 0 or (row["value"] == 0 and "dividend" not in row["action"]):
        return "value", f"a {row['action']} cannot be {row['value']:g}. Correct the value."
    return None


def _contract_dates(row: dict[str, Any]) -> tuple[str, str] | None:
    contract = symbols.contract(row["contract"], None, lambda _: date.max)
    month = date(contract.year, contract.month, 1)
    for column in ("last_trade", "first_notice"):
        if row[column] and not -75 <= (date.fromisoformat(row[column]) - month).days <= 45:
            return column, f"{row[column]} is months away from {contract}. Correct the date."
    return None


_ROW_CHECKS = {
    "holidays": _holiday,
    "corporate_actions": _corporate_action,
    "contract_dates": _contract_dates,
}
