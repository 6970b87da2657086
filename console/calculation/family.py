"""What every family of indices provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from datetime import date
from typing import Annotated, ClassVar, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from console.calculation.inputs import Inputs, SeriesKey, Sources
from console.calculation.results import Calculation
from console.calculation.rounding import exact, half_up
from console.market.calendars import CALENDARS, Calendar
from console.market.contracts import Market
from console.market.reference import Reference
from console.wording import suggestion


class ParameterError(ValueError):
    """A parameter that makes no sense beside the others, the markets or the calendars."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)


def _known_calendar(name: str) -> str:
    if name not in CALENDARS:
        raise ValueError(f"is no known calendar. {suggestion(name, CALENDARS)}")
    return name


CalendarName = Annotated[str, AfterValidator(_known_calendar)]


def known_market(markets: Mapping[str, Market], root: str, parameter: str) -> Market:
    if root not in markets:
        raise ParameterError(parameter, f"{root!r} is no known root. {suggestion(root, markets)}")
    return markets[root]


class Parameters(Settings):
    start_date: date = Field(ge=date(1991, 1, 1), le=date(2047, 12, 31))
    start_level: float = Field(gt=0, le=1e9)
    decimals: int = Field(ge=0, le=10)
    missing_price: Literal["block", "carry"] = "block"

    def back_test_switches(self) -> list[str]:
        """The settings that are for back-tests alone, and so bar a sign-off."""
        return ["missing_price = carry"] if self.missing_price == "carry" else []


P = TypeVar("P", bound=Parameters)


class Family(ABC, Generic[P]):
    """A rulebook's formulas, bound to one index's parameters and one set of calendars."""

    parameters_type: ClassVar[type[Parameters]]

    def __init__(self, index: str, parameters: P, reference: Reference) -> None:
        self.index = index
        self.parameters = parameters
        self.reference = reference
        self.calendar = self.calculation_days()
        start = parameters.start_date
        if not self.calendar.is_open(start):
            raise ParameterError(
                "start_date",
                f"{start} is no calculation day of {self.calendar.name}. "
                f"The next one is {self.calendar.after(start)}.",
            )
        if not half_up(exact(parameters.start_level), parameters.decimals):
            raise ParameterError("start_level", "rounds to zero. Raise it, or raise decimals.")

    @classmethod
    @abstractmethod
    def sources(cls, index: str, parameters: P, markets: Mapping[str, Market]) -> Sources:
        """All that the index can ever read."""

    @abstractmethod
    def calculation_days(self) -> Calendar:
        """The days on which a level is scheduled."""

    @abstractmethod
    def needs(self, day: date) -> list[SeriesKey]:
        """The inputs that must arrive, dated on this calculation day."""

    @abstractmethod
    def calculate(self, inputs: Inputs, to: date) -> Calculation:
        """The levels from the start date to `to`, or to the day before a blocking finding."""
