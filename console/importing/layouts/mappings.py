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
from console.importing.options import NO_OPTIONS, Context, Options


class Recalled(NamedTuple):
    shape: str
    options: Options
    assumed_series: bool = False


def recall(sheet: Sheet, source: Source, given: Options, context: Context) -> Recalled:
    """A header such as Date, Close says nothing of whose prices follow, or how dates are written.

    Such answers hold for a file of the same name, dates aside. For another name the series is only
    assumed, and has to be borne out by the values that are stored.
    """
    header = find_header(sheet, NO_OPTIONS)
    first_row = re.sub(r"[0-9]+", "", " ".join(map(folded, sheet.cells[:1].ravel())))
    shape = header.shape if header else hashlib.sha256(first_row.encode()).hexdigest()[:24]
    saved = context.saved(shape)
    if not saved or replace(given, allow_future=False) != NO_OPTIONS:
        return Recalled(shape, given)
    same_name = [entry for entry in saved if entry.file_pattern == source.pattern]
    options = replace((same_name or saved)[-1].options, allow_future=given.allow_future)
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


def is_worth_saving(given: Options, layout: TableLayout) -> bool:
    return not layout.canonical and replace(given, allow_future=False) != NO_OPTIONS


def flags(options: Options) -> str:
    words = [
        f"--{option.name.replace('_', '-')} {value}"
        for option in fields(Options)
        if (value := getattr(options, option.name))
        and isinstance(value, str | int)
        and value is not True
    ]
    return " ".join(words + [f"--map {role}={text}" for role, text in options.roles.items()])
