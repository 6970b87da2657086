"""Using again the answers that a person gave for an earlier file of the same shape."""

import hashlib
import re
from dataclasses import fields, replace
from typing import NamedTuple

from console.importing.cells.sheets import Sheet
from console.importing.cells.vocabulary import folded, meaning
from console.importing.files.source import Source
from console.importing.layouts.detection import TableLayout
from console.importing.layouts.header import find_header
from console.importing.options import NO_OPTIONS, Context, Options, Saved


class Recalled(NamedTuple):
    shape: str
    options: Options
    assumed_series: bool = False
    resembles: str = ""  # A second source whose files have this shape.


def recall(sheet: Sheet, source: Source, given: Options, context: Context) -> Recalled:
    """A header such as Date, Close says nothing of whose prices follow, or how dates are written.

    Such answers hold for a file of the same name, dates aside. For another name the series is only
    assumed, and has to be borne out by the values that are stored.
    """
    header = find_header(sheet, NO_OPTIONS)
    first_row = re.sub(r"[0-9]+", "", " ".join(map(folded, sheet.cells[:1].ravel())))
    shape = header.shape if header else hashlib.sha256(first_row.encode()).hexdigest()[:24]
    every = context.saved(shape)
    saved = _applying(every, given.second_source, source.pattern)
    if not saved or replace(given.lasting, second_source="") != NO_OPTIONS:
        others = (e.options.second_source for e in every if not given.second_source)
        return Recalled(shape, given, resembles=next(others, ""))
    same_name = [e for e in saved if e.file_pattern.rpartition("/")[2] == source.pattern]
    options = (same_name or saved)[-1].options
    options = replace(
        options,
        allow_future=given.allow_future,
        for_day=given.for_day,
        second_source=given.second_source or options.second_source,
    )
    if same_name:
        return Recalled(shape, options)
    mapped = len(options.roles) or options.header_row
    words = header and all(column.meaning or not column.own for column in header.columns)
    if words and not mapped:
        options = replace(options, date_order="", date_system="", decimal="", timezone="")
    if len({entry.options.series for entry in saved}) > 1:
        options = replace(options, series="")
    titles = (
        [c.title for c in header.columns if c.has_numbers and not c.has_dates] if header else []
    )
    named = options.column or (titles[0] if len(titles) == 1 else "")
    names_itself = len(named) > 2 and not meaning(named) and not named.startswith("column ")
    return Recalled(shape, options, bool(options.series) and not names_itself)


def _applying(saved: list[Saved], second_source: str, pattern: str) -> list[Saved]:
    """Of those for a shape. A file becomes a second source's only by the very name."""
    of_inputs = [entry for entry in saved if not entry.options.second_source]
    if second_source:
        return [e for e in saved if e.options.second_source == second_source] or of_inputs
    if any(entry.file_pattern == pattern for entry in of_inputs):
        return of_inputs
    return [entry for entry in saved if entry.file_pattern == pattern] or of_inputs


def is_worth_saving(given: Options, layout: TableLayout) -> bool:
    return not layout.canonical and given.lasting != NO_OPTIONS


def flags(options: Options) -> str:
    words = [
        f"--{option.name.replace('_', '-')} {value}"
        for option in fields(Options)
        if (value := getattr(options, option.name))
        and isinstance(value, str | int)
        and value is not True
    ]
    return " ".join(words + [f"--map {role}={text}" for role, text in options.roles.items()])
