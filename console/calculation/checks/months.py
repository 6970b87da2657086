"""A future's prices against its other months, and against its tick."""

from collections.abc import Iterator

import numpy as np

from console.calculation.checks.board import (
    Board,
    Doubt,
    Price,
    digits_hint,
    robust_deviation,
    trailing,
)
from console.calculation.model.inputs import Mask, Numbers
from console.calculation.model.settings import Checks
from console.wording import plain

_RECENT_DAYS, _FEWEST_DAYS = 60, 20
_FEWEST_TICKS = 2.5  # Rounding alone moves a spread by up to two.
_LEAST_GAP, _WILD = 0.00025, 0.02
_AT_EXPIRY = 4  # Usual daily moves, by which a final settlement may differ.
_SHARE_OF_MOVE = 0.05  # Months do not move one for one.
_TICK_HISTORY, _STRAY_DAYS = 60, 1  # A final settlement may be off the tick.
_ROUNDED = 0.03  # Of a tick, as when 1/256 is written with four decimals.


def out_of_line(board: Board, checks: Checks) -> Iterator[Doubt]:
    """Months whose spread to their neighbours jumped. Of only two months, both are doubted."""
    if not board.market or board.values.shape[1] < 2:
        return
    moves = board.moves
    gaps = np.diff(moves, axis=1)  # Column c is the pair of months c and c + 1.
    least = np.maximum(_FEWEST_TICKS * board.market.tick_size / board.values[:, 1:], _LEAST_GAP)
    usual = robust_deviation(np.clip(gaps, -_WILD, _WILD), _RECENT_DAYS, _FEWEST_DAYS)
    # Again without the jumps, which thin months make now and then.
    usual = robust_deviation(
        np.minimum(np.abs(gaps), np.fmin(2 * usual + least / 4, _WILD)), _RECENT_DAYS, _FEWEST_DAYS
    )
    smaller = np.minimum(np.abs(moves[:, 1:]), np.abs(moves[:, :-1]))
    limits = np.maximum(checks.month_sigmas * usual, least) + _SHARE_OF_MOVE * smaller
    # A smaller jump will do if the spread is reversed or gone, or if a month stood still.
    spreads = np.diff(np.log(board.values), axis=1)
    turned = np.abs(2 * spreads - gaps) < np.abs(gaps) / 3
    copied = (spreads == 0) | (moves[:, 1:] == 0) | (moves[:, :-1] == 0)
    apart = np.abs(gaps) > np.where(turned | copied, np.maximum(limits / 3, least), limits)
    apart[1:] &= ~(apart[:-1] & (np.abs(gaps[1:] + gaps[:-1]) < np.abs(gaps[1:]) / 2))  # Way back.
    daily = robust_deviation(board.leading(moves), _RECENT_DAYS, _FEWEST_DAYS)
    for row, pair in np.argwhere(apart).tolist():
        near, far = Price(board, row, pair), Price(board, row, pair + 1)
        final = board.expires(row, pair)
        if turned[row, pair] and not final:
            yield _swapped(near, far)
        elif not final or abs(gaps[row, pair]) > _AT_EXPIRY * daily[row]:
            for price, other, beyond in ((near, far, pair - 1), (far, near, pair + 1)):
                # One that keeps in line with its other neighbour is not the one that is wrong.
                known = 0 <= beyond < gaps.shape[1] and np.isfinite(gaps[row, beyond])
                vouched = known and abs(gaps[row, beyond]) < abs(gaps[row, pair]) / 2
                thin = other.move == 0 and abs(gaps[row, pair]) <= limits[row, pair]
                if not (vouched or thin or _is_blamed(gaps[row], pair, 2 * pair - beyond)):
                    yield _apart(price.moved_by(other.move), other, limits[row, pair])


def _is_blamed(gaps: Numbers, pair: int, beyond: int) -> bool:
    """Whether the pair's other month is as far from the month beyond it, in the same direction."""
    return 0 <= beyond < len(gaps) and abs(gaps[pair] + gaps[beyond]) < abs(gaps[pair]) / 2


def _apart(price: Price, other: Price, limit: float) -> Doubt:
    key, day = price.seen
    message = (
        f"{key} moved {np.expm1(price.move):+.2%} to {plain(price.value)} on {day}, while "
        f"{other.seen.key} moved {np.expm1(other.move):+.2%}. They are expected to keep within "
        f"{limit:.2%} of each other.{digits_hint(price, limit / 2)}"
    )
    return Doubt("month_out_of_line", (price,), message)


def _swapped(near: Price, far: Price) -> Doubt:
    message = (
        f"{near.seen.key} is {plain(near.value)} and {far.seen.key} is {plain(far.value)} on "
        f"{near.seen.day}, which reverses their spread of the day before. Are the months swapped?"
    )
    prices = near._replace(expected=far.value), far._replace(expected=near.value)
    return Doubt("swapped_months", prices, message, near.board.name)


def off_tick(board: Board) -> Iterator[Doubt]:
    """Only where the market's recent prices keep to the tick, since some vendors' never do."""
    if not board.market:
        return
    tick = board.market.tick_size
    off = _is_off(board.values, tick)
    strays, days = trailing(np.asarray(off.any(axis=1)), _TICK_HISTORY)
    suspect = off.any(axis=1) & (strays <= _STRAY_DAYS) & (days >= _FEWEST_DAYS)
    for row in np.flatnonzero(suspect).tolist():
        own = [p for p in board.prices(row) if off[row, p.column]]
        if prices := [_in_32nds(p, tick) for p in own if not board.expires(row, p.column)]:
            first = prices[0]
            message = (
                f"{first.seen.key} is {plain(first.value)} on {first.seen.day}, which is no "
                f"multiple of its tick of {plain(tick)}, as its earlier prices were."
            )
            if first.expected:
                message += f" Read as points and 32nds, it would be {plain(first.expected)}."
            yield Doubt("off_tick", tuple(prices), message, board.name * (len(prices) > 1))


def _is_off(values: Numbers, tick: float) -> Mask:
    return np.asarray(np.abs(values / tick - np.round(values / tick)) > _ROUNDED)


def _in_32nds(price: Price, tick: float) -> Price:
    """127.185 may be 127 and 18.5/32. A last digit of 2 or 7 stands for a quarter or three."""
    whole, part = divmod(price.value, 1)
    if (1 / tick) % 32 or part >= 0.32 or abs(part * 1e4 - round(part * 1e4)) > 1e-3:
        return price
    return price._replace(expected=whole + round(part * 100 / 32 / tick) * tick)
