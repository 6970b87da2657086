"""Checks on a finished calculation. They raise findings and change no number."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

import numpy as np
from pydantic import Field

from console.calculation.family import Settings
from console.calculation.results import Calculation, Finding, Levels, Moves
from console.calculation.rounding import exact
from console.wording import figure, plain

# So that a move of exactly the threshold is not tipped over it by binary error.
_TOLERANCE = 1e-12


class Checks(Settings):
    """Our defaults: no rulebook gives thresholds."""

    large_move_pct: float = Field(default=5.0, gt=0, le=100)
    level_move_pct: float = Field(default=5.0, gt=0, le=100)


def check(index: str, calculation: Calculation, checks: Checks) -> list[Finding]:
    """The calculation's own findings and those of the checks, in date order."""
    findings = {*calculation.findings, *_level_moves(index, calculation.levels, checks)}
    last = max(calculation.levels, default=date.min)
    for moves in calculation.moves:
        findings.update(f for f in _large_moves(moves, checks) if f.day <= last)
    return sorted(findings)


def _large_moves(moves: Moves, checks: Checks) -> Iterator[Finding]:
    change = moves.values / moves.previous - 1
    for at in np.flatnonzero(np.abs(change) > checks.large_move_pct / 100 + _TOLERANCE):
        before, after = figure(moves.previous[at]), figure(moves.values[at])
        yield Finding(
            moves.days[at].item(),
            "large_move",
            moves.series,
            f"{moves.series} moved {change[at]:+.2%}, from {before} on {moves.previous_days[at]} "
            f"to {after}. The threshold is {plain(checks.large_move_pct)}%.",
            (before, after),
        )


def _level_moves(index: str, levels: Levels, checks: Checks) -> Iterator[Finding]:
    threshold = exact(checks.level_move_pct) / 100
    for (previous_day, before), (day, after) in pairwise(levels.items()):
        if before and abs(after - before) > threshold * before:
            yield Finding(
                day,
                "level_move",
                index,
                f"{index} moved {after / before - 1:+.2%}, from {before:f} on {previous_day} to "
                f"{after:f}. The threshold is {plain(checks.level_move_pct)}%.",
                (f"{before:f}", f"{after:f}"),
            )


def against_published(series: str, levels: Levels, published: Levels, to: date) -> list[Finding]:
    """One finding if, up to `to`, a run departs from the published series in any way."""
    end = min(to, max(published, default=date.min))
    days = sorted(
        day for day in {*levels, *published} if day <= end and levels.get(day) != published.get(day)
    )
    if not days:
        return []
    seen = [f"{day}: {published.get(day, 'no level')} published, "
            f"{levels.get(day, 'no level')} calculated" for day in days]  # fmt: skip
    later = f" Later days that differ: {len(days) - 1:,}." if len(days) > 1 else ""
    message = f"{series} differs from its published levels, first on {seen[0]}.{later}"
    return [Finding(days[0], "published_level_differs", series, message, tuple(seen))]
