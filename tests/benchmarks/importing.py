"""Importing large files."""

import sqlite3
from contextlib import closing
from itertools import count

import numpy as np
import pandas as pd
from openpyxl import Workbook

from console.operations.access import workspaces
from console.operations.access.session import Session
from console.operations.inputs import imports
from tests.benchmarks.bench import console, timed


def closes(rows):
    """200 instruments, in date order as files come."""
    days = pd.bdate_range(end="2026-06-30", periods=rows // 200)
    prices = np.random.RandomState(0).uniform(10, 500, rows).round(2)
    names = [f"SHARE{n}" for n in range(200)]
    return pd.DataFrame(
        {"date": days.repeat(200), "instrument": names * len(days), "close": prices}
    )


def _ticks(path, rows):
    with path.open("w") as file:
        file.write("timestamp,contract,side,price,size\n")
        for start in range(0, rows, 250_000):
            moments = np.datetime64("2026-01-05T00:00:00") + np.arange(start, start + 250_000)
            stamps = np.datetime_as_string(moments).tolist()
            file.writelines(
                f"{t}Z,ESH2026,trade,{6800 + n % 97 / 4},{1 + n % 9}\n"
                for n, t in enumerate(stamps)
            )


def measure(bench):
    folder, numbers = bench.folder, count()

    def ours(path):
        with workspaces.creating(folder / f"import{next(numbers)}.db") as ws:
            assert imports.import_files(Session(ws), [path]).changes_anything

    def bare(path):
        rows = pd.read_csv(path).itertuples(index=False, name=None)
        with closing(sqlite3.connect(folder / f"bare{next(numbers)}.db")) as db, db:
            db.execute("CREATE TABLE closes (date, instrument, close)")
            db.executemany("INSERT INTO closes VALUES (?, ?, ?)", rows)

    text = folder / "million.csv"
    closes(1_000_000).to_csv(text, index=False)
    mine, peer = timed(lambda: ours(text), 3), timed(lambda: bare(text), 3)
    name = "A million CSV rows, against `read_csv` and `executemany`"
    bench.report(name, mine / peer, 2.5, f"{mine:.1f} s against {peer:.1f} s")

    book, workbook = Workbook(write_only=True), folder / "large.xlsx"
    sheet, table = book.create_sheet(), closes(200_000)
    for row in (table.columns, *table.itertuples(index=False)):
        sheet.append(list(row))
    book.save(workbook)
    mine, peer = (
        timed(lambda: ours(workbook), 3),
        timed(lambda: pd.read_excel(workbook, engine="openpyxl")),
    )
    name = "A 200,000-row xlsx: faster than `read_excel`"
    bench.report(name, peer / mine, 3, f"{mine:.1f} s against {peer:.1f} s", at_least=True)

    _ticks(folder / "ticks.csv", 5_000_000)
    process = console(folder / "ticks.db", "import", folder / "ticks.csv")
    bench.report(
        "Five million ticks: memory", process.megabytes, 500, f"{process.seconds:.0f} s", unit=" MB"
    )
