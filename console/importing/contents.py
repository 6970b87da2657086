"""What was found in some files: their values, and the problems and notes that go with them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from console.importing.cells.sheets import Cells, address
from console.importing.files.source import Source
from console.importing.options import Saved
from console.importing.problems import Problem
from console.importing.values.typed_values import Values
from console.wording import shown

LISTED = 500


@dataclass
class Part:
    """The values of one kind in one table."""

    label: str
    source: Source
    kind: str
    values: Values
    refused: int = 0
    repeated: int = 0  # Values that the same import has already given.
    assumed_series: bool = False  # Named by a saved mapping that was for another file's name.
    for_day: date | None = None
    left_out: bool = False  # It has rows of options, spreads or products that are not known.


@dataclass
class Contents:
    parts: list[Part] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    mappings: dict[str, list[Saved]] = field(default_factory=dict)  # By shape, to be saved.
    samples: dict[str, Cells] = field(default_factory=dict)  # Each sheet's first rows.


def drop_repeats(parts: list[Part]) -> Iterator[Problem]:
    """Keeps the first of each key. A second that differs is refused, with both addresses."""
    every = Values.joined([part.values for part in parts])
    owners = np.repeat(np.arange(len(parts)), [len(part.values) for part in parts])
    absent, addresses = every.absent, every.addresses
    order = np.argsort(addresses * 2 + absent, kind="stable")
    again = np.diff(addresses[order], prepend=-1) == 0
    if not again.any():
        return
    firsts = order[np.maximum.accumulate(np.where(again, 0, np.arange(len(order))))][again]
    seconds = order[again]
    differ = (every.values[seconds] != every.values[firsts]) & ~absent[seconds]
    days = every[seconds[differ][:LISTED]].dates()
    for second, first, day in zip(seconds[differ], firsts[differ], days, strict=False):
        here, there = (address(every.rows[at], every.columns[at]) for at in (second, first))
        what = f"{every.keys[every.series[first]]} {day or ''}".strip()
        is_beside = owners[first] == owners[second] and every.rows[first] == every.rows[second]
        cure = "Choose one of the two with --column." if is_beside else "Keep one of the two."
        message = (
            f"{what} is {shown(every.values[second])} "
            f"here, but {shown(every.values[first])} in {parts[owners[first]].label}, {there}. "
            f"{cure}"
        )
        yield Problem(parts[owners[second]].label, here, message)
    kept = np.ones(len(every), dtype=bool)
    kept[seconds] = False
    for at, part in enumerate(parts):
        part.values = every[kept & (owners == at)]
        part.refused += int((owners[seconds[differ]] == at).sum())
        part.repeated = int((owners[seconds[~differ & ~absent[seconds]]] == at).sum())
