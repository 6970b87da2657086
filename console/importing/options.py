"""What a person, and the workspace, can tell the importer about a file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from console.market.contracts import Contract

LastTrade = Callable[[Contract], date]


@dataclass(frozen=True)
class Options:
    kind: str = ""
    series: str = ""
    column: str = ""
    sheet: str = ""
    date_order: str = ""  # dmy, mdy or ymd
    date_system: str = ""  # 1900 or 1904
    decimal: str = ""  # point or comma
    timezone: str = ""
    header_row: int = 0
    roles: Mapping[str, str] = field(default_factory=dict)  # A header or a letter, by role.
    allow_future: bool = False


NO_OPTIONS = Options()


class Saved(NamedTuple):
    """The answers that were given for an earlier file of the same shape."""

    options: Options
    file_pattern: str


@dataclass(frozen=True)
class Context:
    """What the workspace knows that helps to read a file."""

    today: date
    last_trade: LastTrade
    kinds: Mapping[str, str] = field(default_factory=dict)  # Of the names that are in use.
    saved: Callable[[str], list[Saved]] = lambda _shape: []
