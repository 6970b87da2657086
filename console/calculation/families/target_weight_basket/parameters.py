"""The basket's parameters."""

from typing import Literal, Self

from pydantic import Field, model_validator

from console.calculation.blocks.funding import Funding
from console.calculation.model.settings import (
    CalendarName,
    Currency,
    Fraction,
    Instrument,
    Names,
    Parameters,
    Settings,
)


class Roll(Settings):
    """A row of Appendix 2, Table 2. A market without a first notice day rolls on its expiry."""

    anchor: Literal["by_market", "expiry", "first_notice"] = "by_market"
    offset: int = Field(default=-6, ge=-15, le=-1)
    days: int = Field(default=5, ge=1, le=15)

    @model_validator(mode="after")
    def _ends_by_the_anchor(self) -> Self:
        if self.days > 1 - self.offset:
            raise ValueError("would end after its anchor. Lower days, or lower offset")
        return self


class BasketParameters(Parameters):
    futures: Names
    etfs: Names
    weights_of: Instrument | None = None  # Another index's weights; by default its own.
    currency: Currency
    calendars: tuple[CalendarName, ...] = Field(min_length=1)
    etf_calendar: CalendarName
    roll: Roll
    rolls: dict[str, Roll] = Field(default_factory=dict)  # For the markets that roll otherwise.
    funding: Funding
    adjusted_return_factor: Fraction
    transaction_cost: Fraction
    futures_replication_cost: Fraction
    etf_replication_cost: Fraction
    short_sessions: Literal["stale", "live"] = "stale"
    chain: Literal["unrounded", "rounded"] = "unrounded"
    cross_rate: Literal["each_leg", "whole"] = "each_leg"

    @property
    def components(self) -> tuple[str, ...]:
        return self.futures + self.etfs

    @model_validator(mode="after")
    def _has_components(self) -> Self:
        if not self.components or set(self.futures) & set(self.etfs):
            raise ValueError("futures and etfs: name at least one component, and each once")
        if strangers := sorted(self.rolls.keys() - set(self.futures)):
            raise ValueError(f"rolls: {strangers[0]} is not among the futures. Remove it")
        return self
