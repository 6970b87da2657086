"""Alerts: what the latest runs found, and answering it."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.dialogs.importing import choose_and_import
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import Choice, button, label, line, row, show_text
from console.gui.widgets.table import TableView
from console.gui.widgets.table_model import displayed
from console.operations import alerts, indices
from console.store.alerts import Alert
from console.tables import Table
from console.wording import count

_ALL = "All indices"


class AlertsScreen(Screen):
    title = "Alerts"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._wanted = ""
        self._alerts: list[Alert] = []
        self.index = Choice("Index", [_ALL])
        self._answered = QCheckBox("Show acknowledged")
        self.table = TableView("Alerts", "No open alerts.", wide="message")
        self._detail = label(wrap=True)
        self._cure = button("Import a correction…", lambda: choose_and_import(self, desk))
        self._some = button(
            "Acknowledge…", lambda: self._acknowledge(self.table.selected()), "primary"
        )
        self._all = button("Acknowledge all…", lambda: self._acknowledge(self.table.shown_items()))
        self.arrange(
            [self.index, self.table.filter_box(), self._answered],
            [self._all, self._some],
            self.table,
            row(self._detail, self._cure, grow=self._detail),
            grow=self.table,
        )
        self.index.activated.connect(self._fill)
        self._answered.toggled.connect(self._fill)
        self.table.picked.connect(self._describe)
        self.table.opened.connect(self._some.click)

    def focus_on(self, subject: object) -> None:
        self._wanted = str(subject)

    def refresh(self) -> None:
        self.desk.read(self, lambda ws: (indices.ids(ws), alerts.current(ws)), self._show)

    def _show(self, found: tuple[list[str], list[Alert]]) -> None:
        ids, self._alerts = found
        self.index.offer([_ALL, *ids], self._wanted)
        self._wanted = ""
        self._fill()

    def _fill(self) -> None:
        found = self._alerts if self._answered.isChecked() else alerts.still_open(self._alerts)
        found = [alert for alert in found if self.index.currentText() in (_ALL, alert.index)]
        found.sort(key=lambda alert: (alert.blocking, alert.day), reverse=True)
        rows = [
            (a.id, a.index, a.day, "acknowledged" if a.acknowledgement else a.severity, a.rule,
             a.message)
            for a in found
        ]  # fmt: skip
        columns = ("id", "index", "date", "state", "rule", "message")
        self.table.show_table(Table(columns, rows), found)
        self.table.select_first()

    def _describe(self) -> None:
        may = self.desk.may("operator")
        self._some.setEnabled(may and bool(_warnings(self.table.selected())))
        self._all.setEnabled(may and bool(_warnings(self.table.shown_items())))
        alert: Alert | None = self.table.current()
        self._cure.setVisible(may and alert is not None)
        if alert is None:
            show_text(self._detail, "")
        elif answer := alert.acknowledgement:
            note = f"Acknowledged by {answer.user} at {displayed(answer.at)}: {answer.reason}"
            show_text(self._detail, f"{alert.message}\n{note}", "good")
        elif alert.blocking:
            note = "This blocks the run, and cannot be acknowledged. Earlier days can be submitted."
            show_text(self._detail, f"{alert.message}\n{note}", "bad")
        else:
            note = "If the numbers are right, acknowledge with a reason. If not, correct the input."
            show_text(self._detail, f"{alert.message}\n{note}", "warn")

    def _acknowledge(self, chosen: list[Alert]) -> None:
        warnings = _warnings(chosen)
        reason = line("Reason", "What you checked, and against what")
        text = "\n".join(f"{alert.day}: {alert.message}" for alert in warnings[:4])
        if len(warnings) > 4:
            text += f"\n… and {len(warnings) - 4:,} more."
        title = f"Acknowledge {count(len(warnings), 'warning')}"
        form = Form(self, self.desk, title, text, {"Reason": reason}, "Acknowledge")
        form.on_confirm(
            lambda: form.perform(
                partial(alerts.acknowledge, ids=[a.id for a in warnings], reason=reason.text()),
                lambda number: self.desk.tell(f"Acknowledged {count(number, 'warning')}."),
            )
        )


def _warnings(found: list[Alert]) -> list[Alert]:
    return [alert for alert in alerts.still_open(found) if not alert.blocking]
