"""Runs: each run's levels, and the explanation of each level."""

from datetime import date

from console.calculation.results import Calculation
from console.gui.desk import Desk
from console.gui.dialogs import running
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import button, column, panel, split
from console.gui.widgets.explanation import ExplanationTree
from console.gui.widgets.table import TableView
from console.operations import indices, levels, runs
from console.store.runs import Run
from console.store.workspace import Workspace
from console.tables import Table


class RunsScreen(Screen):
    title = "Runs"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._ids: list[str] = []
        self._wanted: Run | None = None
        self._wanted_day: date | None = None
        self._replayed: tuple[Run, Calculation] | None = None
        self.runs = TableView("Runs", "Nothing is calculated yet.", wide="scenario", many=False)
        self.levels = TableView("Levels", "No levels.", wide="status")
        self.explanation = ExplanationTree()
        self._new = button("New run…", self._ask_to_run, "primary")
        self._submit = button("Submit…", self._ask_to_submit)
        self._chart = button("Chart", lambda: desk.go("Charts", self.runs.current()))
        days = panel(column(self.levels.filter_box(), self.levels))
        below = split("run", days, self.explanation.panel, 31, across=True)
        body = split("runs", self.runs, below, 25, across=False)
        self.arrange(
            [self.runs.filter_box()], [self._chart, self._submit, self._new], body, grow=body
        )
        self.runs.picked.connect(self._read_levels)
        self.levels.picked.connect(self._explain)

    def focus_on(self, subject: object) -> None:
        if isinstance(subject, tuple):
            self._wanted, self._wanted_day = subject

    def refresh(self) -> None:
        self._new.setEnabled(self.desk.may("operator"))
        self.desk.read(self, lambda ws: (indices.ids(ws), runs.newest_first(ws)), self._show_runs)

    def _show_runs(self, found: tuple[list[str], list[Run]]) -> None:
        self._ids, made = found
        self.runs.show_table(runs.table(made), made)
        if self._wanted:
            self.runs.select([self._wanted])
            self._wanted = None
        self.runs.select_first()

    def _read_levels(self) -> None:
        run: Run | None = self.runs.current()
        self._chart.setEnabled(bool(run and run.last_day))
        official = bool(run and run.last_day and not run.scenario)
        self._submit.setEnabled(official and self.desk.may("operator"))
        known = self._replayed if self._replayed and self._replayed[0] == run else None
        self._replayed = None
        self.explanation.show_step(None)

        def read(ws: Workspace) -> tuple[Table, tuple[Run, Calculation] | None]:
            if run is None:
                return Table((), ()), None
            table = levels.of_run(ws, run.index, run.id)
            return Table(table.columns, table.rows[::-1]), known or (run, runs.replay(ws, run))

        self.desk.read(self, read, self._show_levels, "levels", self._unreadable)

    def _unreadable(self, message: str) -> None:
        self.levels.show_table(Table((), ()))
        self.desk.complain(message)

    def _show_levels(self, found: tuple[Table, tuple[Run, Calculation] | None]) -> None:
        table, self._replayed = found
        self.levels.show_table(table, [row[0] for row in table.rows])
        if self._wanted_day:
            self.levels.select([self._wanted_day])
            self._wanted_day = None
        self.levels.select_first()

    def _explain(self) -> None:
        day, replayed = self.levels.current(), self._replayed
        self.desk.read(
            self,
            lambda ws: (
                levels.explain(ws, replayed[0], day, replayed[1]) if day and replayed else None
            ),
            self.explanation.show_step,
            "explain",
        )

    def _ask_to_run(self) -> None:
        run = self.runs.current()
        running.ask_to_run(
            self, self.desk, self._ids, run.index if run else "", lambda r: self.focus_on((r, None))
        )

    def _ask_to_submit(self) -> None:
        run = self.runs.current()
        running.ask_to_submit(self, self.desk, run.index, run.last_day)
