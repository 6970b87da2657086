"""Telling the rows of data from the rest, and refusing rows as a whole."""

from datetime import date
from itertools import repeat

import numpy as np

from console.calculation.model.inputs import Integers, Mask
from console.importing.cells.numbers import is_number
from console.importing.cells.sheets import factorized, text_of
from console.importing.cells.vocabulary import bad_cell, folded, is_no_value, is_summary, meaning
from console.importing.layouts.value_column import ValueColumn
from console.importing.values.table_body import EPOCH, Body, Typed
from console.wording import listed


def data_rows(body: Body, value_column: ValueColumn, dates: Typed, values: list[int]) -> Mask:
    """Without empty rows, repeated headers, comments and footers. `values` are columns."""
    rows, columns = dates.given, value_column.columns
    dated = columns["last_trade" if value_column.kind == "contract_dates" else "date"]
    end = np.flatnonzero(rows)[-1] if rows.any() else len(rows)
    used = sorted({*values, *(columns[r] for r in ("date", "name", "component") if r in columns)})
    header = body.header.row
    heading = None if header is None else [folded(cell) for cell in body.sheet.cells[header][used]]
    long, undated = bool(columns.keys() & {"name", "component"}), np.flatnonzero(~rows)
    for at in undated[(body.cells[np.ix_(undated, np.array(used))] != "").any(axis=1)].tolist():
        cells = body.cells[at]
        filled = [cell for cell in cells[used] if not is_no_value(cell)]
        if not filled or [folded(cell) for cell in cells[used]] == heading:
            continue
        first = next(cell for cell in cells if text_of(cell))
        has_data = any(map(is_number, cells[values])) or any(map(bad_cell, filled))
        has_data |= text_of(cells[dated])[:1].isdigit() and len(filled) > 1
        # A lone line of text inside a table of one series may start another series.
        is_prose = at > end or (long and len(filled) == 1 and value_column.kind != "contract_dates")
        if is_summary(first) or (is_prose and not has_data):
            body.left_out.setdefault(int(body.rows[at]) + 1, text_of(first))
        else:
            rows[at] = True
    return rows


def refuse_overflow(body: Body, value_column: ValueColumn, rows: Mask) -> None:
    width = body.header.width
    if (
        body.sheet.separator
        and not body.sheet.transposed
        and max(value_column.columns.values()) < width
    ):
        filled = np.flatnonzero(rows & (body.cells[:, width:] != "").any(axis=1))
        beyond = [at for at in filled if any(map(text_of, body.cells[at, width:]))]
        message = "lies beyond the header's columns. Is there a separator inside a number?"
        body.refuse(np.array(beyond, np.int64), width, repeat(message))


def refuse_future(
    body: Body, value_column: ValueColumn, rows: Mask, days: Integers, today: date
) -> None:
    """Rows that are still empty, as a template's are, do no harm."""
    values = [
        at
        for role, at in value_column.columns.items()
        if role.endswith(("value", "vwap", "bid", "ask"))
    ]
    late = np.flatnonzero(rows & (days > today.toordinal() - EPOCH))
    filled = [at for at in late if not all(map(is_no_value, body.cells[at, values]))]
    if filled and not body.options.allow_future:
        day = date.fromordinal(EPOCH + int(days[filled[0]]))
        message = (
            f"is {day}, in the future: today is {today}. Rows like it: {len(filled):,}. "
            "Correct the date, or give --allow-future."
        )
        body.refuse(np.array(filled[:1]), value_column.columns["date"], [message])


def best_fields(body: Body, column: int, series: Integers, rows: Mask) -> Mask:
    """Of a table with a row for each field, those of each series' best, such as PX_SETTLE."""
    codes, fields = factorized(body.cells[:, column])
    meanings = [meaning(field) for field in fields]
    if not any(meanings):
        return rows
    ranks = np.array([m.rank if m and m.role == "value" else np.inf for m in meanings])[codes]
    best = np.full(series.max() + 1, np.inf)
    np.minimum.at(best, series[rows], ranks[rows])
    kept: Mask = rows & (ranks == best[series]) & np.isfinite(ranks)
    if others := [text_of(fields[code]) for code in np.unique(codes[rows & ~kept])]:
        body.notes.append(f"Left out, for their field: the rows of {listed(others)}.")
    return kept
