"""What a calculation gives back: levels, findings, and the means to explain each day."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from console.calculation.inputs import Numbers, Series, SeriesKey
from console.market.calendars import Days

Levels = dict[date, Decimal]


@dataclass(frozen=True, order=True)
class Finding:
    """Something for a person to look at. It becomes an alert, and never changes a number."""

    day: date
    rule: str
    series: str
    message: str
    # What was seen. An acknowledgement holds for as long as these stay the same.
    numbers: tuple[str, ...] = ()
    blocking: bool = False


class Observation(NamedTuple):
    key: SeriesKey
    day: date


@dataclass(frozen=True)
class Step:
    """One line of an explanation: a formula with its numbers, or an input."""

    label: str
    value: str
    formula: str = ""
    section: str = ""
    steps: tuple["Step", ...] = ()
    observation: Observation | None = None
    source: str = ""  # The file and row of the observation. The workspace fills it in.


@dataclass(frozen=True)
class Moves:
    """The values of a series that were used, each beside the comparable one before it."""

    series: str
    days: Days
    values: Numbers
    previous_days: Days
    previous: Numbers


class Event(NamedTuple):
    day: date
    text: str


@dataclass(frozen=True)
class Calculation:
    levels: Levels  # At the published precision, in date order.
    findings: Sequence[Finding]
    moves: Sequence[Moves]
    nodes: Mapping[str, Series]  # The intermediate quantities that the rulebook names.
    events: Sequence[Event]
    explain: Callable[[date], Step]  # For any day that has a level.
    sub_indices: Mapping[str, Levels] = field(default_factory=dict)  # Published with the index.
