"""The parameters of a rolling future."""

from typing import Literal

from console.calculation.model.settings import CalendarName, Parameters, setting


class RollingFutureParameters(Parameters):
    market: str = setting("Market", "The root of a market in the market table, such as VG.")
    roll_calendars: tuple[CalendarName, ...] = setting(
        "Roll calendars",
        "Further calendars that must be open for a day to count to the roll.",
        default=(),
    )
    roll_anchor: Literal["expiry", "first_notice"] = setting(
        "Roll anchor", "The date from which the roll is counted back.", default="expiry"
    )
    roll_interval: int = setting(
        "Roll interval", "The time from the roll date to its anchor.", "business days", ge=1, le=60
    )
    chain: Literal["rounded", "unrounded"] = setting(
        "Level carried forward",
        "Whether the next day builds on the rounded or the unrounded level.",
        default="rounded",
    )
