"""The whole history that an index reads, and how much of it is there."""

from PySide6.QtWidgets import QWidget

from console.gui.desk import Desk
from console.gui.widgets.controls import STRETCH, Choice, check, column, label, row, show_text
from console.gui.widgets.table import TableView
from console.operations.in_force import indices
from console.operations.inputs import whole_history
from console.operations.inputs.whole_history import Needed
from console.operations.types import Workspace


class NeedsView(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self._wanted = desk, ""
        self._found: list[Needed] = []
        self.index, self._missing = (
            Choice("Index"),
            check("Only what is missing", self._fill, on=True),
        )
        self._summary, self.table = (
            label(wrap=True),
            TableView("Needs", "Nothing is missing.", wide="series"),
        )
        self.controls = row(self.index, self._missing, STRETCH, self.table.filter_box())
        layout = column(self.controls, self._summary, self.table, grow=self.table)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.index.activated.connect(self.refresh)

    def focus_on(self, index: str) -> None:
        self._wanted = index

    def refresh(self) -> None:
        wanted, self._wanted = self._wanted or self.index.currentText(), ""

        def read(ws: Workspace) -> tuple[list[str], str, list[Needed]]:
            ids = indices.ids(ws)
            return ids, wanted or ids[0], whole_history.of(ws, [wanted or ids[0]])

        show_text(self._summary, "Working it out…", "info")
        self._desk.read(self, read, self._show)

    def _show(self, found: tuple[list[str], str, list[Needed]]) -> None:
        ids, index, self._found = found
        self.index.offer(ids, index)
        lacking = any(len(needed.missing) for needed in self._found)
        show_text(
            self._summary, whole_history.summary(index, self._found), "warn" if lacking else "good"
        )
        self._fill()

    def _fill(self) -> None:
        self.table.show_table(
            whole_history.table(self._found, only_missing=self._missing.isChecked())
        )
