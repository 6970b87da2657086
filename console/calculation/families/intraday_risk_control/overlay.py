"""Volatilities, beta, exposure and the futures overlay: sections 2.3 to 2.5."""

from collections.abc import Iterator

import numpy as np

from console.calculation.blocks.volatility import ewma, log_returns
from console.calculation.families.intraday_risk_control.futures import FuturesPrices
from console.calculation.families.intraday_risk_control.parameters import IntradayParameters
from console.calculation.model.inputs import Numbers, earlier
from console.calculation.model.state import State
from console.market.windows import PERIODS

LAST = PERIODS - 1
THRESHOLD_DECIMALS = 12  # A change of exactly the threshold must not be decided by binary error.


class Overlay:
    """Starts at the base date's period 0, or from an opening state at its day's period 6."""

    def __init__(
        self,
        p: IntradayParameters,
        prices: FuturesPrices,
        parent: Numbers,
        cost: Numbers,
        opening: State | None,
    ) -> None:
        self._p, self._opening, self.first = p, opening, LAST if opening else 0
        self.now, self.before = prices.now.values, prices.before.values
        self.cost = np.repeat(cost, PERIODS)
        self.futures_ratio = self.now[LAST::PERIODS] / self.before[::PERIODS]

        self.thetas = {  # 2.4 and 2.5
            "intraday": self._thetas(
                "intraday", np.log(self.now / self.before), self.first, p.observations_a_year
            ),
            "index": self._thetas("index", log_returns(parent), 0, p.days_a_year),
            "futures": self._thetas("futures", np.log(self.futures_ratio), 0, p.days_a_year),
        }
        self.volatility = {name: thetas.max(axis=0) for name, thetas in self.thetas.items()}
        self.beta = self.volatility["index"] / self.volatility["futures"]
        beta = np.repeat(earlier(self.beta), PERIODS)
        self.index_exposure = p.volatility_target / (beta * self.volatility["intraday"])
        self.target = (self.index_exposure - 1) * beta
        capped = (np.minimum(self.index_exposure, p.exposure_cap or np.inf) - 1) * beta
        self.exposure = self._padded(self._exposures(capped))
        self.level = self._padded(self._levels(prices.sizing.values))
        self.units = self.exposure * self.level / prices.sizing.values

    def _thetas(self, name: str, returns: Numbers, first: int, per_year: int) -> Numbers:
        thetas = np.full((len(self._p.decays), len(returns)), np.nan)
        for i, decay in enumerate(self._p.decays):
            start = getattr(self._p, f"start_{name}_volatility")
            if self._opening:
                start = self._opening.number(f"{name}_volatility.{i + 1}")
            thetas[i, first:] = ewma(start, returns[first + 1 :], decay, per_year)
        return thetas

    def _opened(self, name: str, start: float) -> tuple[float, float]:
        """At the observation before the first, and at the first."""
        if self._opening is None:
            return start, start
        signed = name == "exposure"
        fifth, sixth = (
            self._opening.number(f"{name}.{s}", signed=signed) for s in (LAST - 1, LAST)
        )
        return fifth, sixth

    def _padded(self, values: Iterator[float]) -> Numbers:
        return np.append(np.full(self.first, np.nan), np.fromiter(values, np.float64))[1:]

    def _exposures(self, capped: Numbers) -> Iterator[float]:
        """2.4: the threshold is tested on the uncapped target, and the cap applies after it."""
        half = 0.5 * 10**-THRESHOLD_DECIMALS
        margin = half if self._p.threshold_test == "more_than" else -half
        threshold, relative = self._p.threshold, self._p.threshold_basis == "relative"
        before, held = self._opened("exposure", float(self.target[0]))
        yield from (before, held)
        rest = slice(self.first + 1, None)
        for target, taken in zip(self.target[rest].tolist(), capped[rest].tolist(), strict=True):
            limit = (threshold * abs(held) if relative else threshold) + margin
            if not abs(held - target) <= limit:  # Written so that NaN passes on.
                held = taken
            yield held

    def _levels(self, sizing: Numbers) -> Iterator[float]:
        """2.3, with FutUnit(k−2) written out as FutExpo(k−2) × FO(k−2) / VP(k−2)."""
        per_level = earlier(earlier(self.exposure / sizing)) * (self.now - self.before)
        traded = np.abs(earlier(earlier(self.exposure)) - earlier(self.exposure)) * self.cost
        older, last = self._opened("overlay", 100.0)
        yield from (older, last)
        rest = slice(self.first + 1, None)
        for gain, cost in zip(per_level[rest].tolist(), traded[rest].tolist(), strict=True):
            older, last = last, last + older * gain - last * cost
            yield last

    def state(self, t: int) -> dict[str, float]:
        k = t * PERIODS + LAST
        items = {
            f"{name}_volatility.{i + 1}": theta
            for name, thetas in self.thetas.items()
            for i, theta in enumerate(thetas[:, k if name == "intraday" else t])
        }
        for name, values in (("exposure", self.exposure), ("overlay", self.level)):
            items |= {f"{name}.{LAST - 1}": values[k - 1], f"{name}.{LAST}": values[k]}
        return items
