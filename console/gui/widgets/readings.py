"""An index's readings of its rulebook, and how far each other reading would move it."""

from PySide6.QtWidgets import QWidget

from console.calculation.definition import Definition
from console.gui.desk import Desk
from console.gui.widgets.controls import button, column, label, row, show_text
from console.gui.widgets.table import TableView
from console.operations.runs import readings
from console.operations.runs.readings import Alternative
from console.tables import Table
from console.wording import count

_INVITATION = "Measure calculates the index under each other reading, on this workspace's inputs."


class ReadingsView(QWidget):
    """Measures only when asked, since it takes a whole run for each reading."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, self._index = desk, ""
        self._shown: list[Alternative] = []
        self._definition: Definition | None = None
        self.table = TableView("Readings", "This family has no readings.", wide="topic", many=False)
        self._status, self._detail = label("", "muted", wrap=True), label("", "info", wrap=True)
        self._measure = button("Measure", self._start)
        self._stop = button("Stop", self._cancel)
        head = row(self._status, self._stop, self._measure, grow=self._status)
        layout = column(head, self.table, self._detail, grow=self.table)
        layout.setContentsMargins(8, 8, 8, 8)
        self.setLayout(layout)
        self.table.picked.connect(self._describe)
        desk.changed.connect(self._outdate)

    def show_index(self, definition: Definition) -> None:
        if definition is not self._definition:
            self._definition, self._index = definition, definition.id
            self._reset(_INVITATION)

    def _reset(self, status: str) -> None:
        self.desk.worker.drop(self)
        self._say(status)
        self._show(readings.alternatives(self._definition) if self._definition else [])

    def _cancel(self) -> None:
        self._reset(f"Stopped. {_INVITATION}")

    def _outdate(self) -> None:
        if self._stop.isVisibleTo(self) or any(x.note or x.last_day for x in self._shown):
            self._reset(f"The workspace has changed. {_INVITATION}")

    def _say(self, status: str, *, busy: bool = False) -> None:
        self._status.setText(status)
        self._stop.setVisible(busy)
        self._measure.setEnabled(not busy)

    def _start(self) -> None:
        index = self._index
        self._say(f"Calculating {index} under each reading…", busy=True)
        self.desk.read(
            self, lambda ws: readings.measure(ws, index), self._measured, failed=self._reset
        )

    def _measured(self, found: list[Alternative]) -> None:
        status = "Each switch on its own, largest first."
        if lacking := sum(x.largest_bp is None for x in found):
            status += f" {count(lacking, 'reading')} cannot be calculated on this data."
        self._say(status)
        self.table.clearSelection()
        self._show(found)

    def _show(self, found: list[Alternative]) -> None:
        self._shown = found
        columns = ("topic", "setting_to_try", "largest_bp", "latest_bp", "first_difference")
        rows = [
            (x.topic, x.setting, x.largest_bp, x.latest_bp, _first_difference(x)) for x in found
        ]
        self.table.show_table(Table(columns, rows), found)
        self.table.select_first()

    def _describe(self) -> None:
        lines = []
        if x := self.table.current():
            lines = [
                f"{x.topic}. Section of the rulebook: {x.section}.",
                f"Our reading: {x.ours}.",
                f"The other, with {x.setting}: {x.other}.",
                f"Compared up to {x.last_day}. {x.note}" if x.last_day else x.note,
            ]
        show_text(self._detail, "\n".join(filter(None, lines)))


def _first_difference(found: Alternative) -> str:
    if found.last_day is None:
        return found.result
    partly = "" if found.result == readings.MEASURED else f", up to {found.last_day}"
    return f"{found.first_day or 'none'}{partly}"
