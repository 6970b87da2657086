"""A parent index against the future that hedges it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from console.calculation.blocks.quotes import Prices
from console.calculation.checks.history import doubt, rare, usual_size
from console.calculation.model.inputs import Numbers, earlier
from console.calculation.model.results import Finding, Suspect
from console.calculation.model.settings import Checks
from console.wording import plain

_GAP = "parent_out_of_line"
_SETTLED_DAYS = 20


def check_parent(
    parent: Prices, futures_ratio: Numbers, others: Iterable[Finding], checks: Checks
) -> Iterator[Finding]:
    """`others` are the findings so far. Where they doubt the day's VWAPs, a gap points at those."""
    of_vwaps = {
        finding.day: finding.suspects or (Suspect(finding.observation),)
        for finding in others
        if finding.observation and finding.observation.key.kind == "vwaps"
    }
    for finding in _against_future(parent, futures_ratio, checks):
        cause = finding.rule == _GAP and of_vwaps.get(finding.suspects[0].seen.day)
        yield replace(finding, suspects=cause) if cause else finding


def _against_future(parent: Prices, futures_ratio: Numbers, checks: Checks) -> Iterator[Finding]:
    before = earlier(parent.values)
    moves = parent.values / before - 1, futures_ratio - 1
    gaps, fixed = np.append(np.nan, (moves[0] - moves[1])[1:]), checks.parent_gap_pct / 100
    usual = checks.move_sigmas * usual_size(np.clip(gaps, -fixed, fixed))
    limits = np.fmin(np.maximum(usual, checks.smallest_move_pct / 100), fixed)
    wide = np.abs(gaps) > limits
    # The way back from a gap is no second one.
    wide &= (np.abs(gaps) > fixed) | ~(earlier(wide) & (np.abs(gaps + earlier(gaps)) < limits))
    expected, since = before * futures_ratio, -1
    for t in np.flatnonzero(wide).tolist():
        key, day = seen = parent.quotes.observation(0, parent.slots[t])
        numbers = tuple(f"{move[t]:+.2%}" for move in moves)
        message = (
            f"{key} moved {numbers[0]} on {day}, and its future {numbers[1]}. A gap of up to "
            f"{plain(round(limits[t] * 100, 2))}% is expected."
        )
        at = t - 1 if since == t - 1 and gaps[t] * gaps[t - 1] < 0 else t
        wrong, since = parent.quotes.observation(0, parent.slots[at]), at
        suspects = (Suspect(wrong, float(f"{expected[at]:.7g}")),)
        yield Finding(day, _GAP, key.name, message, numbers, False, seen, suspects)
    repeats = np.isfinite(gaps) & (moves[0] == 0) & (parent.dated == parent.slots)
    for t in np.flatnonzero(rare(repeats, _SETTLED_DAYS)).tolist():
        key, day = seen = parent.quotes.observation(0, parent.slots[t])
        message = (
            f"{key} is {plain(before[t])} on {day}, as on the day before, while its future moved "
            f"{moves[1][t]:+.2%}. Has it been updated?"
        )
        yield doubt("repeated_parent", key.name, message, [before[t]], [Suspect(seen, expected[t])])
