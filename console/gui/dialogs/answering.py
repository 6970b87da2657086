"""Answering cases: acknowledging one or many, and adding a note."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.file_choosers import choose_existing
from console.gui.widgets.controls import STRETCH, button, label, line, panel, row
from console.operations.cases import cases
from console.operations.cases.cases import Ranked
from console.operations.cases.grouping import Case
from console.wording import count, listed

_CHECKED = "What you checked, and against what"
_LISTED = 4


def acknowledge(parent: QWidget, desk: Desk, one: Ranked) -> None:
    case, reason = one.case, line("Reason", _CHECKED)
    size = (
        ""
        if one.effect_bp is None
        else f" If it is wrong, a level is off by about {one.effect_bp} bp."
    )
    answers = f"This answers {count(len(case.alerts), 'warning')} of {listed(case.indices)}."
    text = f"{case.lead.message}{size}\n{answers}"
    form = Form(
        parent, desk, f"Acknowledge case {case.id}", text, {"Reason": reason}, "Acknowledge"
    )
    form.on_confirm(
        lambda: form.perform(
            partial(cases.acknowledge, numbers=[case.id], reason=reason.text()),
            lambda number: desk.tell(f"Acknowledged {count(number, 'warning')}."),
        )
    )


def acknowledge_all(parent: QWidget, desk: Desk, shown: Sequence[Ranked]) -> None:
    warnings = [one for one in shown if one.can_be_acknowledged]
    passed = [one.case for one in warnings if not one.needs_own_answer]
    lines = [
        f"{listed(case.indices)}, {case.day}: {case.lead.message}" for case in passed[:_LISTED]
    ]
    if len(passed) > _LISTED:
        lines.append(f"… and {len(passed) - _LISTED:,} more.")
    left = ""
    if len(warnings) > len(passed):
        left = (
            f"Left open, each for its own answer: {count(len(warnings) - len(passed), 'case')} of "
            "live days whose effect is material or not known."
        )
    reason, title = line("Reason", _CHECKED), f"Acknowledge {count(len(passed), 'case')}"
    form = Form(
        parent, desk, title, "\n".join([*lines, left]).strip(), {"Reason": reason}, "Acknowledge"
    )
    form.on_confirm(
        lambda: form.perform(
            partial(cases.acknowledge_together, found=shown, reason=reason.text()),
            lambda number: desk.tell(f"Acknowledged {count(number, 'case')}. {left}".strip()),
        )
    )


def add_note(parent: QWidget, desk: Desk, case: Case) -> None:
    files: list[Path] = []
    text, names = line("Note", "Whom you asked, and what they said"), label("None", "muted")

    def chosen(paths: list[Path]) -> None:
        files[:] = paths
        names.setText(listed(path.name for path in paths))

    def choose() -> None:
        choose_existing(
            form, "Evidence", desk.folder("evidence"), "All files (*)", chosen, many=True
        )

    fields = {
        "Note": text,
        "Evidence": panel(row(button("Choose…", choose, "small"), names, STRETCH)),
    }
    form = Form(parent, desk, f"Note on case {case.id}", "The approver sees it.", fields, "Add")
    form.on_confirm(
        lambda: form.perform(
            partial(cases.add_note, number=case.id, text=text.text(), evidence=files),
            lambda _: desk.tell("The note is stored."),
        )
    )
