"""The demo's input files: its history, a clean day and a bad day."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import numpy as np

from console.demo.market import BAD_DAY, CLEAN_DAY, FIRST_DAY, Rows, Synthetic
from console.importing.layouts.canonical import LAYOUTS
from console.market.calendars import WEEKDAYS, to_dates, to_days
from console.reports.export import file_content
from console.reports.files import write_atomically
from console.tables import Cell, Table

PREFIX = "synthetic_"
MISSING_VWAP = ("FMWOH2027", "3")
FAT_FINGER = ("GLD",)
CORRECTED, CORRECTED_ON = ("VGZ2026",), date(2026, 12, 9)
SECOND_SOURCE = "Vendor B"
_IN_EXCEL = ("closes", "weights")
_SECOND_FROM = date(2026, 12, 10)  # After the corrected day, so that it takes no side on that.


def write(history: Path, clean_day: Path, bad_day: Path) -> None:
    lines: dict[str, list[str]] = defaultdict(list)
    days: dict[tuple[Path, str], list[tuple[Cell, ...]]] = defaultdict(list)
    second: dict[tuple[Path, date], dict[str, list[tuple[Cell, ...]]]] = defaultdict(dict)
    earlier = to_dates(WEEKDAYS.between(_SECOND_FROM, WEEKDAYS.before(CLEAN_DAY)))
    deliveries = ((history, earlier), (clean_day, [CLEAN_DAY]), (bad_day, [BAD_DAY]))
    calendar = np.arange(np.datetime64(FIRST_DAY), np.datetime64(CLEAN_DAY))
    dates = np.datetime_as_string(calendar).astype(object)
    for rows in Synthetic().rows():
        past = int(rows.days.searchsorted(np.datetime64(CLEAN_DAY)))
        cells = [
            dates[(rows.days[:past] - calendar[0]).astype(np.int64)].tolist(),
            [",".join(rows.key)] * past,
        ]
        cells += [list(map(repr, values[:past].tolist())) for values in rows.values]
        lines[rows.kind] += map(",".join, zip(*cells, strict=True))
        if len(rows.days) > past:
            days[clean_day, f"{rows.kind}_{CLEAN_DAY}"] += _of_day(rows, CLEAN_DAY)
            days[bad_day, f"{rows.kind}_{BAD_DAY}"] += _spoiled(rows)
        # The weights have only one source, the index's sponsor.
        if rows.kind != "weights" and len(rows.days) and rows.days[-1].item() >= _SECOND_FROM:
            for folder, own_days in deliveries:
                if found := [row for day in own_days for row in _of_day(rows, day)]:
                    second[folder, own_days[-1]].setdefault(rows.kind, []).extend(found)
        if rows.key == CORRECTED:
            corrected = [
                (*row[:-1], float(str(row[-1])) + 25) for row in _of_day(rows, CORRECTED_ON)
            ]
            days[bad_day, f"{rows.kind}_correction"] += corrected
    for kind, own in lines.items():
        text = "\n".join([",".join(LAYOUTS[kind].columns), *own, ""]).replace(",nan", ",")
        (history / f"{PREFIX}{kind}_history.csv").write_bytes(text.encode())
    for (folder, name), table in days.items():
        kind = name.rpartition("_")[0]
        file = folder / f"{PREFIX}{name}.{'xlsx' if kind in _IN_EXCEL else 'csv'}"
        write_atomically(
            file, [file_content(file, {kind: Table(LAYOUTS[kind].columns, table)}, synthetic=True)]
        )
    for (folder, day), kinds in second.items():
        (folder / SECOND_SOURCE).mkdir(exist_ok=True)
        file = folder / SECOND_SOURCE / f"{PREFIX}vendor_b_{day}.xlsx"
        sheets = {kind: Table(LAYOUTS[kind].columns, table) for kind, table in kinds.items()}
        write_atomically(file, [file_content(file, sheets, synthetic=True)])


def _of_day(rows: Rows, day: date) -> Iterator[tuple[Cell, ...]]:
    for at in np.flatnonzero(rows.days == to_days([day])):
        yield (day, *rows.key, *(float(values[at]) for values in rows.values))


def _spoiled(rows: Rows) -> Iterator[tuple[Cell, ...]]:
    if rows.kind == "closes" and rows.key == FAT_FINGER:
        rows = rows._replace(values=((rows.values[0] * 10).round(1),))
    return iter(()) if rows.key == MISSING_VWAP else _of_day(rows, BAD_DAY)
