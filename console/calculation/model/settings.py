"""The validated settings that all indices share."""

from collections.abc import Mapping
from datetime import date, time
from typing import Annotated, Literal, get_args
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from console.market.calendars import CALENDARS
from console.market.contracts import Market
from console.wording import suggestion


class ParameterError(ValueError):
    """A parameter that makes no sense beside the others, the markets or the calendars."""

    def __init__(self, name: str, problem: str) -> None:
        super().__init__(f"{name}: {problem}")


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True
    )


def _known_calendar(name: str) -> str:
    if name not in CALENDARS:
        raise ValueError(f"is no known calendar. {suggestion(name, CALENDARS)}")
    return name


def known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError("is no time zone. Use a name such as Europe/London or UTC") from None
    return name


def _no_repeats(names: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(names)) < len(names):
        raise ValueError("has a name twice. Give each once")
    return names


CalendarName = Annotated[str, AfterValidator(_known_calendar)]
Currency = Annotated[str, Field(pattern="^[A-Z]{3}$")]
Instrument = Annotated[str, Field(min_length=1, max_length=80), AfterValidator(str.upper)]
Names = Annotated[tuple[Instrument, ...], AfterValidator(_no_repeats)]
Fraction = Annotated[float, Field(ge=0, lt=1)]
Volatility = Annotated[float, Field(gt=0, le=2)]
Percent = Annotated[float, Field(gt=0, le=100)]
ComparedKind = Literal[
    "settlements", "closes", "corporate_actions", "fx", "rates", "weights", "vwaps"
]
COMPARED_KINDS: tuple[str, ...] = get_args(ComparedKind)  # The numbers that a level can read.


def known_market(markets: Mapping[str, Market], root: str, parameter: str) -> Market:
    if root not in markets:
        raise ParameterError(parameter, f"{root!r} is no known root. {suggestion(root, markets)}")
    return markets[root]


class Parameters(Settings):
    start_date: date = Field(ge=date(1991, 1, 1), le=date(2047, 12, 31))
    start_level: float = Field(gt=0, le=1e9)
    decimals: int = Field(ge=0, le=10)
    missing_price: Literal["block", "carry"] = "block"

    @property
    def carries(self) -> bool:
        return self.missing_price == "carry"

    def back_test_switches(self) -> list[str]:
        """The settings that are for back-tests alone, and so bar a sign-off."""
        return ["missing_price = carry"] if self.carries else []


class Checks(Settings):
    """Our defaults: no rulebook gives thresholds."""

    large_move_pct: Percent = 9.0
    fx_move_pct: Percent = 4.0
    rate_move_points: Percent = 0.75
    move_sigmas: float = Field(default=6.0, ge=1, le=1000)
    smallest_move_pct: Percent = 1.0  # However calm the series, a smaller move raises nothing.
    new_series_move_pct: Percent = 5.0  # Until a series has a volatility of its own.
    level_move_pct: Percent = 5.0
    repeat_chance_pct: float = Field(default=1.0, ge=0, le=100)
    month_sigmas: float = Field(default=8.0, ge=1, le=1000)
    peer_sigmas: float = Field(default=5.0, ge=1, le=1000)
    stale_days: int = Field(default=5, ge=2, le=1000)
    largest_weight: float = Field(default=2.0, gt=0)
    largest_gross_weight: float = Field(default=5.0, gt=0)
    weight_sigmas: float = Field(default=5.0, ge=1, le=1000)
    smallest_weight_change: float = Field(default=0.005, gt=0)  # A smaller one raises nothing.
    largest_dividend_pct: Percent = 5.0  # Of the last close.
    dividend_factor: float = Field(default=1.6, gt=1)
    dividend_late_days: int = Field(default=9, ge=0, le=10_000)
    quote_gap_bp: float = Field(default=5.0, ge=0)
    vwap_spread_bp: float = Field(default=20.0, ge=0)
    vwap_sigmas: float = Field(default=3.5, ge=1, le=1000)
    fx_cross_bp: float = Field(default=10.0, ge=0)
    largest_exposure: float = Field(default=5.0, gt=0)
    parent_gap_pct: Percent = 4.0
    price_scale_factor: float = Field(default=15.0, gt=1)
    reference_bp: float = Field(default=1.0, ge=0)
    second_source_price_bp: float = Field(default=0.1, ge=0)
    second_source_fx_bp: float = Field(default=0.2, ge=0)
    second_source_rate_points: float = Field(default=0.001, ge=0)
    second_source_weight: float = Field(default=0.00005, ge=0)


class Policy(Settings):
    """When levels are due, and when an error calls for a restatement. Our defaults."""

    deadline: time = time(9)
    deadline_days: int = Field(default=1, ge=0, le=10)  # Calculation days after the level's own.
    time_zone: Annotated[str, AfterValidator(known_zone)] = "Europe/Berlin"
    materiality_bp: float = Field(default=1.0, ge=0)
    correction_window_days: int = Field(default=30, ge=0)
    second_source_pct: float = Field(default=0.0, ge=0, le=100)  # Of the inputs of each day.
    second_source_kinds: tuple[ComparedKind, ...] = ()  # Each input of these needs one.
    required_files: tuple[ComparedKind, ...] = ()
