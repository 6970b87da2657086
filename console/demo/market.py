"""Synthetic market data: the same on every machine, and like no real market."""

import zlib
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from console.calculation.families.futures_strategy import carry
from console.calculation.families.futures_strategy.family import FuturesStrategy
from console.calculation.families.futures_strategy.parameters import StrategyParameters
from console.calculation.families.target_weight_basket.parameters import BasketParameters
from console.calculation.model.inputs import Decisions, Numbers
from console.market.calendars import CALENDARS, WEEKDAYS, Days, to_days
from console.market.contracts import Contract, Market
from console.market.exchange_days import library_calendar
from console.market.reference import Reference
from console.market.table import markets
from console.market.windows import PERIODS
from console.operations.in_force import indices

FIRST_DAY, CLEAN_DAY, BAD_DAY = date(1997, 1, 6), date(2026, 12, 17), date(2026, 12, 18)

_DAYS = WEEKDAYS.between(FIRST_DAY, BAD_DAY)
_CLASSES = {  # Volatility, and growth over the whole history.
    "EQ": (0.15, 2.0),
    "FI": (0.055, 0.35),
    "CO": (0.22, 1.0),
    "FX": (0.08, 0.0),
}
_LATE_STARTS = {"IK": date(2009, 9, 14), "OAT": date(2012, 4, 16), "NIY": date(2006, 6, 1)}
_CURRENCY_FUTURES = {
    "USD": "",
    "HKD": "",
    **{m.carry: m.root for m in markets().values() if m.asset_class == "FX"},
}
_BASKET_FROM, _VWAPS_FROM = date(2006, 7, 3), date(2015, 2, 20)


class Rows(NamedTuple):
    """One series in a canonical layout. `key` is the cells between its date and its values."""

    kind: str
    key: tuple[str, ...]
    days: Days
    values: tuple[Numbers, ...]


def _noise(name: str, size: int = len(_DAYS)) -> Numbers:
    # RandomState's stream is frozen; a Generator's may change with numpy.
    return np.asarray(np.random.RandomState(zlib.crc32(name.encode())).standard_normal(size))


def _wander(name: str, memory: int) -> Numbers:
    """Has a deviation of about 1, and forgets where it was within some `memory` days."""
    fading = np.exp(-np.arange(4 * memory) / memory)
    noise = _noise(name, len(_DAYS) + len(fading) - 1)
    return np.asarray(np.convolve(noise, fading, "valid") * np.sqrt(2 / memory))


@cache
def _spot(name: str, asset_class: str, usual: float, own_share: float = 0.6) -> Numbers:
    volatility, growth = _CLASSES[asset_class]
    shocks = np.sqrt(1 - own_share**2) * _noise(asset_class) + own_share * _noise(name)
    trend = 0.05 * _wander(f"{name} trend", 120) * own_share
    path = np.cumsum(
        (shocks * np.exp(0.25 * _wander(asset_class, 60)) + trend) * volatility / np.sqrt(260)
    )
    share = np.linspace(0, 1, len(path))
    return np.asarray(usual * np.exp(path - path[-1] * share + growth * (share - 0.5)))


def _of_market(root: str) -> Numbers:
    market = markets()[root]
    calm = 0.25 if root == "TU" else 1
    close = 0.25 if root in ("ES", "FMWO") else 0.6
    return np.asarray(market.usual_price * (_spot(root, market.asset_class, 1.0, close)) ** calm)


def _at(days: Days, values: Numbers) -> Numbers:
    return values[_DAYS.searchsorted(days)]


