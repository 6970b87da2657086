"""Today: where each index stands, and its next step."""

from collections import Counter
from datetime import date

from console.gui.desk import Desk
from console.gui.dialogs import exporting, importing, running
from console.gui.screens.screen import Screen
from console.gui.widgets.board import Board
from console.gui.widgets.controls import DayEdit, button, label, set_role
from console.operations import today
from console.operations.today import Stage, Standing
from console.store.workspace import Workspace


class TodayScreen(Screen):
    title = "Today"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._chosen: date | None = None
        self._following = True  # Until a date is picked, new prices move the day on.
        self._priced: date | None = None
        self._standings: list[Standing] = []
        self.day = DayEdit("Day")
        self.day.dateChanged.connect(self._pick)
        self._summary = label("", "muted")
        self.board = Board()
        self.board.opened.connect(self._next_step)
        self._steps = {
            Stage.WAITING: button("Import…", lambda: importing.choose_and_import(self, desk)),
            Stage.DUE: button("Calculate all", self._calculate_all),
            Stage.READY: button("Submit all", self._submit_all),
            Stage.SUBMITTED: button("Review and approve", lambda: desk.go("Approvals")),
            Stage.APPROVED: button("Export…", lambda: exporting.export_levels(self, desk)),
        }
        steps = list(self._steps.values())
        self.arrange([self.day], [*steps], self._summary, self.board, grow=self.board)

    def _pick(self) -> None:
        self._chosen, self._following = self.day.day(), False
        self.refresh()

    def refresh(self) -> None:
        chosen, following, was_priced = self._chosen, self._following, self._priced

        def read(ws: Workspace) -> tuple[date | None, date, list[Standing]]:
            priced = today.last_priced_day(ws)
            day = chosen or today.working_day(ws)
            if following and priced != was_priced:
                day = today.working_day(ws)
            return priced, day, today.board(ws, day)

        self.desk.read(self, read, self._show)

    def _show(self, result: tuple[date | None, date, list[Standing]]) -> None:
        self._priced, day, self._standings = result
        self._chosen = day
        self.day.set_day(day)
        self.board.show_board(self._standings)
        stages = Counter(standing.stage for standing in self._standings)
        counts = ", ".join(f"{stages[s]:,} {s.lower()}" for s in Stage if stages[s])
        self._summary.setText(f"{day:%A} {day.day} {day:%B %Y}: {counts}")
        possible = {
            Stage.WAITING: self.desk.may("operator"),
            Stage.DUE: self.desk.may("operator") and bool(self._calculable()),
            Stage.READY: self.desk.may("operator") and bool(stages[Stage.READY]),
            Stage.SUBMITTED: self.desk.may("approver") and bool(stages[Stage.SUBMITTED]),
            Stage.APPROVED: True,
        }
        urgent = (Stage.DUE, Stage.READY, Stage.SUBMITTED, Stage.WAITING, Stage.APPROVED)
        first = next((stage for stage in urgent if stages[stage] and possible[stage]), None)
        for stage, step in self._steps.items():
            step.setEnabled(possible[stage])
            set_role(step, "primary" if stage == first else "")

    def _at(self, *stages: Stage) -> list[str]:
        return [standing.index for standing in self._standings if standing.stage in stages]

    def _calculable(self) -> list[str]:
        return self._at(Stage.DUE, Stage.BLOCKED)

    def _calculate_all(self) -> None:
        running.calculate(self.desk, self._calculable(), self.day.day())

    def _submit_all(self) -> None:
        running.submit(self.desk, self._at(Stage.READY), self.day.day())

    def _next_step(self) -> None:
        standing: Standing | None = self.board.current()
        if standing is None:
            return
        match standing.stage:
            case Stage.WAITING:
                importing.choose_and_import(self, self.desk)
            case Stage.DUE:
                running.calculate(self.desk, [standing.index], standing.day)
            case Stage.BLOCKED | Stage.ALERTS:
                self.desk.go("Alerts", standing.index)
            case Stage.READY:
                running.submit(self.desk, [standing.index], standing.day)
            case Stage.SUBMITTED:
                self.desk.go("Approvals", standing.request)
            case Stage.APPROVED:
                exporting.export_levels(self, self.desk, standing.index)
