"""The parameters of a rolling future."""

from typing import Literal

from pydantic import Field

from console.calculation.model.settings import CalendarName, Parameters


class RollingFutureParameters(Parameters):
    market: str
    roll_calendars: tuple[CalendarName, ...] = ()
    roll_anchor: Literal["expiry", "first_notice"] = "expiry"
    roll_interval: int = Field(ge=1, le=60)
    chain: Literal["rounded", "unrounded"] = "rounded"
