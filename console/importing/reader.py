"""Reading files from end to end."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from console.importing.layouts import LAYOUTS, layout_of
from console.importing.options import Options, Problem, UnreadableError
from console.importing.sheets import Sheet, read_sheets
from console.importing.source import Source
from console.importing.tables import address, expected_headers, find_table
from console.importing.values import LastTrade, ValueReader
from console.wording import shown, suggestion

KEY = ["name", "field", "day"]


@dataclass
class Part:
    """One table of one file."""

    label: str
    source: Source
    kind: str
    values: pd.DataFrame  # name, field, day, value, row, column
    refused: int
    repeated: int = 0  # Values that the same import has already given.


@dataclass
class Reading:
    parts: list[Part] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def read_files(paths: Sequence[Path], options: Options, last_trade: LastTrade) -> Reading:
    reading = Reading()
    for path in paths:
        try:
            _read(Source.of(path), options, last_trade, reading)
        except UnreadableError as error:
            reading.problems.append(Problem(path.name, "", str(error)))
    for kind in {part.kind for part in reading.parts}:
        reading.problems += _drop_repeats([part for part in reading.parts if part.kind == kind])
    return reading


def _chosen(sheets: list[Sheet], name: str) -> list[Sheet]:
    if not name or not sheets[0].name:
        return sheets
    if chosen := [sheet for sheet in sheets if sheet.name.lower() == name.lower()]:
        return chosen
    raise UnreadableError(f"has no sheet {name!r}. {suggestion(name, (s.name for s in sheets))}")


def _read(source: Source, options: Options, last_trade: LastTrade, reading: Reading) -> None:
    layouts = [layout_of(options.kind)] if options.kind else list(LAYOUTS.values())
    found = False
    for sheet in _chosen(read_sheets(source), options.sheet):
        label = f"{source.name} [{sheet.name}]" if sheet.name else source.name
        table = find_table(sheet, label, layouts)
        if table is None:
            if sheet.name and any(map(any, sheet.rows)):
                reading.notes.append(f"{label} has no known header and is left out.")
            continue
        found = True
        reader = ValueReader(table, label, sheet.separator, options, last_trade)
        values = reader.read()
        reading.parts.append(Part(label, source, table.layout.kind, values, reader.refused_rows))
        reading.problems += reader.problems
    if not found:
        raise UnreadableError(f"has no known header. {expected_headers(layouts)}")


def _drop_repeats(parts: list[Part]) -> list[Problem]:
    """Keeps the first of each key. A second that differs is refused, with both addresses."""
    values = pd.concat(
        [part.values.assign(part=at) for at, part in enumerate(parts)], ignore_index=True
    )
    again = values.duplicated(KEY)
    problems = []
    if again.any():
        for pair in values[again].merge(values[~again], on=KEY).to_dict("records"):
            part, first = parts[pair["part_x"]], parts[pair["part_y"]]
            if pair["value_x"] == pair["value_y"]:
                part.repeated += 1
                continue
            part.refused += 1
            message = (
                f"{' '.join(filter(None, (pair[key] for key in KEY)))} is "
                f"{shown(pair['value_x'])} here, but {shown(pair['value_y'])} in {first.label}, "
                f"{address(pair['row_y'], pair['column_y'])}. Keep one of the two."
            )
            problems.append(Problem(part.label, address(pair["row_x"], pair["column_x"]), message))
        for at, part in enumerate(parts):
            part.values = values[~again & (values["part"] == at)]
    return problems
