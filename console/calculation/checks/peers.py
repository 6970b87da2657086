"""Each market's move against those that it usually follows, as learnt from the year before."""

from collections.abc import Iterator, Sequence

import numpy as np

from console.calculation.checks.board import (
    REPEATED,
    Board,
    Doubt,
    Price,
    digits_hint,
    robust_deviation,
)
from console.calculation.model.inputs import Numbers
from console.calculation.model.settings import Checks
from console.wording import listed, plain

_RECENT_DAYS, _FEWEST_DAYS = 40, 20
_MONTH, _YEAR = 21, 12  # The relations are learnt anew every 21 days, from 12 such months.
_LARGEST = 4  # In deviations. A wilder move teaches no more than this one.
_SHRINKING = 0.03  # Keeps near twins from getting huge opposite weights.
_FITS = 1.5  # Deviations, within which a price with exchanged digits explains the gap.
_CONFIRMED = 2  # The limit is this much wider where a market's other months moved alike.
_DIGITS, _STILL = 0.65, 0.55  # And this much narrower for what looks like a known mistake.


class Peers:
    """A row for each day on which any of the markets has a price, and a column for each."""

    def __init__(self, boards: Sequence[Board]) -> None:
        self.boards = boards
        self.slots = np.unique(np.concatenate([board.slots for board in boards]))
        self.moves = np.full((len(self.slots), len(boards)), np.nan)
        for column, board in enumerate(boards):
            rows = self.slots.searchsorted(board.slots)
            since_yesterday = np.diff(rows, prepend=-2) == 1
            self.moves[rows, column] = np.where(since_yesterday, board.leading(board.moves), np.nan)
        self.daily = robust_deviation(np.clip(self.moves, -0.1, 0.1), _RECENT_DAYS, _FEWEST_DAYS)
        self.daily[self.daily == 0] = np.nan
        scaled = self.moves / self.daily
        known = np.isfinite(scaled)
        months = _by_month(np.where(known, scaled, 0))
        self.weights = _weights(np.clip(months, -_LARGEST, _LARGEST))
        implied = (months @ self.weights).reshape(-1, len(boards))[: len(scaled)]
        unheard = (_by_month(1.0 - known) @ self.weights**2).reshape(-1, len(boards))[: len(scaled)]
        self.expected = implied * self.daily
        gaps = scaled - implied
        usual = robust_deviation(np.clip(gaps, -_LARGEST, _LARGEST), 3 * _RECENT_DAYS, _FEWEST_DAYS)
        # On a wild day for the others, everything strays further.
        squares = np.where(known, np.minimum(scaled**2, _LARGEST**2), 0)
        others = np.maximum(known.sum(axis=1, keepdims=True) - 1, 1)
        wild = np.maximum((1 + (squares.sum(axis=1, keepdims=True) - squares) / others) / 2, 1)
        self.deviation = np.sqrt((usual**2 + unheard) * wild) * self.daily
        self.scores = np.nan_to_num(
            (self.moves - self.expected) / self.deviation, posinf=0, neginf=0
        )

    def price(self, row: int, column: int) -> Price:
        board = self.boards[column]
        own = int(board.slots.searchsorted(self.slots[row]))
        return Price(board, own, int(board.lead[own]))

    def scores_of(self, board: Board) -> Numbers:
        """For each of its rows, how many deviations its move is from the expected one."""
        return np.asarray(
            self.scores[self.slots.searchsorted(board.slots), self.boards.index(board)]
        )

    def _followed(self, row: int, column: int) -> list[str]:
        weights = np.abs(self.weights[row // _MONTH, :, column]) * np.isfinite(self.moves[row])
        closest = np.argsort(-weights)[:2]
        return [self.boards[at].name for at in closest if weights[at] > max(weights.max() / 2, 0.1)]

    def out_of_line(self, checks: Checks) -> Iterator[Doubt]:
        """At most one market a day, since a wrong price also puts its followers out of line."""
        sizes = np.abs(self.scores)
        worst, limit = sizes.argmax(axis=1), checks.peer_sigmas
        rows = np.arange(len(worst))
        narrowest = np.where(self.moves[rows, worst] == 0, _STILL, _DIGITS) * limit
        for row in np.flatnonzero(sizes[rows, worst] > narrowest).tolist():
            column = int(worst[row])
            score, before = self.scores[row, column], self.scores[row - 1, column]
            if abs(before) > _STILL * limit and abs(score + before) < abs(score) / 2:
                continue  # The way back from yesterday's.
            expected, deviation = self.expected[row, column], self.deviation[row, column]
            lead = self.price(row, column).moved_by(expected)
            board, gap = lead.board, abs(lead.move - expected)
            alike = [p for p in board.prices(lead.row) if abs(p.move - lead.move) < gap / 2]
            followed = self._followed(row, column)
            still = all(p.move == 0 for p in alike)
            if len(alike) > 1:
                doubted = followed and (still or abs(score) > _CONFIRMED * limit)
            else:
                doubted = still or abs(score) > limit or lead.unswapped(_FITS * deviation)
            if not doubted:
                continue
            by = (
                f"By {listed(followed)}, which it usually follows,"
                if followed
                else "By its history,"
            )
            message = (
                f"{lead.seen.key} moved {np.expm1(lead.move):+.2%} to {plain(lead.value)} on "
                f"{lead.seen.day}. {by} {np.expm1(expected):+.2%} was expected, give or take "
                f"{deviation:.2%}."
            )
            rule = REPEATED if still else "peer_out_of_line"
            message += " Was it updated?" if still else digits_hint(lead, _FITS * deviation)
            prices = tuple(price.moved_by(expected) for price in alike)
            yield Doubt(rule, prices, message, board.name * (len(prices) > 1))

    def swapped(self) -> Iterator[Doubt]:
        """Two markets that each jumped to where the other was."""
        jumped = np.abs(self.moves) > 2.5 * self.daily
        levels = np.full(self.moves.shape, np.nan)
        for column, board in enumerate(self.boards):
            levels[self.slots.searchsorted(board.slots), column] = board.leading(board.values)
        rows, columns = np.nonzero(jumped)
        now, moves = np.log(levels[jumped]), self.moves[jumped]
        near = np.minimum(_LARGEST * self.daily[jumped], np.abs(moves) / 2)
        for apart in range(1, int(jumped.sum(axis=1).max())):
            a = np.flatnonzero(rows[apart:] == rows[:-apart])
            b = a + apart
            # Each one's move had it been given the other's price.
            fits = np.abs(now[b] - now[a] + moves[a]) < near[a]
            fits &= np.abs(now[a] - now[b] + moves[b]) < near[b]
            for one, other in zip(a[fits].tolist(), b[fits].tolist(), strict=True):
                yield _swapped(
                    *(self.price(int(rows[at]), int(columns[at])) for at in (one, other))
                )


def _swapped(one: Price, other: Price) -> Doubt:
    message = (
        f"{one.seen.key} is {plain(one.value)} and {other.seen.key} is {plain(other.value)} on "
        f"{one.seen.day}. Each is near the other's last price. Are they swapped?"
    )
    prices = [one._replace(expected=other.value), other._replace(expected=one.value)]
    for lead in (one, other):
        months = (p for p in lead.board.prices(lead.row) if p.column != lead.column)
        prices += [p for p in months if abs(p.move - lead.move) < abs(lead.move) / 2]
    return Doubt(
        "swapped_prices", tuple(prices), message, f"{one.board.name} and {other.board.name}"
    )


def _by_month(table: Numbers) -> Numbers:
    filled = np.pad(table, ((0, -len(table) % _MONTH), (0, 0)))
    return filled.reshape(-1, _MONTH, table.shape[1])


def _weights(months: Numbers) -> Numbers:
    """For each month, column j regresses market j on all the others, over the months before."""
    size = months.shape[2]
    sums = np.zeros((len(months) + _YEAR + 1, size, size))
    np.cumsum(months.transpose(0, 2, 1) @ months, axis=0, out=sums[_YEAR + 1 :])
    products = sums[_YEAR:-1] - sums[: len(months)]
    diagonal = np.arange(size)
    products[:, diagonal, diagonal] *= 1 + _SHRINKING
    products[:, diagonal, diagonal] += size  # So that a short history teaches little.
    precision = np.linalg.inv(products)
    return np.asarray(np.eye(size) - precision / precision[:, diagonal, diagonal][:, None, :])
