"""An index after one day's close: all that the next day builds on, apart from inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

from console.calculation.model.settings import ParameterError


class Holding(NamedTuple):
    contract: str
    weight: float  # As a share of the level.
    price: float
    cost: float  # Of trading one contract, in the units of its price.


Holdings = Mapping[str, dict[str, Holding]]  # By published series and market.


@dataclass(frozen=True)
class State:
    day: date
    items: Mapping[str, str]
    inherited: bool = False  # From the version before, rather than from a person.
    charged: bool = False  # Whether the trades out of the version before are paid for.
    holdings: Holdings = field(default_factory=dict)  # All there is, if a family cannot resume.

    @classmethod
    def of(cls, day: date, items: Mapping[str, object]) -> "State":
        return cls(day, {name: str(value) for name, value in items.items()})

    def text(self, name: str) -> str:
        if name not in self.items:
            raise ParameterError("opening state", f"{name} is missing. Add it.")
        return self.items[name]

    def decimal(self, name: str, *, signed: bool = False) -> Decimal:
        try:
            number = Decimal(self.text(name))
        except InvalidOperation:
            number = Decimal("NaN")
        if not number.is_finite() or abs(number) > 10**15 or not (signed or number > 0):
            wanted = "a number" if signed else "a number above zero"
            raise ParameterError("opening state", f"{name} is {self.text(name)!r}. Give {wanted}.")
        return number

    def number(self, name: str, *, signed: bool = False) -> float:
        return float(self.decimal(name, signed=signed))
