"""The parameters of intraday risk control."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from console.calculation.blocks.funding import Funding
from console.calculation.model.settings import (
    CalendarName,
    Currency,
    Fraction,
    Instrument,
    Parameters,
    Volatility,
)

# TOML has no null, so "none" switches a parameter off.
_NoneByName = BeforeValidator(lambda value: None if value == "none" else value)


class IntradayParameters(Parameters):
    parent: Instrument
    currency: Currency
    calendars: tuple[CalendarName, ...] = Field(min_length=1)
    short_sessions: Literal["included", "excluded"] = "included"

    market: Literal["ES", "FMWO"]
    earlier_market: Literal["ES", "FMWO"]
    switch_date: date  # The first day of `market`, and the last of the earlier cost.
    roll_interval: int = Field(ge=1, le=30)
    roll_day_contract: Literal["outgoing", "incoming"] = "outgoing"
    transaction_cost: Fraction
    earlier_transaction_cost: Fraction

    volatility_target: Volatility
    decays: tuple[Annotated[float, Field(gt=0, lt=1)], ...] = Field(min_length=1, max_length=4)
    observations_a_year: int = Field(ge=1)
    days_a_year: int = Field(ge=1, le=366)
    start_intraday_volatility: Volatility
    start_index_volatility: Volatility
    start_futures_volatility: Volatility
    exposure_cap: Annotated[Annotated[float, Field(gt=0, le=100)] | None, _NoneByName]
    threshold: Fraction
    threshold_test: Literal["at_least", "more_than"]
    threshold_basis: Literal["points", "relative"] = "points"

    fx_ratio: Literal["current_over_previous", "previous_over_current"]
    excess_return: bool
    funding: Funding

    tranches: int = Field(ge=1, le=60)
    tranche_cap: float = Field(gt=0, le=100)
    tranche_resets: Literal["staggered", "before_month_end"]
