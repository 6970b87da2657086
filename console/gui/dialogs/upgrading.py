"""Adopting a release's upgrades, with their impact in view."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from console.gui.desk import Desk
from console.gui.dialogs.form import Form, form_layout
from console.gui.widgets.controls import STRETCH, DayEdit, column, label, line, panel, row, soon
from console.gui.widgets.review import ReviewView
from console.operations.access import clock
from console.operations.indices import upgrades
from console.operations.requests.making import Contents

_TEXT = (
    "From a date after the last approved level, the record stays as it is. Over the whole history, "
    "the approved levels that move have to be restated."
)


class AdoptDialog(Form):
    def __init__(self, parent: QWidget, desk: Desk, index: str, names: Sequence[str]) -> None:
        self._index, self._names = index, names
        self._whole = QCheckBox("The whole history")
        self._day = DayEdit("Adopt from", clock.today() + timedelta(1))
        self._review = ReviewView()
        self._reason = line("Reason", "For the approver, and the audit trail")
        applies = panel(row(self._whole, label("or from"), self._day, STRETCH))
        body = column(
            form_layout({"Applies to": applies}),
            label("What it would do", "heading"),
            self._review,
            form_layout({"Reason": self._reason}),
            grow=self._review,
        )
        super().__init__(parent, desk, f"Adopt upgrades in {index}", _TEXT, body, "Adopt")
        self.resize(min(960, parent.window().width() - 40), 580)
        self._look_soon = soon(self, self._look)
        self._whole.toggled.connect(self._day.setDisabled)
        self._whole.toggled.connect(self._edited)
        self._day.dateChanged.connect(self._edited)
        self.on_confirm(self._adopt)
        self._look()
        self._reason.setFocus()

    @property
    def _since(self) -> date | None:
        return None if self._whole.isChecked() else self._day.day()

    def _edited(self) -> None:
        self.confirm.setEnabled(False)  # Until the impact of what is chosen is on the screen.
        self.desk.worker.drop(self, "read")
        self._look_soon()

    def _look(self) -> None:
        self.confirm.setEnabled(False)
        self._review.show_review(["Working it out…"], {}, "info")
        self.desk.read(
            self,
            partial(upgrades.preview, names=[self._index], since=self._since, only=self._names),
            self._show,
            failed=lambda why: self._review.show_review([why], {}, "bad"),
        )

    def _show(self, found: Contents) -> None:
        self._review.show_review(found.unusual, found.tables)
        self.confirm.setEnabled(True)

    def _adopt(self) -> None:
        given = [self._index], self._reason.text(), self._since, self._names
        self.perform(
            lambda session: upgrades.adopt(session, *given),
            lambda done: self.desk.tell(done[0].message),
        )
