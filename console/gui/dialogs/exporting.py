"""Exporting approved levels."""

from datetime import UTC, date, datetime, time
from pathlib import Path

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QCheckBox, QTimeEdit, QWidget

from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.file_choosers import SPREADSHEETS, choose_new
from console.gui.widgets.controls import STRETCH, Choice, DayEdit, label, panel, row
from console.operations.access import clock
from console.operations.in_force import indices
from console.operations.publishing import exports
from console.wording import count

_ALL = "All indices"


def export_levels(parent: QWidget, desk: Desk, index: str = "") -> None:
    desk.read(parent, indices.ids, lambda ids: _ask(parent, desk, ids, index), "export")


def _ask(parent: QWidget, desk: Desk, ids: list[str], index: str) -> None:
    which, whole = Choice("Index", [_ALL, *ids], index), QCheckBox("The whole history")
    first, last = DayEdit("From", date(clock.today().year, 1, 1)), DayEdit("To", clock.today())
    period = panel(row(first, label("to"), last, STRETCH))
    whole.toggled.connect(period.setDisabled)
    whole.setChecked(True)
    latest, as_of = QCheckBox("The latest"), DayEdit("As published on", clock.today())
    at = QTimeEdit(QTime(23, 59, 59))
    at.setDisplayFormat("HH:mm:ss")
    at.setAccessibleName("As published at")
    at.setButtonSymbols(QTimeEdit.ButtonSymbols.NoButtons)
    latest.toggled.connect(as_of.setDisabled)
    latest.toggled.connect(at.setDisabled)
    latest.setChecked(True)
    version = panel(row(latest, label("or as published on"), as_of, at, label("UTC"), STRETCH))
    fields = {"Index": which, "Period": whole, "": period, "Version": version}
    text = "Only levels that a second person has approved are written."
    form = Form(parent, desk, "Export approved levels", text, fields, "Save as…")

    def save(path: Path) -> None:
        names = [] if which.currentText() == _ALL else [which.currentText()]
        start, end = (None, None) if whole.isChecked() else (first.day(), last.day())
        clock_time = time.fromisoformat(at.time().toString("HH:mm:ss"))
        then = None if latest.isChecked() else datetime.combine(as_of.day(), clock_time, UTC)
        desk.remember_folder("export", path.parent)
        form.perform(
            lambda session: exports.export_levels(session, path, names, start, end, then),
            lambda number: desk.tell(
                f"Wrote {count(number, 'approved level')} to {path}", "good" if number else "warn"
            ),
        )

    suggested = desk.folder("export") / f"approved-levels-{clock.today()}.xlsx"
    form.on_confirm(lambda: choose_new(form, "Save approved levels", suggested, SPREADSHEETS, save))
