"""What the checks against a series' own history have in common."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from console.calculation.blocks.quotes import Prices
from console.calculation.model.inputs import Mask, Numbers
from console.calculation.model.results import Finding, Suspect
from console.wording import plain


def _sums_before(values: Numbers, window: int) -> Numbers:
    totals = np.cumsum(np.concatenate([np.zeros((window + 1, *values.shape[1:])), values]), axis=0)
    return np.asarray(totals[window:-1] - totals[: -window - 1])


def usual_size(changes: Numbers, window: int = 60, fewest: int = 20) -> Numbers:
    """The root mean square of the rows before each one. NaN while there are too few."""
    known = np.isfinite(changes)
    squares = _sums_before(np.where(known, np.minimum(changes**2, 1e4), 0), window)
    number = _sums_before(known.astype(np.float64), window)
    return np.where(number >= fewest, np.sqrt(squares / np.maximum(number, 1)), np.nan)


def rare(happens: Mask, window: int) -> Mask:
    """Where a spell of it begins, after a full window in which it happened once at most."""
    seldom = _sums_before(happens.astype(np.float64), window) <= 1
    seldom[:window] = False
    return np.asarray(happens & seldom & ~np.append(False, happens[:-1]))


def lagged(values: Numbers, rows: int = 1) -> Numbers:
    """NaN for the first rows."""
    return np.concatenate([np.full((rows, *values.shape[1:]), np.nan), values])[: len(values)]


def doubt(
    rule: str,
    series: str,
    message: str,
    values: Iterable[float],
    suspects: Sequence[Suspect],
    day: date | None = None,
) -> Finding:
    """Its numbers are input values alone, which no later day or run can change."""
    seen = suspects[0].seen
    numbers = (str(seen), *map(plain, values))
    tidy = tuple(
        Suspect(own, None if expected is None else float(f"{expected:.7g}"))
        for own, expected in suspects
    )
    return Finding(day or seen.day, rule, series, message, numbers, False, seen, tidy)


def where_read(findings: Iterable[Finding], reads: Sequence[Prices]) -> Iterator[Finding]:
    """Those that doubt a daily value which was read, each on the first day that it bears on."""
    for finding in findings:
        due = [
            day
            for (key, dated), _ in finding.suspects
            for prices in reads
            if prices.quotes.key(0, 0) == key
            for day in prices.due[prices.needed & (prices.dated == _slot(dated))][:1].tolist()
        ]
        if due:
            yield replace(finding, day=min(due))


def _slot(day: date) -> int:
    return int(np.datetime64(day).astype(np.int64))
