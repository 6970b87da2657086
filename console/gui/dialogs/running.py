"""Calculating and submitting, from whichever screen."""

import shlex
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.widgets.controls import Choice, DayEdit, line
from console.operations import clock, runs, sign_off
from console.store.runs import Run
from console.wording import count


def _report(desk: Desk, done: list[Run]) -> None:
    blocked = [run for run in done if run.blocked_on]
    lines = [f"{run.index}: {runs.describe(run)}." for run in (blocked or done)[:5]]
    heading = f"Calculated {len(done):,} indices. " if len(done) > 1 else "Calculated "
    desk.tell(heading + " ".join(lines), "warn" if blocked else "good")


def calculate(desk: Desk, names: Sequence[str], to: date | None) -> None:
    desk.act(partial(runs.run, names=names, to=to), partial(_report, desk))


def _submitted(desk: Desk, numbers: list[int]) -> None:
    what = f"request {numbers[0]}" if len(numbers) == 1 else count(len(numbers), "request")
    desk.tell(f"Submitted as {what}, for a second person to approve.")


def submit(desk: Desk, names: Sequence[str], to: date | None) -> None:
    desk.act(partial(sign_off.submit, names=names, to=to), partial(_submitted, desk))


def ask_to_submit(parent: QWidget, desk: Desk, index: str, day: date) -> None:
    to = DayEdit("Up to", day)
    text = f"The unapproved levels of the latest run of {index} go to a second person."
    form = Form(parent, desk, "Submit for approval", text, {"Up to": to}, "Submit")
    form.on_confirm(
        lambda: form.perform(
            partial(sign_off.submit, names=[index], to=to.day()), partial(_submitted, desk)
        )
    )


def ask_to_run(
    parent: QWidget, desk: Desk, ids: Sequence[str], index: str, done: Callable[[Run], object]
) -> None:
    which, latest = Choice("Index", ids, index), QCheckBox("The last day with a price")
    to, settings = DayEdit("Up to", clock.today()), line("Settings", "missing_price=carry")
    latest.toggled.connect(to.setDisabled)
    latest.setChecked(True)
    text = "With settings, the run is a scenario: it can be looked at, and never submitted."
    fields = {"Index": which, "Up to": latest, "": to, "Settings": settings}
    form = Form(parent, desk, "Run an index", text, fields, "Run")

    def finished(made: list[Run]) -> None:
        _report(desk, made)
        done(made[0])

    def confirm() -> None:
        try:
            pairs = shlex.split(settings.text())
        except ValueError:
            form.refuse("A quotation mark in the settings is not closed. Close or remove it.")
            return
        day = None if latest.isChecked() else to.day()
        form.perform(
            partial(runs.run, names=[which.currentText()], to=day, settings=pairs), finished
        )

    form.on_confirm(confirm)
