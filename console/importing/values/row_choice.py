"""Rows of several series, under a key column that is not known for one."""

import re

import numpy as np

from console.calculation.model.inputs import Integers, Mask
from console.importing.cells import clues, names
from console.importing.cells.dates import MONTHS, is_contract_month, is_date
from console.importing.cells.sheets import Cells, factorized, letters, text_of
from console.importing.cells.vocabulary import folded, is_no_value
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import ValueColumn, only
from console.importing.problems import UnreadableError
from console.importing.values.table_body import Body, Typed
from console.wording import listed

ALL = "all"
_KEY = re.compile(r"[a-z][a-z0-9 ._=/-]{1,30}")
_REMARK = re.compile(  # These say something of a row, but not whose it is.
    r"(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)|[a-z]+(day|tag|woch|di)|true|false|yes|no|ok|"
    r"(up|down|buy|sell|final|prelim|provis|estimat|revis|official|actual|normal|holiday|open|closed|indicat).*"
)
_MOST_KEYS = 1000
_UNREAD = ("action", "status", "calendar", "period", "side", "field", "month")


def chosen_rows(body: Body, rows: Mask) -> Mask:
    """Those that --rows asks for."""
    if folded(body.options.rows) in ("", ALL):
        return rows
    title, equals, wanted = body.options.rows.partition("=")
    if not equals:
        raise UnreadableError("needs a column and its text to choose rows. Give --rows B=TEXT.")
    column = only("key", body.header.named(title))
    codes, cells = factorized(body.cells[:, column.at])
    same = np.array([folded(cell) == folded(wanted) for cell in cells], dtype=bool)[codes]
    if not same.any():
        raise UnreadableError(f"has no {wanted!r} in {column.title}. {_cure(body, column, rows)}")
    return body.leave_out(rows, ~same, f"their {column.title} is not {wanted}")


def ask_for_key(
    body: Body, value_column: ValueColumn, named: Typed, days: Integers, rows: Mask
) -> None:
    """Asks if a column that is not read tells apart rows that would pass for one series."""
    used = value_column.columns
    if folded(body.options.rows) == ALL or "value" not in used or value_column.kind == "weights":
        return
    spare = [
        c
        for c in body.header.columns
        if c.sample and _may_be_key(c) and (c.at not in used.values() or c.role in _UNREAD)
    ]
    if not spare or "corporate_actions" in (value_column.kind, value_column.hint):
        return
    rows = rows & ~np.array([is_no_value(c) for c in body.cells[:, used["value"]]], dtype=bool)
    series = factorized(_names(named))[0]
    slots = (series * (1 << 22) + days)[rows]
    clashes = _distinct(slots, factorized(body.cells[rows, used["value"]])[0]) > len(set(slots))
    futures = any(found and found[0] == "settlements" for found in named.values)
    own = body.header.columns[used["value"]]
    is_headed = any(value_column.name in text for text in (*own.above, *own.own))
    is_named = "name" in used or (value_column.name and is_headed)
    for column in spare:
        codes, cells = factorized(body.cells[rows, column.at])
        if not 1 < len(cells) <= _MOST_KEYS:
            continue
        separates = clashes and _distinct(slots, codes) == len(slots)
        unnamed = not is_named and _names_series(column, cells, futures)
        if separates or (unnamed and not names.root_of_generic(value_column.name)):
            question = f"has rows of several series in {column.title}. {_cure(body, column, rows)}"
            body.ask(question + f" If they are one series, give --rows {ALL}." * (not clashes))
            return


def _names(named: Typed) -> Cells:
    return np.array([str(found) for found in named.values], dtype=object)[named.codes]


def _may_be_key(column: Column) -> bool:
    if column.role == "month" or all(map(is_contract_month, column.sample)):
        return True
    if column.has_dates:
        return _is_expiry(column)
    is_id = not column.role and all(text_of(cell).isdigit() for cell in column.sample)
    repeats = 2 * len(set(column.sample)) <= len(column.sample)
    return column.role != "date" and (not column.has_numbers or (is_id and repeats))


def _is_expiry(column: Column) -> bool:
    return column.role in ("month", "last_trade") or clues.is_other_date(column.title)


def _names_series(column: Column, cells: list[object], futures: bool) -> bool:
    if _is_expiry(column):
        return futures and all(is_contract_month(cell) or is_date(cell) for cell in cells)
    return column.role == "name" or (not column.role and all(map(_is_key, map(folded, cells))))


def _is_key(text: str) -> bool:
    return bool(_KEY.fullmatch(text)) and not (_REMARK.fullmatch(text) or text in MONTHS)


def _distinct(slots: Integers, codes: Integers) -> int:
    return len(set(zip(slots.tolist(), codes.tolist(), strict=True)))


def _cure(body: Body, column: Column, rows: Mask) -> str:
    keys = dict.fromkeys(map(text_of, body.cells[rows, column.at]))
    return f"Choose among {listed(keys, 12)} with --rows {letters(column.at)}=TEXT."
