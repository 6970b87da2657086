"""Disruptions: the events on record, and how each ends."""

from datetime import date
from functools import partial
from pathlib import Path

from console.gui.desk import Desk
from console.gui.dialogs import changes
from console.gui.dialogs.form import Form, ask_reason
from console.gui.file_choosers import choose_existing, choose_folder
from console.gui.screens.screen import Screen
from console.gui.widgets.controls import (
    STRETCH,
    Choice,
    DayEdit,
    button,
    label,
    line,
    menu_button,
    panel,
    row,
    show_text,
)
from console.gui.widgets.table import TableView
from console.gui.widgets.table_model import displayed
from console.operations.access import clock
from console.operations.audit import trail
from console.operations.exceptions import disruptions
from console.operations.in_force import indices
from console.operations.today import today
from console.tables import Table
from console.wording import listed

_SHOWN = 9  # The evidence, and who recorded it, go below the table.


class DisruptionsScreen(Screen):
    title = "Disruptions"

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._ids: list[str] = []
        self._day = clock.today()
        empty = (
            "No disruption is on record. Record one when a market halts or closes early, or a "
            "source fails to publish."
        )
        self.table, self._detail = (
            TableView("Disruptions", empty, wide="description", many=False),
            label(wrap=True),
        )
        self._record = button("Record…", self._ask_to_record, "primary")
        self._evidence = menu_button(
            "Evidence", {"Add files…": self._attach, "Save the files…": self._save_evidence}
        )
        self._endings = [
            button("Estimate…", self._estimate),
            button("Suspend…", self._suspend),
            button("No effect…", self._no_effect),
        ]
        self.arrange(
            [self.table.filter_box()],
            [*self._endings, self._evidence, self._record],
            self.table,
            self._detail,
            grow=self.table,
        )
        self.table.picked.connect(self._pick)

    def refresh(self) -> None:
        self.desk.read(
            self,
            lambda ws: (indices.ids(ws), today.working_day(ws), disruptions.table(ws)),
            self._show,
        )

    def _show(self, found: tuple[list[str], date, Table]) -> None:
        self._ids, self._day, table = found
        events = [dict(zip(table.columns, row, strict=True)) for row in table.rows]
        self.table.show_table(
            Table(table.columns[:_SHOWN], [row[:_SHOWN] for row in table.rows]), events
        )
        self.table.select_first()

    def _pick(self) -> None:
        event, may = self.table.current(), self.desk.may("operator")
        self._record.setEnabled(may)
        self._evidence.setEnabled(event is not None)
        for ending in self._endings:
            ending.setEnabled(may and event is not None and event["state"] == "open")
        text = ""
        if event:
            who = f"Recorded by {event['by']} at {displayed(event['at'])}."
            text = f"{event['description']}\n{who} Evidence: {event['evidence'] or 'none'}."
        show_text(
            self._detail, text or "", "warn" if event and event["state"] == "open" else "info"
        )

    def _ask_to_record(self) -> None:
        kind = Choice(
            "Kind", [kind.replace("_", " ") for kind in disruptions.KINDS], "trading disruption"
        )
        component, description = line("Component", "VG, FMWOH2027, MXWIFBPE…"), line("Description")
        first, last, names = (
            DayEdit("From", self._day),
            DayEdit("To", self._day),
            label("None", "muted"),
        )
        first.dateChanged.connect(lambda: last.set_day(first.day()))
        files: list[Path] = []

        def add(paths: list[Path]) -> None:
            files.extend(paths)
            names.setText(listed((path.name for path in files), 2))

        pick = button(
            "Add files…",
            lambda: choose_existing(
                form, "Choose evidence", self.desk.folder("import"), "Evidence (*)", add
            ),
        )
        fields = {
            "Kind": kind,
            "Component": component,
            "From": first,
            "To": last,
            "Description": description,
        }
        text = "Until it has ended, the days that it touches cannot be submitted."
        form = Form(
            self,
            self.desk,
            "Record a disruption",
            text,
            {**fields, "Evidence": panel(row(pick, names, STRETCH))},
            "Record",
        )

        def confirm() -> None:
            given = (
                kind.currentText(),
                component.text(),
                first.day(),
                last.day(),
                description.text(),
                files,
            )
            form.perform(
                lambda session: disruptions.record(session, *given),
                lambda n: self.desk.tell(f"Disruption {n} is recorded."),
            )

        form.on_confirm(confirm)
        component.setFocus()

    def _index(self) -> str:
        return str(self.table.current()["indices"]).partition(",")[0]

    def _estimate(self) -> None:
        event = self.table.current()
        changes.estimate(
            self, self.desk, self._ids, self._index(), event["from"], event["component"]
        )

    def _suspend(self) -> None:
        changes.suspend(self, self.desk, self._ids, self._index(), self.table.current()["from"])

    def _no_effect(self) -> None:
        number, text = (
            self.table.current()["id"],
            "The levels are calculated from the inputs as they are.",
        )
        ask_reason(
            self,
            self.desk,
            f"Disruption {number} has no effect",
            text,
            lambda s, why: disruptions.request_no_effect(s, number, why),
        )

    def _attach(self) -> None:
        number, desk = self.table.current()["id"], self.desk

        def chosen(paths: list[Path]) -> None:
            desk.act(
                partial(disruptions.attach, number=number, evidence=paths),
                lambda _: desk.tell("The evidence is stored."),
            )

        choose_existing(self, "Choose evidence", desk.folder("import"), "Evidence (*)", chosen)

    def _save_evidence(self) -> None:
        number, desk = self.table.current()["id"], self.desk

        def chosen(folder: Path) -> None:
            desk.act(
                partial(trail.save_evidence, number=number, folder=folder),
                lambda paths: desk.tell(f"Wrote {listed(p.name for p in paths) or 'nothing'}."),
            )

        choose_folder(self, "Save the evidence in", desk.folder("export"), chosen)
