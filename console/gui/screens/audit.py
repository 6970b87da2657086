"""Audit: who did what and when, and the way from a published level to its files."""

from datetime import date
from functools import partial

from PySide6.QtWidgets import QTabWidget

from console.gui.desk import Desk
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import (
    STRETCH,
    Choice,
    DayEdit,
    button,
    check,
    column,
    label,
    panel,
    row,
    show_text,
    split,
    titled,
)
from console.gui.widgets.table import TableView
from console.gui.widgets.tabs import TableTabs
from console.operations.access import clock
from console.operations.audit import trail
from console.operations.in_force import indices
from console.operations.record import history
from console.operations.types import Workspace
from console.tables import Table

_SHOWN = 6  # The details and the hash go below the table.


class AuditScreen(Screen):
    title = "Audit"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.table, self._detail = (
            TableView("Audit trail", wide="summary"),
            label("", "muted", wrap=True),
        )
        self.index, self._as_of = Choice("Index"), DayEdit("As published on", clock.today())
        self._then, self.trace = check("As published on", self.refresh), TableTabs()
        self.levels = TableView(
            "Published levels", "Nothing is published yet.", wide="status", many=False
        )
        self._explain = button("Explain", self._go_to_run, "small")
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName("Views")
        entries = titled("Newest first", self.table, self.table.filter_box())
        self.tabs.addTab(panel(column(entries, self._detail, grow=entries)), "Trail")
        body = split("trace", self.levels, self.trace, 30, across=True)
        choices = row(
            self.index, self._then, self._as_of, STRETCH, self._explain, self.levels.filter_box()
        )
        self.tabs.addTab(panel(column(choices, body, grow=body)), "Published levels")
        self.arrange([], [button("Verify", self._verify, "primary")], self.tabs, grow=self.tabs)
        self.table.picked.connect(self._describe)
        self.levels.picked.connect(self._trace)
        for signal in (self.tabs.currentChanged, self.index.activated, self._as_of.dateChanged):
            signal.connect(self.refresh)

    def refresh(self) -> None:
        index, as_of = (
            self.index.currentText(),
            self._as_of.day() if self._then.isChecked() else date.max,
        )
        self._as_of.setEnabled(self._then.isChecked())

        def published(ws: Workspace) -> tuple[list[str], Table]:
            table = history.as_published(
                ws, index or indices.ids(ws)[0], as_of=as_of, cancelled=True
            )
            table = table.without("flags")
            return indices.ids(ws), Table(table.columns, table.rows[::-1])

        def entries(ws: Workspace) -> tuple[Table, Table]:
            table = trail.table(ws)
            return table, Table(
                table.columns[:_SHOWN], [row[:_SHOWN] for row in reversed(table.rows)]
            )

        if self.tabs.currentIndex():
            self.desk.read(self, published, self._show_levels)
        else:
            self.desk.read(self, entries, self._show_trail)

    def _show_trail(self, found: tuple[Table, Table]) -> None:
        self.table.show_table(found[1], found[0].rows[::-1])
        self.table.select_first()

    def _describe(self) -> None:
        entry = self.table.current()
        lines = (entry[5], entry[6][1:-1][:400], f"Hash {entry[7]}") if entry else ()
        show_text(self._detail, "\n".join(filter(None, lines)))

    def _show_levels(self, found: tuple[list[str], Table]) -> None:
        self.index.offer(found[0])
        self.levels.show_table(found[1])
        self.levels.select_first()

    def _trace(self) -> None:
        index, level = self.index.currentText(), self.levels.current()
        self._explain.setEnabled(level is not None)
        self.desk.read(
            self,
            lambda ws: trail.trace(ws, index, level[0]) if level else {},
            self.trace.show_tables,
            "trace",
        )

    def _go_to_run(self) -> None:
        day = self.levels.current()[0]
        find = partial(history.published_run, index=self.index.currentText(), day=day)
        self.desk.read(self, find, lambda run: self.desk.go("Runs", (run, day, "")), "run")

    def _verify(self) -> None:
        def verify(ws: Workspace) -> tuple[str, str]:
            problems = trail.verify(ws)
            return ("\n".join(problems[:8]), "bad") if problems else (trail.verified(ws), "good")

        self.desk.read(self, verify, lambda found: self.desk.tell(*found), "verify")