class Synthetic:
    def __init__(self) -> None:
        self._reference = Reference({name: library_calendar(name) for name in CALENDARS}, markets())
        five = indices.built_in("VPREX5").parameters
        assert isinstance(five, StrategyParameters)
        table = FuturesStrategy("VPREX5", five, self._reference, Decisions()).timetable(
            FIRST_DAY, BAD_DAY
        )
        self._five = five.universe(markets())
        exchanges = {(market.calendar, market.lagged) for market in self._five}
        dates = (table.price_dates(library_calendar(c), lagged=lag) for c, lag in exchanges)
        signal_days = np.unique(np.concatenate([own[table.rebalancings - 1] for own in dates]))
        # Carry is read once a month, so its inputs are made only for those days.
        self._signal_days = signal_days[signal_days >= np.datetime64(FIRST_DAY)]

    def rows(self) -> Iterator[Rows]:
        for market in markets().values():
            if market.root != "FMWO":
                yield from self._settlements(market)
        yield from self._vwaps("ES", _VWAPS_FROM, date(2023, 10, 17))
        yield from self._vwaps("FMWO", date(2023, 10, 17), BAD_DAY)
        yield from self._fx()
        yield from self._rates()
        yield from self._basket()
        for name in ("MXWIFBPE", "RICARDO_PARENT"):
            days = WEEKDAYS.between(_VWAPS_FROM, BAD_DAY)
            yield Rows(
                "closes", (name,), days, (_at(days, _spot(name, "EQ", 1500, 0.35)).round(3),)
            )

    def _contracts(
        self, market: Market, first: date, last: date
    ) -> Iterator[tuple[Contract, Days]]:
        """Each from shortly before it is rolled into, until it is rolled out of."""
        sessions, since = self._reference.exchange_days(market.root).between(first, last), first
        lead = timedelta(15 if len(market.cycle) == 12 else 21)
        for contract in market.contracts_from(first.year, first.month):
            if since > last:
                return
            anchor = self._reference.anchor("first_notice", contract)
            start, end = sessions.searchsorted(to_days([since, anchor + timedelta(1)]))
            yield contract, sessions[start:end]
            since = max(anchor - lead, first)

    def _settlements(self, market: Market) -> Iterator[Rows]:
        spot, slope = _of_market(market.root), 0.04 * _wander(f"{market.root} curve", 250)
        slope = slope if market.asset_class == "CO" else np.full(len(spot), 0.005)
        decimals = len(f"{market.tick_size:.10f}".rstrip("0").partition(".")[2])
        curve_days = self._signal_days[
            self._reference.exchange_days(market.root).are_open(self._signal_days)
        ]
        first = _LATE_STARTS.get(market.root, _BASKET_FROM if market.root == "TU" else FIRST_DAY)
        contracts = dict(self._contracts(market, first, BAD_DAY))
        last = max(contracts)
        for _, far in zip(
            range(14 * (market.asset_class == "CO")),
            market.contracts_from(last.year, last.month),
            strict=False,
        ):
            contracts.setdefault(far, to_days([]))
        for contract, days in contracts.items():
            expiry = np.datetime64(self._reference.last_trade(contract))
            if market.asset_class == "CO":
                ahead = (expiry - curve_days).astype(np.int64)
                # Metals' contracts lie up to four months apart, and carry needs one on each side.
                least, most = (340, 460) if len(market.cycle) == 12 else (265, 525)
                days = np.union1d(days, curve_days[(ahead > least) & (ahead < most)])
            years = (expiry - days).astype(np.float64) / 365
            prices = _at(days, spot) * np.exp(_at(days, slope) * years)
            ticks = np.round(prices / market.tick_size) * market.tick_size
            yield Rows("settlements", (str(contract),), days, (ticks.round(decimals),))

    def _vwaps(self, root: str, first: date, last: date) -> Iterator[Rows]:
        closes, market = np.log(_of_market(root)), markets()[root]
        steps = np.cumsum(
            _noise(f"{root} hours", len(closes) * PERIODS).reshape(-1, PERIODS), axis=1
        )
        share = np.arange(1, PERIODS + 1) / PERIODS
        opens = np.append(closes[0], closes[:-1])[:, None]
        path = opens + share * (closes[:, None] - opens) + 0.003 * (steps - share * steps[:, -1:])
        for contract, days in self._contracts(market, first, last):
            for period in range(PERIODS):
                trade = _at(days, np.exp(path[:, period]))
                spread = 0.5 if root == "FMWO" else np.nan
                sides = (trade.round(3), (trade - spread).round(3), (trade + spread).round(3))
                yield Rows("vwaps", (str(contract), str(period)), days, sides)

    def _fx(self) -> Iterator[Rows]:
        dollars = {
            name: _of_market(root) if root else np.ones(len(_DAYS))
            for name, root in _CURRENCY_FUTURES.items()
        }
        dollars["HKD"] = dollars["HKD"] / 7.8
        daily = {market.currency for market in self._five}
        for name, values in dollars.items():
            days = _DAYS if name in daily else self._signal_days
            if name != "EUR":
                yield Rows(
                    "fx", (f"EUR{name}",), days, (_at(days, dollars["EUR"] / values).round(5),)
                )
            if _CURRENCY_FUTURES[name]:
                forward = values * (1 + 0.004 * _wander(f"{name} forward", 400))
                yield Rows(
                    "fx",
                    (f"{name}USD3M",),
                    self._signal_days,
                    (_at(self._signal_days, forward).round(8),),
                )

    def _rates(self) -> Iterator[Rows]:
        def rate(name: str, days: Days) -> Rows:
            level = {"10Y": 3.6, "_5Y": 3.0, "12M": 2.4}.get(name[-3:], 2.0)
            values = level + 0.45 * _wander(name, 700)
            return Rows("rates", (name,), days, (_at(days, values).round(3),))

        wanted = (s for m in self._five if m.carry for s in carry.subjects(m) if s.kind == "rates")
        yield from (rate(subject.name, self._signal_days) for subject in dict.fromkeys(wanted))
        for name, first, last in (
            ("USDLIBOR3M", _BASKET_FROM, date(2021, 6, 30)),
            ("SOFR", date(2020, 12, 1), BAD_DAY),
            ("EONIA", _VWAPS_FROM, date(2019, 12, 31)),
            ("ESTR", date(2019, 10, 1), BAD_DAY),
        ):
            yield rate(name, WEEKDAYS.between(first, last))

    def _basket(self) -> Iterator[Rows]:
        basket = indices.built_in("SOLSTAE").parameters
        assert isinstance(basket, BasketParameters)
        days = library_calendar("XNYS").between(_BASKET_FROM, BAD_DAY)
        for name in basket.components:
            weights = 0.06 + 0.08 * _wander(f"{name} weight", 90)
            yield Rows("weights", ("SOLSTAE", name), days, (_at(days, weights).round(4),))
        for name in basket.etfs:
            closes = _at(days, _spot(name, "CO" if name == "GLD" else "EQ", 60))
            yield Rows("closes", (name,), days, (closes.round(2),))
            if name != "GLD":
                yield Rows(
                    "corporate_actions",
                    (name, "dividend"),
                    days[40::63],
                    ((closes[40::63] / 200).round(3),),
                )
