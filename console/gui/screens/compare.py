"""Compare: two runs, or a run and what was published; and an index against reference levels."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QTabWidget

from console.calculation.model.inputs import Series
from console.gui import theme
from console.gui.desk import Desk
from console.gui.dialogs.running import pairs
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import (
    STRETCH,
    Choice,
    button,
    check,
    column,
    label,
    line,
    panel,
    row,
    split,
)
from console.gui.widgets.plot import Curve, Marks, Pane, Plot
from console.gui.widgets.review import ReviewView
from console.gui.widgets.table import TableView
from console.operations.in_force import indices
from console.operations.inputs import stored_inputs
from console.operations.record import history
from console.operations.runs import charts, comparison, reconciliation
from console.operations.runs.comparison import PUBLISHED, Comparison
from console.operations.types import Run, Workspace
from console.tables import Table

_AS_PUBLISHED = "As published"


class CompareScreen(Screen):
    title = "Compare"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._wanted: Run | None = None
        self._runs: dict[str, Run] = {}
        self.left, self.right = Choice("Left"), Choice("Right")
        self.plot, self.review = (
            Plot("Choose two runs, or a run and its published levels."),
            ReviewView(),
        )
        body = split("compare", self.plot, self.review, 60, across=False)
        self.index, self.against = Choice("Index"), Choice("Against")
        self.tries, self._rebase = (
            line("Try", "Values to try, such as roll_interval=3,4,5; chain=rounded,unrounded"),
            check("Rebase", lambda: None),
        )
        empty = (
            "Import somebody else's levels as reference levels, then reconcile to find the "
            "closest reading."
        )
        self.results, self._reconcile = (
            TableView("Reconciliation", empty, wide="status"),
            button("Reconcile", self._search, "primary"),
        )
        search = row(
            self.index,
            label("against"),
            self.against,
            self.tries,
            self._rebase,
            self._reconcile,
            grow=self.tries,
        )
        self._tabs = QTabWidget()
        self._tabs.setAccessibleName("Views")
        self._tabs.addTab(
            panel(column(row(self.left, label("against"), self.right, STRETCH), body, grow=body)),
            "Two runs",
        )
        self._tabs.addTab(
            panel(column(search, self.results, grow=self.results)), "Reference levels"
        )
        self.arrange([], [], self._tabs, grow=self._tabs)
        self.left.activated.connect(self._compare)
        self.right.activated.connect(self._compare)
        self.tries.returnPressed.connect(self._reconcile.click)
        self.plot.clicked.connect(
            lambda day: desk.go("Runs", (self._runs[self.right.currentText()], day, ""))
        )

    def focus_on(self, subject: object) -> None:
        self._wanted = subject if isinstance(subject, Run) else None
        self._tabs.setCurrentIndex(0)

    def refresh(self) -> None:
        wanted = self._wanted

        def read(ws: Workspace) -> tuple[list[Run], list[str], list[str], bool]:
            names = stored_inputs.names(ws, "reference_levels")
            signed = wanted is None or history.last_signed_off(ws, wanted.index) is not None
            return list(charts.choices(ws, 200).values()), indices.ids(ws), names, signed

        self.desk.read(self, read, self._show)

    def _show(self, found: tuple[list[Run], list[str], list[str], bool]) -> None:
        made, ids, references, signed = found
        wanted, self._wanted = self._wanted, None
        self._runs = {
            charts.title(run): run
            for run in sorted([*made, *filter(None, [wanted])], key=lambda run: -run.id)
        }
        official = (
            name
            for name, run in self._runs.items()
            if wanted and run.index == wanted.index and run.id != wanted.id
        )
        self.left.offer(
            [_AS_PUBLISHED, *self._runs],
            "" if wanted is None else _AS_PUBLISHED if signed else next(official, ""),
        )
        self.right.offer(list(self._runs), charts.title(wanted) if wanted else "")
        self.index.offer(ids)
        self.against.offer(references or ["no reference levels"])
        self._reconcile.setEnabled(bool(references))
        self._compare()

    def _compare(self) -> None:
        if self._runs:
            one, other = (
                str(run.id) if (run := self._runs.get(c.currentText())) else PUBLISHED
                for c in (self.left, self.right)
            )

            def read(ws: Workspace) -> tuple[Comparison, Table]:
                return (found := comparison.compare(ws, one, other)), found.table()

            self.desk.read(self, read, self._show_comparison, "compare", self._refused)

    def _refused(self, message: str) -> None:
        self.plot.draw([])
        self.review.show_review([message], {}, "info")

    def _show_comparison(self, result: tuple[Comparison, Table]) -> None:
        found, days = result
        left, right = found.left.levels.series, found.right.levels.series
        theirs = right.on(left.days)
        shared = (left.values > 0) & ~np.isnan(theirs)
        gap = Series(left.days[shared], (theirs[shared] / left.values[shared] - 1) * 1e4)
        curves = [
            Curve(found.left.title, left, theme.line_colour(0)),
            Curve(found.right.title, right, theme.line_colour(1)),
        ]
        self.plot.draw(
            [
                Pane("", curves, [Marks("First divergence", found.days[:1], "t1", "bad", 10)]),
                Pane("Difference, bp", [Curve("", gap, theme.line_colour(3))]),
            ]
        )
        since = (
            (left.days[-1].item() - found.days[0]).days if found.days and len(left.days) else None
        )
        self.plot.show_last(None if since is None else since + max(since // 4, 45))
        tables = {"Causes": found.causes, "Days that differ": days} if found.days else {}
        self.review.show_review(found.notes, tables, "warn" if found.days else "good")

    def _search(self) -> None:
        given = self.index.currentText(), self.against.currentText(), pairs(self.tries.text())
        search = partial(reconciliation.reconcile, rebase=self._rebase.isChecked())
        self.desk.read(self, lambda ws: search(ws, *given), self.results.show_table, "reconcile")
