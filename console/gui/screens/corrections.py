"""Corrections: what today's inputs would do to published levels, and the decisions on it."""

from functools import partial

from PySide6.QtWidgets import QTabWidget

from console.gui.desk import Desk
from console.gui.dialogs.form import ask_reason
from console.gui.file_choosers import save_as
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import button, split, titled
from console.gui.widgets.table import TableView
from console.gui.widgets.tabs import TableTabs
from console.operations.in_force.basis import Basis
from console.operations.publishing import notices
from console.operations.record import differences
from console.operations.sign_off import restatements
from console.operations.sign_off.corrections import (
    LEVEL_COLUMNS,
    SUMMARY_COLUMNS,
    Correction,
    across_indices,
)
from console.operations.sign_off.restatements import RESTATE
from console.operations.sign_off.unusual import changes_table
from console.operations.types import Request, Workspace
from console.tables import Table


class CorrectionsScreen(Screen):
    title = "Corrections"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._wanted: object = None
        empty = (
            "Today's inputs give every published level. A correction that changes one shows here."
        )
        self.table = TableView("Corrections", empty, wide="assessment", many=False)
        self.decided = TableView(
            "Decisions", "No decision on restating has been requested.", wide="reason"
        )
        self.details = TableTabs()
        self._restate = button("Restate…", partial(self._decide, decline=False), "primary")
        self._decline = button("Do not restate…", partial(self._decide, decline=True))
        self._notice = button("Notice…", self._save_notice, "small")
        tabs = QTabWidget()
        tabs.setAccessibleName("Views")
        tabs.addTab(split("corrections", self.table, self.details, 32, across=False), "To decide")
        tabs.addTab(titled("Newest first", self.decided, self._notice), "Decisions")
        self.arrange([], [self._decline, self._restate], tabs, grow=tabs)
        self.table.picked.connect(self._pick)
        self.decided.picked.connect(lambda: self._notice.setEnabled(bool(self._restated())))

    def focus_on(self, subject: object) -> None:
        self._wanted = subject

    def refresh(self) -> None:
        def read(ws: Workspace) -> tuple[list[Correction], Table, list[Request]]:
            found = across_indices(ws)
            return (
                found,
                Table(SUMMARY_COLUMNS, [correction.summary() for correction in found]),
                restatements.newest_first(ws),
            )

        self.desk.read(self, read, self._show)

    def _show(self, found: tuple[list[Correction], Table, list[Request]]) -> None:
        corrections, table, made = found
        waiting = {
            request.index: f"request {request.id} is waiting"
            for request in made
            if not request.decision
        }
        self.table.show_table(
            Table(table.columns, [(*r[:-1], waiting.get(str(r[0]), r[-1])) for r in table.rows]),
            corrections,
        )
        if wanted := self._wanted:
            self.table.select_where(lambda correction: correction.definition.id == wanted)
        self._wanted = None
        self.table.select_first()
        rows = [
            (
                r.id,
                r.summary,
                r.decision.outcome if r.decision else "waiting",
                r.reason,
                r.user,
                r.at,
            )
            for r in made
        ]
        self.decided.show_table(
            Table(("id", "summary", "state", "reason", "requested_by", "at"), rows), made
        )
        self.decided.select_first()

    def _pick(self) -> None:
        chosen: Correction | None = self.table.current()
        for control in (self._restate, self._decline):
            control.setEnabled(chosen is not None and self.desk.may("operator"))

        def read(ws: Workspace) -> dict[str, Table]:
            if chosen is None:
                return {}
            causes = differences.changes_since_publication(
                ws, Basis.current(ws, chosen.definition), only_revisions=False
            )
            return {
                "Old and new levels": Table(LEVEL_COLUMNS, list(chosen.level_rows())),
                "Changed inputs": changes_table(causes),
            }

        self.desk.read(self, read, self.details.show_tables, "details")

    def _decide(self, *, decline: bool) -> None:
        index = self.table.current().definition.id
        title, text = (
            f"Restate {index}",
            "The corrected levels are published. The old ones stay readable, and the reason goes "
            "into the notice.",
        )
        if decline:
            title, text = (
                f"Do not restate {index}",
                "The published levels stand, and the next day continues from them.",
            )
        ask_reason(
            self,
            self.desk,
            title,
            text,
            lambda session, why: restatements.rerun_and_request(
                session, index, why, decline=decline
            ),
        )

    def _restated(self) -> list[int]:
        return [r.id for r in self.decided.selected() if r.kind == RESTATE and r.is_approved]

    def _save_notice(self) -> None:
        numbers = self._restated()
        save_as(
            self,
            self.desk,
            f"restatement-notice-{numbers[0]}.xlsx",
            partial(notices.write, numbers=numbers),
        )
