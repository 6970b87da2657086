"""FX fixings against each other: crosses that disagree, an old file, and swapped pairs."""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations

import numpy as np

from console.calculation.blocks.fx import routes
from console.calculation.blocks.quotes import Prices
from console.calculation.checks.history import doubt, lagged, rare, usual_size, where_read
from console.calculation.model.inputs import Inputs, Observation, SeriesKey, onsets
from console.calculation.model.results import Finding, Suspect
from console.calculation.model.settings import Checks
from console.wording import listed, plain

_DAYS_BACK = 10  # How old a file that is sent again can be.
_SETTLED_DAYS = 20
_SMALLEST_SWAP = 0.01
_SPOT = len("EURUSD")


def check_fixings(inputs: Inputs, reads: Sequence[Prices], checks: Checks) -> Iterator[Finding]:
    """The reads include the pairs of the routes that a conversion did not take."""
    fixings = [prices for prices in reads if prices.quotes.kind == "fx"]
    read = {prices.quotes.key(0, 0) for prices in fixings}
    keys = tuple(sorted(key for key in read if len(inputs[key].days)))

    def find() -> list[Finding]:
        table = _Fixings(inputs, keys)
        found = [*table.repeated(), *table.swapped()]
        explained = {finding.day for finding in found}
        return found + [f for f in table.crosses(checks) if f.day not in explained]

    if len(keys) > 1:
        yield from where_read(inputs.kept((check_fixings, keys, checks), find), fixings)


class _Fixings:
    """A row for each day, and a column for each pair."""

    def __init__(self, inputs: Inputs, keys: Sequence[SeriesKey]) -> None:
        self._keys = keys
        self._days = reduce(np.union1d, (inputs[key].days for key in keys))
        self._values = np.full((len(self._days), len(keys)), np.nan)
        for i, series in enumerate(inputs[key] for key in keys):
            self._values[self._days.searchsorted(series.days), i] = series.values
        self._logs = np.log(np.where(self._values > 0, self._values, np.nan))
        self._moves = self._logs - lagged(self._logs)

    def _suspect(self, t: int, i: int, expected: float | None = None) -> Suspect:
        return Suspect(Observation(self._keys[i], self._days[t].item()), expected)

    def repeated(self) -> Iterator[Finding]:
        """One pair often stands still for a day. All of them, or most of many, do not."""
        found: dict[int, Finding] = {}
        for back in range(1, _DAYS_BACK + 1):
            earlier = lagged(self._values, back)
            same = self._values == earlier
            number, known = same.sum(axis=1), np.isfinite(self._values + earlier).sum(axis=1)
            repeats = (number >= 2) & ((number == known) | ((number >= 3) & (2 * number > known)))
            for t in np.flatnonzero(rare(repeats, _SETTLED_DAYS)).tolist():
                pairs = np.flatnonzero(same[t]).tolist()
                message = (
                    f"The fixings of {listed(self._keys[i] for i in pairs)} on {self._days[t]} are "
                    f"those of {self._days[t - back]}. Was an old file sent again?"
                )
                suspects = [self._suspect(t, i) for i in pairs]
                name, values = self._keys[pairs[0]].name, self._values[t, pairs]
                if t - 1 not in found:
                    found.setdefault(t, doubt("repeated_fixings", name, message, values, suspects))
        yield from found.values()

    def swapped(self) -> Iterator[Finding]:
        large = np.abs(self._moves) > _SMALLEST_SWAP
        last: dict[tuple[int, int], int] = {}
        for t in np.flatnonzero(large.sum(axis=1) > 1).tolist():
            now, before = self._logs[t].tolist(), self._logs[t - 1].tolist()
            for i, j in combinations(np.flatnonzero(large[t]).tolist(), 2):
                left = max(abs(now[i] - before[j]), abs(now[j] - before[i]))
                moved = min(abs(now[i] - before[i]), abs(now[j] - before[j]))
                if left < min(moved / 4, 0.04) and last.get((i, j)) != t - 1:
                    last[i, j], (one, other) = t, self._values[t, [i, j]]
                    message = (
                        f"{self._keys[i]} is {plain(one)} and {self._keys[j]} is {plain(other)} on "
                        f"{self._days[t]}, each near the other's last fixing. Are they swapped?"
                    )
                    suspects = [self._suspect(t, i, other), self._suspect(t, j, one)]
                    yield doubt("swapped_fx", self._keys[i].name, message, (one, other), suspects)

    def _loops(self) -> Iterator[dict[int, int]]:
        """Pairs whose product is 1, each by its column and with its power."""
        columns = {key: i for i, key in enumerate(self._keys) if len(key.name) == _SPOT}
        known = set()
        for key, i in columns.items():
            for route in routes(key.name[:3], key.name[3:])[1:]:
                if all(leg.key in columns for leg in route):
                    loop = {i: 1} | {columns[leg.key]: 1 if leg.inverted else -1 for leg in route}
                    if frozenset(loop) not in known:
                        known.add(frozenset(loop))
                        yield loop

    def crosses(self, checks: Checks) -> Iterator[Finding]:
        for loop in self._loops():
            pairs, powers = list(loop), np.array(list(loop.values()))
            gaps = (self._logs[:, pairs] * powers).sum(axis=1)
            # Pairs that are fixed at different hours always disagree a little.
            usual = checks.move_sigmas * usual_size(np.clip(gaps, -0.01, 0.01), fewest=5)
            for t in onsets(np.abs(gaps) > np.fmax(usual, checks.fx_cross_bp / 1e4)).tolist():
                # The likeliest to be wrong is the pair that moved furthest the way of the gap.
                at = int(np.nan_to_num(self._moves[t, pairs] * powers * gaps[t]).argmax())
                i, values = pairs[at], self._values[t, pairs]
                implied = self._values[t, i] * np.exp(-gaps[t] * powers[at])
                others = " and ".join(self._keys[j].name for j in pairs if j != i)
                message = (
                    f"{self._keys[i]} is {plain(self._values[t, i])} on {self._days[t]}, but by "
                    f"{others} it would be {implied:.6g}. Which of them is wrong?"
                )
                suspects = [self._suspect(t, i, implied)]
                suspects += [self._suspect(t, j, self._values[t, j]) for j in pairs if j != i]
                yield doubt("fx_cross", self._keys[i].name, message, values, suspects)
