"""Calculating and submitting, from whichever screen."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from console.calculation.definition import Definition
from console.calculation.model.documents import as_written
from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.widgets.controls import (
    Choice,
    DayEdit,
    button,
    column,
    label,
    line,
    panel,
    row,
    show_text,
)
from console.gui.widgets.settings import SettingsEditor
from console.operations.access import clock
from console.operations.in_force import indices
from console.operations.runs import intraday, runs
from console.operations.sign_off import submissions
from console.operations.types import Run
from console.wording import count


def _report(desk: Desk, done: list[Run]) -> None:
    blocked = [run for run in done if run.blocked_on]
    lines = [
        f"{run.index}: {runs.describe(run)}." for run in (blocked or done[: len(done) == 1])[:3]
    ]
    heading = f"Calculated {len(done):,} indices. " if len(done) > 1 else "Calculated "
    desk.tell(heading + " ".join(lines), "warn" if blocked else "good")


def calculate(desk: Desk, names: Sequence[str], to: date | None) -> None:
    desk.act(partial(runs.run, names=names, to=to), partial(_report, desk))


def _submitted(desk: Desk, numbers: list[int]) -> None:
    what = f"request {numbers[0]}" if len(numbers) == 1 else count(len(numbers), "request")
    desk.tell(f"Submitted as {what}, for a second person to approve.")


def submit(desk: Desk, names: Sequence[str], to: date | None) -> None:
    desk.act(partial(submissions.submit, names=names, to=to), partial(_submitted, desk))


def ask_to_submit(parent: QWidget, desk: Desk, index: str, day: date) -> None:
    to = DayEdit("Up to", day)
    text = f"The unapproved levels of the latest run of {index} go to a second person."
    form = Form(parent, desk, "Submit for approval", text, {"Up to": to}, "Submit")
    form.on_confirm(
        lambda: form.perform(
            partial(submissions.submit, names=[index], to=to.day()), partial(_submitted, desk)
        )
    )


def ask_to_run(
    parent: QWidget, desk: Desk, ids: Sequence[str], index: str, done: Callable[[Run], object]
) -> None:
    which, latest = Choice("Index", ids, index), QCheckBox("The last day with a price")
    to, settings = (
        DayEdit("Up to", clock.today()),
        line("Settings", "missing_price=carry; roll_interval=3"),
    )
    what_if = line("What if", "VGZ2026@2026-12-09=3400; EURUSD@2026-12-09=1.1")
    latest.toggled.connect(to.setDisabled)
    latest.setChecked(True)
    text = (
        "With settings or what-if values, the run is a scenario: it can be compared, and never "
        "submitted."
    )

    def choose() -> None:
        name = which.currentText()
        desk.read(
            form,
            lambda ws: indices.running(ws, [name])[0],
            lambda definition: _choose_settings(form, desk, definition, settings.setText),
            failed=form.refuse,
        )

    chosen = panel(row(settings, button("Choose…", choose), grow=settings))
    fields = {"Index": which, "Up to": latest, "": to, "Settings": chosen, "What if": what_if}
    form = Form(parent, desk, "Run an index", text, fields, "Run")

    def finished(made: list[Run]) -> None:
        _report(desk, made)
        done(made[0])

    def confirm() -> None:
        day = None if latest.isChecked() else to.day()
        given = [which.currentText()], day, pairs(settings.text()), pairs(what_if.text())
        form.perform(lambda session: runs.run(session, *given), finished)

    form.on_confirm(confirm)


def _choose_settings(
    parent: QWidget, desk: Desk, definition: Definition, chosen: Callable[[str], object]
) -> None:
    editor = SettingsEditor(definition, ["parameters"])
    body, text = column(editor, grow=editor), "They hold for this run alone."
    form = Form(parent, desk, f"Settings to try on {definition.id}", text, body, "Use these")
    if adder := editor.adder(form.refuse):
        body.addWidget(adder)
    form.resize(980, 600)

    def confirm() -> None:
        changes = editor.changes().items()
        chosen("; ".join(f"{n.removeprefix('parameters.')}={as_written(v)}" for n, v in changes))
        form.accept()

    form.on_confirm(confirm)


def pairs(text: str) -> list[str]:
    return [pair.strip() for pair in re.split(r"[;\n]", text) if pair.strip()]


def ask_for_intraday(parent: QWidget, desk: Desk, ids: Sequence[str], day: date) -> None:
    which, on, prices = Choice("Index", ids, "SOLSTAE"), DayEdit("Day", day), QPlainTextEdit()
    prices.setAccessibleName("Prices")
    prices.setTabChangesFocus(True)
    prices.setPlaceholderText(
        "A series and its trading price on each line, typed or pasted:\nESH2027 4950.25\nEURUSD "
        "1.1012"
    )
    result = label(wrap=True)
    text = (
        "A price that is not given falls back on its last close. The level is never stored or "
        "approved."
    )
    form = Form(
        parent,
        desk,
        "Indicative intraday level",
        text,
        {"Index": which, "Day": on, "Prices": prices, "": result},
        "Calculate",
    )

    def show(found: intraday.Indicative) -> None:
        form.error.hide()
        notes = f"\n{count(len(found.notes), 'note')}. {found.notes[0]}" if found.notes else ""
        show_text(
            result, f"Indicative level: {found.level} ({found.change_pct or 0:+}%){notes}", "info"
        )

    def confirm() -> None:
        snapshot = {
            name: value
            for name, _, value in (
                " ".join(p.split()).rpartition(" ") for p in pairs(prices.toPlainText())
            )
        }
        given = which.currentText(), on.day(), snapshot
        result.hide()
        desk.read(form, lambda ws: intraday.level(ws, *given), show, failed=form.refuse)

    form.on_confirm(confirm)
