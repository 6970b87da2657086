"""The whole history that an index reads, and how much of it is there."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from console.gui.desk import Desk
from console.gui.file_choosers import CSV, WORKBOOK, save_as
from console.gui.widgets.controls import (
    STRETCH,
    Choice,
    button,
    check,
    column,
    label,
    row,
    show_text,
)
from console.gui.widgets.table import TableView
from console.operations.in_force import indices
from console.operations.inputs import whole_history
from console.operations.inputs.whole_history import Needed
from console.operations.publishing.vendor_requests import write_bloomberg, write_lseg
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
        self._requests = (
            button("Bloomberg request…", partial(self._request, write_bloomberg, WORKBOOK)),
            button("LSEG list…", partial(self._request, write_lseg, CSV)),
        )
        self._requests[0].setToolTip("Save a workbook of Bloomberg formulas for these series")
        self._requests[1].setToolTip("Save an instrument list of these series for DataScope")
        self.controls = row(
            self.index, self._missing, *self._requests, STRETCH, self.table.filter_box()
        )
        layout = column(self.controls, self._summary, self.table, grow=self.table)
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)
        self.index.activated.connect(self.refresh)

    def focus_on(self, index: str) -> None:
        self._wanted = index

    def refresh(self) -> None:
        wanted = self._wanted or self.index.currentText()

        def read(ws: Workspace) -> tuple[list[str], str, list[Needed]]:
            ids = indices.ids(ws)
            return ids, wanted or ids[0], whole_history.of(ws, [wanted or ids[0]])

        show_text(self._summary, "Working it out…", "info")
        self._offer_requests(False)
        self._desk.read(self, read, self._show)

    def _show(self, found: tuple[list[str], str, list[Needed]]) -> None:
        ids, index, self._found = found
        self._wanted = ""  # Only now, since a second refresh may supersede the first.
        self.index.offer(ids, index)
        lacking = any(len(needed.missing) for needed in self._found)
        show_text(
            self._summary, whole_history.summary(index, self._found), "warn" if lacking else "good"
        )
        self._fill()

    def _fill(self) -> None:
        table = whole_history.table(self._found, only_missing=self._missing.isChecked())
        self.table.show_table(table)
        self._offer_requests(bool(table.rows))

    def _offer_requests(self, offered: bool) -> None:
        for request in self._requests:
            request.setEnabled(offered)

    def _request(self, write: Callable[..., str], kinds: str) -> None:
        ending = "bloomberg.xlsx" if kinds == WORKBOOK else "lseg.csv"
        save_as(
            self,
            self._desk,
            f"{self.index.currentText()}-{ending}",
            partial(write, found=self._found, only_missing=self._missing.isChecked()),
            kinds,
            lambda told: self._desk.tell(str(told)),
        )
