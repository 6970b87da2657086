"""The steps of setting up, which Today shows until they are done."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from console.gui.desk import Desk
from console.gui.dialogs import defining, exporting, importing, passwords, running
from console.gui.dialogs.form import Form
from console.gui.dialogs.setting_up import ParallelRunDialog, choose_indices
from console.gui.widgets.controls import STRETCH, button, column, label, panel, row
from console.operations.today import parallel_run, setting_up
from console.operations.today.setting_up import Action, State, Step
from console.operations.today.standing import Standing

Offers = dict[str, Callable[[], object]]  # The first is the step's own button.

_MARKS = {State.DONE: "✓", State.SKIPPED: "–"}
_ROLES = {Action.ADD_SECOND: "admin", Action.APPROVE: "viewer", Action.EXPORT: "viewer"}


class SettingUpView(QFrame):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.setProperty("role", "card")
        self.setAccessibleName("Setting up")
        self._shown: list[Step] = []
        self._comparable: list[str] = []
        self._list, self._progress = QWidget(), label("", "muted")
        dismiss = button("Dismiss these steps…", self._ask_to_dismiss, "small")
        dismiss.setEnabled(desk.may("operator"))
        head = row(label("Setting up", "heading"), self._progress, STRETCH, dismiss)
        self._layout = column(head, self._list)
        self._layout.setContentsMargins(14, 8, 14, 8)
        self._layout.setSpacing(4)
        self.setLayout(self._layout)
        self.hide()

    def show_steps(self, steps: list[Step], board: list[Standing]) -> None:
        self.setVisible(bool(steps))
        self._comparable = [s.index for s in board if not s.gap or s.gap.reaches_start]
        if steps == self._shown:
            return
        self._shown, grid = steps, QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for at, step in enumerate(steps):
            self._add(grid, at, step)
        done = sum(step.state in _MARKS for step in steps)
        self._progress.setText(f"{done} of {len(steps)} done")
        old, self._list = self._list, panel(grid)
        self._layout.replaceWidget(old, self._list)
        old.hide()
        old.deleteLater()

    def _add(self, grid: QGridLayout, at: int, step: Step) -> None:
        is_next = step.state == State.NEXT
        mark = _MARKS.get(step.state, at + 1)
        grid.addWidget(label(f"{mark}  {step.title}", "heading" if is_next else "muted"), at, 0)
        text = label(step.text, "info" if is_next else "muted", wrap=True)
        text.setContentsMargins(10, 0, 10, 0)
        text.setAccessibleName("Next step" if is_next else step.title)
        grid.setRowMinimumHeight(at, self.fontMetrics().height() + 10)
        offers, buttons = list(self._offers(step).items()), []
        for place, (name, action) in enumerate(offers if is_next else offers[:1]):
            buttons.append(button(name, action, "primary" if is_next and not place else "small"))
            buttons[-1].setEnabled(
                self.desk.may(_ROLES.get(step.action or Action.CHOOSE, "operator"))
            )
        grid.addLayout(row(text, *reversed(buttons), grow=text), at, 1)

    def _offers(self, step: Step) -> Offers:
        desk = self.desk
        if step.row:
            return self._offers_for(step.action, step.row)
        if request := step.request:
            if request.user == desk.user or not desk.may("approver"):
                return {"Sign in as an approver": desk.signed_out.emit}
            return {"Review the request": lambda: desk.go("Approvals", request.id)}
        add = partial(passwords.add_account, self, desk)
        added = partial(desk.tell, "Account added.")
        offers: dict[Action | None, Offers] = {
            Action.CHOOSE: {"Choose the indices…": partial(choose_indices, self, desk)},
            Action.ADD_ADMIN: {"Add the admin…": partial(add, desk.signed_out.emit, first=True)},
            Action.ADD_SECOND: {
                "Add a second person…": partial(add, added, first=False, suggested="approver")
            },
            Action.EXPORT: {"Export the levels…": partial(exporting.export_levels, self, desk)},
            Action.CHOOSE_INBOX: {"Choose the inbox…": partial(importing.choose_inbox, self, desk)},
        }
        return offers.get(step.action, {})

    def _offers_for(self, action: Action | None, standing: Standing) -> Offers:
        desk, index, day = self.desk, standing.index, standing.day
        later = standing.gap.later_start if standing.gap else None
        load = partial(importing.choose_and_import, self, desk)
        history: Offers = {
            "Import the history…": load,
            "See what it needs": partial(desk.go, "Inputs", index),
            "Opening state…": partial(defining.take_over, self, desk, index),
        }
        offers: dict[Action | None, Offers] = {
            Action.IMPORT_HISTORY: history,
            Action.CHANGE_START: {
                "Start later…": partial(defining.change_start, self, desk, index, later),
                **history,
            },
            Action.COMPARE: {
                "Compare…": lambda: ParallelRunDialog(self, desk, self._comparable),
                "Skip": lambda: desk.act(parallel_run.skip, lambda _: None),
            },
            Action.IMPORT: {"Import the inputs…": load},
            Action.CALCULATE: {"Calculate it": partial(running.calculate, desk, [index], day)},
            Action.ANSWER_ALERTS: {"See its alerts": partial(desk.go, "Alerts", index)},
            Action.SUBMIT: {"Submit the levels": partial(running.submit, desk, [index], day)},
        }
        return offers[action]

    def _ask_to_dismiss(self) -> None:
        text = "They leave Today for everybody, and do not come back. The guide (F1) has them too."
        form = Form(self, self.desk, "Dismiss the steps of setting up", text, {}, "Dismiss them")
        form.on_confirm(lambda: form.perform(setting_up.dismiss, lambda _: None))
