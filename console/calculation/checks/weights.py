"""A day's weights against their own history."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from console.calculation.checks.history import doubt, lagged, rare, usual_size
from console.calculation.model.inputs import Numbers, Observation, SeriesKey
from console.calculation.model.results import Finding, Suspect
from console.calculation.model.settings import Checks
from console.market.calendars import Days
from console.wording import listed, plain

_SETTLED_DAYS = 20
_FEWEST_CHANGES = 3
# A change that looks like a known mistake is doubted from this share of the limit.
_TELLING = 0.7
_CLOSE_FIT = (
    0.5  # Of the limit: how near the weight comes to the last one, with the mistake undone.
)


class _Mistake(NamedTuple):
    question: str
    likelier: Numbers  # The day's weights with the mistake undone.


def check_weights(
    keys: Sequence[SeriesKey], days: Days, values: Numbers, checks: Checks
) -> list[Finding]:
    """`values` has a row for each day, and a column for each key."""
    if len(days) < 2:
        return []
    return [*_changes(keys, days, values, checks), *_repeats(keys, days, values)]


def _limits(changes: Numbers, checks: Checks) -> Numbers:
    """By the days on which the weights changed, so that monthly ones are judged as such."""
    changed = np.abs(changes).sum(axis=1) > 0
    steps = changes[changed]
    steps = np.concatenate([steps, np.zeros_like(changes[:1])])  # For the days after the last.
    size = usual_size(steps, fewest=_FEWEST_CHANGES)
    # A slip and its way back are cut down to size, or they would blind the check for months.
    most = checks.weight_sigmas * np.fmin(size, lagged(size)) + checks.smallest_weight_change
    steps = np.fmin(np.abs(steps), most)
    size = usual_size(steps, fewest=_FEWEST_CHANGES)
    # A few changes say little, so the limit starts wide. A weight that slept may wake up.
    size *= 1 + 4 / np.clip(np.arange(len(size)), 1, 60)[:, None] ** 1.5
    size = np.maximum(size, size.mean(axis=1, keepdims=True) / 2)[np.cumsum(changed) - changed]
    young = np.isnan(size) & (np.arange(len(size)) < _SETTLED_DAYS)[:, None]
    limits = np.fmax(checks.weight_sigmas * size, checks.smallest_weight_change)
    return np.where(young, np.inf, limits)


def _mistakes(now: Numbers, before: Numbers, limits: Numbers) -> Iterator[_Mistake]:
    """Each way in which the day's weights could have come from likelier ones."""
    yield _Mistake("Are they in percent?", now / 100)
    yield _Mistake("Were they divided by 100 twice?", now * 100)
    yield _Mistake("Are the signs reversed?", -now)
    if (now >= 0).all() and (before < 0).sum() > 1:
        yield _Mistake("Have the minus signs been lost?", np.where(before < 0, -now, now))
    moved = np.flatnonzero(np.abs(now - before) > limits * _CLOSE_FIT).tolist()
    for i in moved:
        for factor in (-1, 10, 0.1, 100, 0.01) if before[i] else ():
            likelier = now.copy()
            likelier[i] *= factor
            wrong = "sign" if factor < 0 else "decimal point"
            yield _Mistake(f"Is the {wrong} wrong?", likelier)
    for i, j in combinations(moved, 2):
        likelier = now.copy()
        likelier[[i, j]] = now[[j, i]]
        yield _Mistake("Are the two swapped?", likelier)


def _diagnosis(now: Numbers, before: Numbers, limits: Numbers) -> _Mistake | None:
    def distance(weights: Numbers) -> float:
        return float((((weights - before) / limits) ** 2).sum())

    best = min(_mistakes(now, before, limits), key=lambda mistake: distance(mistake.likelier))
    left, undone = np.abs(best.likelier - before) / limits, best.likelier != now
    gain = distance(now) - distance(best.likelier)
    if gain > undone.sum() ** 0.5 * _TELLING**2 and left.max() <= 1:
        return best
    large = np.abs(now - before) > limits
    question = "Is the change intended?"
    return _Mistake(question, np.where(large, before, now)) if large.any() else None


def _changes(
    keys: Sequence[SeriesKey], days: Days, values: Numbers, checks: Checks
) -> Iterator[Finding]:
    changes = np.diff(values, axis=0, prepend=values[:1])
    limits = _limits(changes, checks)
    mended: dict[int, Numbers] = {}
    for t in np.flatnonzero((np.abs(changes) > limits * _TELLING).any(axis=1)).tolist():
        now, before = values[t], values[t - 1]
        if t - 1 in mended and (np.abs(now - mended[t - 1]) <= 1.5 * limits[t - 1]).all():
            continue  # The way back from yesterday's mistake is no second one.
        if mistake := _diagnosis(now, before, limits[t]):
            mended[t], day = mistake.likelier, days[t].item()
            odd = np.flatnonzero(mistake.likelier != now).tolist()
            went = (f"{keys[i].field} from {plain(before[i])} to {plain(now[i])}" for i in odd)
            message = (
                f"The weights of {keys[0].name} change unusually on {day}: {listed(went, 4)}. "
                f"{mistake.question}"
            )
            suspects = [Suspect(Observation(keys[i], day), mistake.likelier[i]) for i in odd]
            yield doubt("weight_change", keys[0].name, message, now[odd], suspects)


def _repeats(keys: Sequence[SeriesKey], days: Days, values: Numbers) -> Iterator[Finding]:
    marks = (values * np.sqrt(np.arange(len(keys)) + np.pi)).sum(axis=1)  # One number for a day.
    _, firsts, which = np.unique(marks, return_index=True, return_inverse=True)
    first = firsts[which]
    for t in np.flatnonzero(rare(first < np.arange(len(days)), _SETTLED_DAYS)).tolist():
        # One or two weights come back to an old value by chance.
        if (values[t] == values[first[t]]).all() and (
            first[t] == t - 1 or np.count_nonzero(values[t]) > 2
        ):
            day = days[t].item()
            message = (
                f"The weights of {keys[0].name} on {day} are those of {days[first[t]]}, though "
                "they usually change every day. Was an old file sent again?"
            )
            suspects = [Suspect(Observation(key, day)) for key in keys]
            yield doubt("repeated_weights", keys[0].name, message, values[t], suspects)
