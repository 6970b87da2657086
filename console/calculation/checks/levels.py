"""Checks on finished levels. They raise findings and change no number."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from console.calculation.checks import prices
from console.calculation.checks.inputs import TOLERANCE
from console.calculation.model.inputs import Series
from console.calculation.model.levels import Levels
from console.calculation.model.results import Calculation, Finding, distinct
from console.calculation.model.settings import Checks
from console.market.calendars import to_dates
from console.wording import plain

PUBLISHED_LEVEL_DIFFERS = "published_level_differs"
# These doubt inputs by what is usual. A later release or a later file may find them on old days.
BEFORE_APPROVAL = frozenset(
    {
        *prices.RULES,
        *(
            "weight_change",
            "repeated_weights",
            "parent_out_of_line",
            "repeated_parent",
            "rate_unit",
        ),
        *("unusual_dividend", "missing_dividend", "split_not_shown"),
        *("repeated_fixings", "swapped_fx", "fx_cross"),
        *("repeated_vwaps", "shifted_vwaps", "vwap_outside_quotes", "vwap_out_of_line"),
    }
)


def check(calculation: Calculation, checks: Checks, reference: Series) -> list[Finding]:
    """The calculation's own findings and those of all checks, in date order."""
    with np.errstate(all="ignore"):
        found = [
            *calculation.screen(checks),
            *_against_reference(calculation.index, calculation.levels, reference, checks),
        ]
        for series, levels in calculation.published.items():
            found += _level_moves(series, levels, checks)
    # What is odd about a blocked day's inputs may be why it is blocked.
    last = calculation.blocked_on or date.max
    return distinct([*calculation.findings, *(f for f in found if f.day <= last)])


def _level_moves(series: str, levels: Levels, checks: Checks) -> Iterator[Finding]:
    days, values = levels.series.days, levels.series.values
    moves = values[1:] / values[:-1] - 1
    for at in np.flatnonzero(np.abs(moves) > checks.level_move_pct / 100 + TOLERANCE):
        before, after = (f"{levels[day]:f}" for day in to_dates(days[at : at + 2]))
        message = (
            f"{series} moved {moves[at]:+.2%}, from {before} on {days[at]} to {after}. "
            f"Up to {plain(checks.level_move_pct)}% is expected."
        )
        yield Finding(days[at + 1].item(), "level_move", series, message, (before, after))


def _against_reference(
    index: str, levels: Levels, reference: Series, checks: Checks
) -> Iterator[Finding]:
    """A gap is reported when it opens, and again when it has changed by the tolerance."""
    if not len(reference.days):
        return
    theirs = reference.on(levels.series.days)
    shared = theirs > 0
    days, ours, theirs = levels.series.days[shared], levels.series.values[shared], theirs[shared]
    gaps, reported = (ours / theirs - 1) * 1e4, 0.0
    for at, gap in enumerate(gaps.tolist()):
        if abs(gap) <= checks.reference_bp + TOLERANCE:
            reported = 0.0
        elif abs(gap - reported) > checks.reference_bp:
            reported, day = gap, days[at].item()
            seen = (f"{levels[day]:f}", plain(theirs[at]))
            message = (
                f"{index} is {seen[0]} on {day}, {gap:+.2f} bp from the reference level of "
                f"{seen[1]}. Up to {plain(checks.reference_bp)} bp is expected."
            )
            yield Finding(day, "reference_level_differs", index, message, seen)


def against_published(series: str, levels: Levels, published: Levels) -> Finding:
    """For levels that depart from the published ones."""
    days = to_dates(levels.differing(published))
    first, last = (
        f"{day}: {published.get(day, 'no level')} published, {levels.get(day, 'no level')} now"
        for day in (days[0], days[-1])
    )
    later = f" Later days that differ: {len(days) - 1:,}." if len(days) > 1 else ""
    message = f"{series} differs from its published levels, first on {first}.{later}"
    seen = (first, last, str(len(days)))
    return Finding(days[0], PUBLISHED_LEVEL_DIFFERS, series, message, seen)
