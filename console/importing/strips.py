"""Reading one strip of a table: its rows' dates, names and values."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial
from itertools import repeat
from typing import Any

import numpy as np

from console.calculation.inputs import Integers, Mask, SeriesKey
from console.importing import names
from console.importing.columns import EPOCH, Body, Typed
from console.importing.dates import contract_month
from console.importing.layouts import LAYOUTS
from console.importing.numbers import is_number
from console.importing.options import Context, Problem, UnreadableError
from console.importing.shapes import Strip
from console.importing.sheets import BadCell, factorized, text_of
from console.importing.values import NO_DAY, Values
from console.importing.vocabulary import bad_cell, folded, is_no_value, is_summary
from console.market import symbols
from console.market.calendars import STATUSES
from console.market.contracts import TREASURIES, Contract
from console.wording import count

_ACTIONS = ("dividend", "special_dividend", "split")
_SYNONYMS = {"dividende": "dividend", "cash_dividend": "dividend", "stock_split": "split"}
_OBSERVED = ("settlements", "closes", "fx", "rates", "vwaps", "reference_levels")
_NAMERS: dict[str, Callable[[str], str]] = {"fx": symbols.pair, "holidays": symbols.calendar}


def one_of(words: Sequence[str], cell: object) -> str:
    word = "_".join(folded(cell).replace("-", " ").split()).removesuffix(".0")
    if (word := _SYNONYMS.get(word, word)) not in words:
        cure = "Request it as an override" if word == "adjustment_factor" else ""
        raise ValueError(f"is not allowed. {cure or 'Use one of ' + ', '.join(words)}")
    return word


_QUALIFIERS: dict[str, Callable[[Any], str]] = {
    "action": partial(one_of, _ACTIONS),
    "period": partial(one_of, tuple("0123456")),
    "component": lambda cell: symbols.component(text_of(cell)),
}


class StripReader:
    def __init__(self, body: Body, strip: Strip, context: Context) -> None:
        self._body, self._strip, self._context = body, strip, context
        self._columns = strip.columns
        self.empty = 0  # Rows that have no value.

    def read(self) -> Iterator[tuple[str, Values]]:
        """By kind."""
        body, columns = self._body, self._columns
        undated = self._strip.kind == "contract_dates"
        dates = body.dates(self._column("last_trade" if undated else "date"))
        rows = self._data_rows(dates)
        days = dates.array(NO_DAY, np.int64)
        body.require(
            columns["last_trade" if undated else "date"],
            dates,
            dates.failed & rows if undated else rows,
        )
        self._refuse_overflow(rows & dates.given)
        rows &= dates.given | undated
        named = self.names(days, rows)
        kinds = np.array([found and found[0] for found in named.values], dtype=object)
        for kind in dict.fromkeys(filter(None, kinds[np.unique(named.codes[rows])])):
            own = rows & (kinds == kind)[named.codes]
            if kind in _OBSERVED:
                self.refuse_future(own, days, columns["date"])
            yield kind, Values.joined(list(self._values(kind, named, days, own)))

    def _column(self, role: str) -> int:
        if role not in self._columns:
            kind = self._strip.kind
            raise UnreadableError(
                f"has no column for the {role} of {kind}, whose header is "
                f"{','.join(LAYOUTS[kind].columns)}. Add it, or give --map {role}=HEADER."
            )
        return self._columns[role]

    def _value_roles(self, kind: str) -> list[str]:
        layout = LAYOUTS.get(kind)
        if layout and layout.may_be_empty:
            return [role for role in layout.values if role in self._columns] or [layout.values[0]]
        return ["status" if kind == "holidays" else "value"]

    def _data_rows(self, dates: Typed) -> Mask:
        """Without empty rows, repeated headers, comments and footers."""
        body, rows = self._body, dates.given
        end = np.flatnonzero(rows)[-1] if rows.any() else -1
        values = [self._column(role) for role in self._value_roles(self._strip.kind)]
        used = sorted(
            set(self._columns.values())
            & {*values, *(self._columns.get(r) for r in ("date", "name", "component"))}
        )
        heading = [folded(cell) for cell in body.sheet.cells[body.header.row, used]]
        for at in np.flatnonzero(~rows & (body.cells[:, used] != "").any(axis=1)).tolist():
            cells = body.cells[at]
            filled = [cell for cell in cells[used] if not is_no_value(cell)]
            valued = any(is_number(c) or bad_cell(c) for c in cells[values])
            first = next((cell for cell in cells if text_of(cell)), "")
            # A lone line of text inside a table of one series may start another series.
            harmless = at > end >= 0 or "name" in self._columns or "component" in self._columns
            prose = harmless and not valued and (len(filled) == 1 or at > end >= 0)
            if not filled or [folded(cell) for cell in cells[used]] == heading:
                continue
            looks_dated = text_of(cells[self._columns["date"]])[:1].isdigit() and len(filled) > 1
            if is_summary(first) or (prose and not looks_dated and not any(map(bad_cell, filled))):
                body.notes.append(
                    f"Row {body.rows[at] + 1} is no data, and is left out: {text_of(first)[:40]}"
                )
            else:
                rows[at] = True
        return rows

    def _refuse_overflow(self, rows: Mask) -> None:
        body, width = self._body, self._body.header.width
        if (
            not body.sheet.separator
            or body.sheet.transposed
            or not max(self._columns.values()) < width < body.cells.shape[1]
        ):
            return
        beyond = np.flatnonzero(rows & (body.cells[:, width:] != "").any(axis=1))
        beyond = np.array(
            [at for at in beyond if any(map(text_of, body.cells[at, width:]))], np.int64
        )
        message = "lies beyond the header's columns. Is there a separator inside a number?"
        body.refuse(beyond, width, repeat(message))

    def refuse_future(self, rows: Mask, days: Integers, column: int) -> None:
        today = self._context.today
        late = np.flatnonzero(rows & (days > today.toordinal() - EPOCH))
        filled = [
            at
            for at in late
            if not all(
                is_no_value(self._body.cells[at, c])
                for r, c in self._columns.items()
                if r.endswith(("value", "vwap", "bid", "ask"))
            )
        ]
        if filled and not self._body.options.allow_future:
            day = date.fromordinal(EPOCH + int(days[filled[0]]))
            message = (
                f"is {day}, which is after today, {today}; so are {count(len(filled), 'row')} in all. "
                "Correct the date, or give --allow-future."
            )
            self._body.refuse(np.array(filled[:1]), column, [message])

    def names(self, days: Integers, rows: Mask) -> Typed:
        """Each row's kind and canonical name."""
        body, strip = self._body, self._strip
        role = {"weights": "index", "holidays": "calendar"}.get(strip.kind, "name")
        column = self._columns.get(role, self._columns.get("name"))
        fixed = strip.index if strip.kind == "weights" else strip.name
        codes, cells = np.zeros(len(days), dtype=np.int64), [fixed]
        if column is not None:
            codes, cells = factorized(body.cells[:, column])
        items: list[tuple[Any, ...]] = [(cell, "") for cell in cells]
        if "month" in self._columns and strip.kind in ("", "settlements"):
            codes, items = _paired(
                codes, [(cell,) for cell in cells], body.cells[:, self._columns["month"]]
            )
        typed = Typed(codes, [(*item, None) for item in items], self._name)
        if any("any decade" in error for error in typed.errors.values()):
            # Only a one-digit year depends on the row's date, so most files need no pairing.
            typed = Typed(*_paired(codes, items, days), self._name)
        wrong = rows & ~typed.given & ~self._valueless(rows & ~typed.given)
        if column is not None or "month" in self._columns:
            body.require(self._columns.get("month", column or 0), typed, wrong)
        elif wrong.any():
            body.refused |= wrong
            where = body.sheet.address(max(body.header.row, 0), self._columns.get("value", 0))
            problem = typed.errors.get(int(typed.codes[wrong][0]), "is not named. Give --series.")
            body.problems.append(Problem(body.label, where, f"the series {problem}"))
        return typed

    def _valueless(self, rows: Mask) -> Mask:
        """Where a generic future has no price, it has no contract either."""
        empty = np.zeros(len(rows), dtype=bool)
        if "value" in self._columns:
            empty[rows] = [
                is_no_value(cell) for cell in self._body.cells[rows, self._columns["value"]]
            ]
        return empty

    def _name(self, item: tuple[Any, Any, int | None]) -> tuple[str, str]:
        text, month, day = text_of(item[0]), item[1], item[2]
        kind = self._strip.kind or names.kind_of(text, self._context)
        if root := month != "" and names.root_of_generic(text):
            if isinstance(month, BadCell):
                raise ValueError(f"has a contract month that {month.problem}")
            if names.kind_of(text_of(month), self._context) == "settlements":
                return self._name((month, "", day))
            try:
                text, kind = str(Contract(root, *contract_month(month))), "settlements"
            except ValueError as error:
                if not text_of(month)[1:].isdigit() or not text_of(month)[0].isalpha():
                    raise ValueError(f"has {text_of(month)!r}, which {error}") from None
                text, kind = root + text_of(month), "settlements"
        if not (kind := kind or self._strip.hint):
            raise ValueError("is of no known kind. Say what it is with --kind")
        if kind in ("settlements", "vwaps", "contract_dates", "ticks"):
            on = None if day in (None, NO_DAY) else date.fromordinal(EPOCH + day)
            return kind, str(symbols.contract(text, on, self._context.last_trade))
        return kind, _NAMERS.get(kind, symbols.instrument)(text)

    def _values(self, kind: str, named: Typed, days: Integers, rows: Mask) -> Iterator[Values]:
        body, layout, roles = self._body, LAYOUTS[kind], self._value_roles(kind)
        read = [self._read_values(kind, role, named, rows) for role in roles]
        given = np.any(
            [~np.isnan(v) if v.dtype != object else v.astype(bool) for v in read], axis=0
        )
        self.empty += int((rows & ~given & ~body.refused).sum())
        rows = rows & given
        qualifiers = Typed(
            np.zeros(len(days), dtype=np.int64), [self._strip.name or "x"], lambda _: ""
        )
        if kind == "weights" and "component" not in self._columns:
            qualifiers = Typed(qualifiers.codes, [self._strip.name], _QUALIFIERS["component"])
            body.require(self._columns["value"], qualifiers, rows)
        elif layout.qualifier:
            qualifiers = body.typed(self._column(layout.qualifier), _QUALIFIERS[layout.qualifier])
            body.require(self._columns[layout.qualifier], qualifiers, rows)
        rows &= qualifiers.given
        width = len(qualifiers.values)
        pairs, series = np.unique(
            (named.codes * width + qualifiers.codes)[rows], return_inverse=True
        )
        parts = [
            (named.values[n // width][1], qualifiers.values[n % width]) for n in pairs.tolist()
        ]
        for role, values in zip(roles, read, strict=True):
            keys = [SeriesKey(kind, name, layout.field(part, role)) for name, part in parts]
            column = self._columns[role]
            at = np.flatnonzero(rows)
            dated = days[rows] if layout.dated else np.full(len(at), NO_DAY)
            found = Values(
                keys,
                series,
                dated,
                values[rows],
                *body.sheet.place(body.rows[rows], np.full(len(at), column)),
            )
            for i in range(len(found)) if kind in _CHECKS else ():
                if problem := _CHECKS[kind](keys[series[i]], int(dated[i]), found.values[i]):
                    body.refuse(at[[i]], column, [problem])
            yield found

    def _read_values(self, kind: str, role: str, named: Typed, rows: Mask) -> Any:
        body, column = self._body, self._column(role)
        if kind in ("holidays", "contract_dates"):
            typed = (
                body.typed(column, partial(one_of, STATUSES))
                if kind == "holidays"
                else body.dates(column)
            )
            body.require(
                column, typed, rows & (typed.failed | (kind == "holidays")) & ~body.refused
            )
            texts = [
                v if v is None or kind == "holidays" else str(date.fromordinal(EPOCH + v))
                for v in typed.values
            ]
            return np.array(texts, dtype=object)[typed.codes]
        read = partial(body.numbers, column, kind=kind, all_percent=self._strip.all_percent)
        bonds = [
            kind == "settlements" and bool(n) and n[1][:-5] in TREASURIES for n in named.values
        ]
        treasury = rows & np.array(bonds, dtype=bool)[named.codes]
        values = read(rows & ~treasury)
        return (
            np.where(treasury, read(treasury, treasury=True), values) if treasury.any() else values
        )


def _paired(
    codes: Integers, items: list[tuple[Any, ...]], other: Any
) -> tuple[Integers, list[Any]]:
    other_codes, cells = factorized(other)
    pairs, codes = np.unique(codes * len(cells) + other_codes, return_inverse=True)
    return codes, [(*items[n // len(cells)], cells[n % len(cells)]) for n in pairs.tolist()]


def _holiday(_key: SeriesKey, day: int, status: str) -> str:
    on = date.fromordinal(EPOCH + day)
    weekend = status != "closed" and on.weekday() >= 5
    return f"is {status} on {on}, a weekend, when no calendar opens. Correct the date." * weekend


def _corporate_action(key: SeriesKey, _day: int, value: float) -> str:
    wrong = value < 0 or (value == 0 and "dividend" not in key.field)
    return f"is {value:g}, which a {key.field} cannot be. Correct it." if wrong else ""


def _contract_date(key: SeriesKey, _day: int, value: str | None) -> str:
    contract = Contract.named(key.name)
    away = (date.fromisoformat(value) - date(contract.year, contract.month, 1)).days if value else 0
    return "" if -75 <= away <= 45 else f"{value} is months away from {contract}. Correct the date."


_CHECKS: dict[str, Callable[[SeriesKey, int, Any], str]] = {
    "holidays": _holiday,
    "corporate_actions": _corporate_action,
    "contract_dates": _contract_date,
}
