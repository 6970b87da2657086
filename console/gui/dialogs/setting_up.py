"""Choosing the desk's indices, and the parallel run against official levels."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QWidget

from console.calculation.definition import Definition
from console.gui.desk import Desk
from console.gui.dialogs import importing
from console.gui.dialogs.form import Form
from console.gui.widgets.controls import STRETCH, Choice, button, column, label, row, show_text
from console.gui.widgets.table import TableView
from console.operations.in_force import indices
from console.operations.indices import choice
from console.operations.inputs import stored_inputs
from console.operations.today import parallel_run
from console.operations.today.parallel_run import Search
from console.operations.types import Workspace
from console.tables import Table

_TICKED = Qt.CheckState.Checked


def choose_indices(parent: QWidget, desk: Desk) -> None:
    def read(ws: Workspace) -> tuple[list[Definition], set[str]]:
        running = {d.id for d in indices.running(ws)} if indices.are_chosen(ws) else set()
        return indices.chosen(ws), running

    desk.read(parent, read, lambda found: _ask_for_indices(parent, desk, *found), "choose")


def _ask_for_indices(parent: QWidget, desk: Desk, every: list[Definition], on: set[str]) -> None:
    boxes, items = QListWidget(), {}
    boxes.setAccessibleName("Indices to run")
    boxes.setSpacing(4)
    for definition in every:
        items[definition.id] = item = QListWidgetItem(f"{definition.id}:  {definition.name}", boxes)
        item.setCheckState(_TICKED if definition.id in on else Qt.CheckState.Unchecked)
    text = (
        "Tick those that this desk runs. The others leave Today, and raise nothing. You can take "
        "them up at any time on the Indices screen."
    )
    form = Form(parent, desk, "Choose the indices", text, column(boxes), "Save")
    form.resize(680, 360)

    def confirm() -> None:
        names = [index for index, item in items.items() if item.checkState() == _TICKED]
        form.perform(partial(choice.choose, names=names), desk.tell)

    form.on_confirm(confirm)


class ParallelRunDialog(Form):
    def __init__(self, parent: QWidget, desk: Desk, names: Sequence[str]) -> None:
        self._found: Search | None = None
        self._index, self._rebase = Choice("Index", names), QCheckBox("Rebase to the first day")
        self._rebase.setToolTip("For an index that starts later here, or at another level.")
        self._told = label(wrap=True)
        empty = "The combinations of readings appear here, the closest first."
        self._table = TableView("Combinations", empty, wide="readings", many=False)
        self._import = button(
            "Import official levels…", lambda: importing.choose_and_import(self, desk)
        )
        self._keep = button("Keep our readings", partial(self._conclude, use=False))
        head = row(self._index, self._rebase, STRETCH, self._import)
        text = (
            "The index is calculated under the readings of its rulebook, and compared with the "
            "official levels. Nothing changes until you say so."
        )
        body = column(head, self._told, self._table, grow=self._table)
        super().__init__(parent, desk, "Parallel run", text, body, "Search")
        self.buttons.insertWidget(self.buttons.count() - 1, self._keep)
        self.resize(940, 520)
        self._index.activated.connect(self._begin)
        self._rebase.toggled.connect(self._begin)
        desk.changed.connect(self._begin)
        self.finished.connect(lambda _: desk.changed.disconnect(self._begin))
        self._begin()
        self.on_confirm(lambda: self._conclude(use=True) if self._found else self._search())

    def _begin(self) -> None:
        self._found = None
        self._table.show_table(Table((), ()))
        self.confirm.setText("Search")
        self._keep.hide()
        self.error.hide()
        self.desk.read(self, lambda ws: stored_inputs.names(ws, "reference_levels"), self._offer)

    def _offer(self, references: list[str]) -> None:
        index = self._index.currentText()
        self.confirm.setEnabled(index in references)
        if index in references:
            show_text(self._told, f"The official levels of {index} are in.", "info")
        else:
            cure = "Import a file of them, with the columns date, index and level."
            show_text(self._told, f"There are no official levels of {index} yet. {cure}", "warn")

    def _search(self) -> None:
        index, rebase = self._index.currentText(), self._rebase.isChecked()
        self.confirm.setEnabled(False)
        self.error.hide()
        search = partial(parallel_run.search, index=index, rebase=rebase)
        self.desk.read(self, search, self._show, failed=self.refuse)

    def _show(self, found: Search) -> None:
        self._found, table = found, found.table()
        show_text(self._told, found.summary(), "warn" if found.ours.max_abs_bp else "good")
        self._table.show_table(Table(table.columns[:-1], [own[:-1] for own in table.rows]))
        self._keep.setVisible(bool(found.best.others))
        self.confirm.setText("Use the closest readings" if found.best.others else "Done")
        self.confirm.setEnabled(True)

    def _conclude(self, *, use: bool) -> None:
        if self._found:
            self.perform(partial(parallel_run.conclude, found=self._found, use=use), self.desk.tell)
