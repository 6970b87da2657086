"""Audit: who did what and when."""

from console.gui.desk import Desk
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import button, label, show_text
from console.gui.widgets.table import TableView
from console.operations import trail
from console.tables import Table

_SHOWN = 6  # The details and the hash go below the table.


class AuditScreen(Screen):
    title = "Audit"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.table = TableView("Audit trail", wide="summary")
        self._detail = label("", "muted", wrap=True)
        verify = button("Verify", lambda: desk.read(self, trail.verify, self._verified, "verify"))
        self.arrange([self.table.filter_box()], [verify], self.table, self._detail, grow=self.table)
        self.table.picked.connect(self._describe)

    def refresh(self) -> None:
        self.desk.read(self, trail.table, self._show)

    def _show(self, table: Table) -> None:
        entries = table.rows[::-1]
        shown = Table(table.columns[:_SHOWN], [entry[:_SHOWN] for entry in entries])
        self.table.show_table(shown, entries)
        self.table.select_first()

    def _describe(self) -> None:
        entry = self.table.current()
        lines = (
            (entry.summary, entry.details[:400].strip("{}"), f"Hash {entry.hash}") if entry else ()
        )
        show_text(self._detail, "\n".join(filter(None, lines)))

    def _verified(self, problems: list[str]) -> None:
        if problems:
            self.desk.complain("\n".join(problems[:8]))
        else:
            self.desk.tell("The audit trail's chain holds.")
