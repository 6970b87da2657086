"""A workspace with its staff, for tests that go through the operations."""

import csv
from datetime import date
from itertools import count

from openpyxl import load_workbook

from console.importing.layouts.canonical import LAYOUTS
from console.importing.options import Options
from console.operations.access.session import Session
from console.operations.exceptions import alerts, interventions
from console.operations.indices import definitions
from console.operations.inputs import imports, stored_inputs
from console.operations.publishing import exports
from console.operations.record import corrections, history
from console.operations.runs import levels, runs
from console.operations.sign_off import approvals, restatements, submissions
from console.operations.today import today
from console.tables import as_text
from tests.support import PASSWORD


def texts(table):
    return [[as_text(cell) for cell in row] for row in table.rows]


def records(table):
    return [dict(zip(table.columns, row, strict=True)) for row in texts(table)]


def column(table, name):
    return [row[name] for row in records(table)]


def columns(table, *names):
    """Each row's cells in these columns, as text."""
    return [tuple(row[name] for name in names) for row in records(table)]


def typed_records(table):
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def sheet(path, name):
    """The rows of a workbook's sheet, by its header."""
    header, *rows = load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


class Office:
    def __init__(self, ws, folder, password=PASSWORD):
        self.ws, self.folder, self.password, self._files = ws, folder, password, count(1)
        self.operator, self.approver = Session(ws, "operator"), Session(ws, "approver")
        self.admin = Session(ws, "admin")

    def file(self, content, name=""):
        path = self.folder / (name or f"file{next(self._files)}.csv")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def load(self, *paths, **options):
        return imports.import_files(self.operator, paths, Options(**options))

    def give(self, kind, *rows):
        return self.load(self.file("\n".join([",".join(LAYOUTS[kind].columns), *rows])))

    def prices(self, by_day, contract="VGH2018"):
        """By the day of December 2017."""
        return self.give("settlements", *(f"2017-12-{d},{contract},{p}" for d, p in by_day.items()))

    def stored(self, kind):
        """In the form that `give` takes."""
        table = stored_inputs.canonical(self.ws, kind)
        return [",".join(row) for row in columns(table, *LAYOUTS[kind].columns)]

    def define(self, text):
        return definitions.define(self.operator, [("index.toml", text)])[0]

    def run(self, index="SOF1VGS0", to=None, settings=(), what_if=()):
        return runs.run(self.operator, [index], to, settings, what_if)[0]

    def alerts(self, index="SOF1VGS0"):
        return alerts.still_open(alerts.current(self.ws, index))

    def rules(self, index="SOF1VGS0"):
        return sorted(alert.rule for alert in self.alerts(index))

    def submit(self, index="SOF1VGS0", to=None):
        return submissions.submit(self.operator, [index], to)[0]

    def approve(self, number):
        return approvals.approve(self.approver, {number: None}, self.password)[0]

    def change(self, proposal):
        return self.approve(interventions.request(self.operator, proposal, "A test"))

    def sign_off(self, index="SOF1VGS0"):
        self.run(index)
        alerts.acknowledge_index(self.operator, index, "Checked")
        return self.approve(self.submit(index))

    def levels(self, index="SOF1VGS0", run=None, node=""):
        return dict(columns(levels.of_run(self.ws, index, run, node), "date", "level"))

    def published(self, index="SOF1VGS0", **options):
        return {
            row["date"]: (row["level"], row["status"])
            for row in records(history.as_published(self.ws, index, **options))
        }

    def decide(self, index="SOF1VGS0", *, decline=False, only=()):
        request = restatements.rerun_and_request
        return self.approve(request(self.operator, index, "Vendor", decline=decline, only=only))

    def corrections(self):
        return records(corrections.table(corrections.across_indices(self.ws)))

    def exported(self, index="SOF1VGS0", **options):
        """The rows of a CSV export of one series, by date."""
        exports.export_levels(self.operator, path := self.folder / "export.csv", **options)
        with path.open(newline="", encoding="utf-8-sig") as file:
            return {row["date"]: row for row in csv.DictReader(file) if row["index"] == index}

    def notes(self, index="SOF1VGS0", **options):
        return {
            on: row["note"] for on, row in self.exported(index, **options).items() if row["note"]
        }

    def estimated(self, index="SOF1VGS0"):
        return [on for on, row in self.exported(index).items() if "estimated" in row["status"]]

    def standing(self, on, index="SOF1VGS0"):
        return next(s for s in today.board(self.ws, date.fromisoformat(on)) if s.index == index)
