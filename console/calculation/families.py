"""The register of families. Adding one is a new module and a line here."""

from typing import Any

from console.calculation.family import Family
from console.calculation.rolling_future import RollingFuture

FAMILIES: dict[str, type[Family[Any]]] = {
    "rolling_future": RollingFuture,
}
