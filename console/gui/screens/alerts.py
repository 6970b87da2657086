"""Alerts: what the latest runs found, and the cures that fit."""

from collections.abc import Callable
from functools import partial

from console.gui.desk import Desk
from console.gui.dialogs import changes
from console.gui.dialogs.form import Form
from console.gui.dialogs.importing import choose_and_import
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import STRETCH, Choice, button, check, label, line, row, show_text
from console.gui.widgets.table import TableView
from console.gui.widgets.table_model import displayed
from console.market.table import markets
from console.operations.exceptions import alerts
from console.operations.in_force import indices
from console.operations.types import Alert
from console.tables import Table
from console.wording import count, listed

_ALL = "All indices"


class AlertsScreen(Screen):
    title = "Alerts"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._wanted = ""
        self._ids: list[str] = []
        self._alerts: list[Alert] = []
        self.index, self._answered = Choice("Index", [_ALL]), check("Show acknowledged", self._fill)
        self.table = TableView("Alerts", "No open alerts.", wide="message")
        self._detail = label(wrap=True)
        self._detail.setAccessibleName("Alert")
        self._some = button(
            "Acknowledge…", lambda: self._acknowledge(self.table.selected()), "primary"
        )
        self._all = button("Acknowledge all…", lambda: self._acknowledge(self.table.shown_items()))
        cures: dict[str, tuple[str, Callable[[Alert], None]]] = {
            alerts.ESTIMATE: ("Estimate…", self._estimate),
            alerts.OVERRIDE: ("Override…", self._override),
            alerts.IMPORT: ("Import…", lambda _: choose_and_import(self, desk)),
            alerts.SUSPEND: (
                "Suspend the day…",
                lambda a: changes.suspend(self, desk, self._ids, a.index, a.day),
            ),
            alerts.MOVE_ROLL: (
                "Move the roll…",
                lambda a: changes.move_roll(self, desk, self._ids, a.day, a.index, a.series),
            ),
            alerts.HOLIDAY: ("Change the calendar…", self._holiday),
            alerts.RESTATE: ("Decide on restating", lambda a: desk.go("Corrections", a.index)),
            alerts.NO_EFFECT: ("See the disruption", lambda _: desk.go("Disruptions")),
        }
        self._cures = {
            name: button(text, partial(self._cure, act)) for name, (text, act) in cures.items()
        }
        self.arrange(
            [self.index, self.table.filter_box(), self._answered],
            [self._all, self._some],
            self.table,
            self._detail,
            row(*self._cures.values(), STRETCH),
            grow=self.table,
        )
        self.index.activated.connect(self._fill)
        self.table.picked.connect(self._pick)
        self.table.opened.connect(self._some.click)

    def focus_on(self, subject: object) -> None:
        self._wanted = str(subject)

    def refresh(self) -> None:
        self.desk.read(self, lambda ws: (indices.ids(ws), alerts.current(ws)), self._show)

    def _show(self, found: tuple[list[str], list[Alert]]) -> None:
        self._ids, self._alerts = found
        self.index.offer([_ALL, *self._ids], self._wanted)
        self._wanted = ""
        self._fill()

    def _fill(self) -> None:
        found, chosen = (
            self._alerts if self._answered.isChecked() else alerts.still_open(self._alerts),
            self.index.currentText(),
        )
        found = [alert for alert in found if chosen in (_ALL, alert.index)]
        found.sort(key=lambda alert: (alert.blocking, alert.day), reverse=True)
        rows = [
            (
                a.id,
                a.index,
                a.day,
                "acknowledged" if a.acknowledgement else a.severity,
                a.rule,
                a.message,
            )
            for a in found
        ]
        self.table.show_table(
            Table(("id", "index", "date", "state", "rule", "message"), rows), found
        )
        self.table.select_first()

    def _pick(self) -> None:
        may, alert = self.desk.may("operator"), self.table.current()
        self._some.setEnabled(may and any(map(alerts.can_be_acknowledged, self.table.selected())))
        self._all.setEnabled(may and any(map(alerts.can_be_acknowledged, self.table.shown_items())))
        for cure in self._cures.values():
            cure.setEnabled(False)
        self.desk.read(
            self,
            lambda ws: alert and alerts.advice(ws, alert),
            partial(self._describe, alert),
            "advice",
        )

    def _describe(self, alert: Alert | None, advice: alerts.Advice | None) -> None:
        for name, cure in self._cures.items():
            cure.setVisible(advice is not None and name in advice.cures)
            cure.setEnabled(self.desk.may("operator"))
        if alert is None or advice is None:
            show_text(self._detail, "")
            return
        note, tone = "If the numbers are right, acknowledge it with a reason.", "warn"
        if answer := alert.acknowledgement:
            note, tone = (
                f"Acknowledged by {answer.user} at {displayed(answer.at)}: {answer.reason}",
                "good",
            )
        elif not alerts.can_be_acknowledged(alert):
            note, tone = "It has to be cured. The days before it can be submitted.", "bad"
        elif alerts.RESTATE in advice.cures:
            note = "If published levels change, a second person decides whether they are restated."
        show_text(
            self._detail, f"{alert.message}\nIt touches {listed(advice.touches)}. {note}", tone
        )

    def _cure(self, action: Callable[[Alert], None]) -> None:
        action(self.table.current())

    def _estimate(self, alert: Alert) -> None:
        series, day = alert.observation or (alert.series, alert.day)
        changes.estimate(self, self.desk, self._ids, alert.index, day, str(series))

    def _override(self, alert: Alert) -> None:
        series, day = alert.observation or (alert.series, alert.day)
        changes.override(self, self.desk, day, str(series))

    def _holiday(self, alert: Alert) -> None:
        market = alert.observation and markets().get(alert.observation.key.subject.name)
        day = alert.observation.day if alert.observation else alert.day
        changes.holiday(self, self.desk, day, market.calendar if market else "XNYS")

    def _acknowledge(self, chosen: list[Alert]) -> None:
        warnings = list(filter(alerts.can_be_acknowledged, chosen))
        reason = line("Reason", "What you checked, and against what")
        text = "\n".join(f"{alert.index}, {alert.day}: {alert.message}" for alert in warnings[:4])
        if len(warnings) > 4:
            text += f"\n… and {len(warnings) - 4:,} more."
        form = Form(
            self,
            self.desk,
            f"Acknowledge {count(len(warnings), 'warning')}",
            text,
            {"Reason": reason},
            "Acknowledge",
        )
        form.on_confirm(
            lambda: form.perform(
                partial(alerts.acknowledge, ids=[a.id for a in warnings], reason=reason.text()),
                lambda number: self.desk.tell(f"Acknowledged {count(number, 'warning')}."),
            )
        )
