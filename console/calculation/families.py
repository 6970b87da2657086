"""The register of families. Adding one is a new module and a line here."""

from typing import Any

from console.calculation.family import Family
from console.calculation.futures_strategy.family import FuturesStrategy
from console.calculation.intraday.family import IntradayRiskControl
from console.calculation.rolling_future import RollingFuture
from console.calculation.target_weight.family import TargetWeightBasket

FAMILIES: dict[str, type[Family[Any]]] = {
    "rolling_future": RollingFuture,
    "target_weight_basket": TargetWeightBasket,
    "intraday_risk_control": IntradayRiskControl,
    "futures_strategy": FuturesStrategy,
}
