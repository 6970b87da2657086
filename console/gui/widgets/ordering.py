"""Filtering and sorting a table's rows, in parts, so that another thread can have its turn."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np

from console import progress
from console.calculation.model.inputs import Integers
from console.tables import Cell, as_text

_PART = 5000


def is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float | Decimal)


def ordered(
    rows: Sequence[Sequence[Cell]], words: list[str], column: int | None, *, descending: bool
) -> Integers:
    """The rows that have all the words, by a column if one is given. Numbers come before text."""
    kept, numbers, codes = [np.array([], np.int64)], [np.array([])], [np.array([], np.int64)]
    texts: dict[Any, int] = defaultdict(count().__next__)
    for start in range(0, len(rows), _PART):
        progress.report("Arranging the table", start / len(rows))
        part = rows[start : start + _PART]
        lines = (" ".join(map(as_text, row)).casefold() for row in part)
        chosen = (
            [at for at, line in enumerate(lines) if all(w in line for w in words)]
            if words
            else range(len(part))
        )
        kept.append(start + np.array(chosen, np.int64))
        cells: list[Any] = [part[at][column] for at in chosen] if column is not None else []
        numbers.append(np.array([float(cell) if is_number(cell) else np.inf for cell in cells]))
        codes.append(np.array([texts["" if is_number(cell) else cell] for cell in cells], np.int64))
    order = np.concatenate(kept)
    if column is not None:
        spelled = [as_text(cell).casefold() for cell in texts]
        ranks = np.argsort(np.array(sorted(range(len(spelled)), key=spelled.__getitem__), np.int64))
        by_text = np.argsort(ranks[np.concatenate(codes)], kind="stable")
        order = order[by_text[np.argsort(np.concatenate(numbers)[by_text], kind="stable")]]
    return order[::-1] if descending and column is not None else order
