"""Importing: choose files, see what they would do, then store all or nothing."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from console.gui.desk import Desk
from console.gui.dialogs.files import choose_existing
from console.gui.dialogs.form import Form
from console.gui.widgets.controls import STRETCH, Choice, column, label, line, row, show_text
from console.gui.widgets.tabs import TableTabs
from console.importing.layouts import LAYOUTS
from console.importing.options import Options
from console.operations import imports
from console.operations.imports import Preview
from console.operations.unusual import changes_table
from console.tables import Table
from console.wording import count

_ORDERS = {"Dates as the file proves": "", "Day first": "dmy", "Month first": "mdy"}
_ANY_KIND = "Kind from the header"


def choose_and_import(parent: QWidget, desk: Desk) -> None:
    def chosen(paths: list[Path]) -> None:
        desk.remember_folder("import", paths[0].parent)
        ImportDialog(parent, desk, paths)

    kinds = "Excel and CSV (*.xlsx *.csv *.tsv *.txt)"
    choose_existing(parent, "Choose input files", desk.folder("import"), kinds, chosen)


class ImportDialog(Form):
    def __init__(self, parent: QWidget, desk: Desk, paths: list[Path]) -> None:
        self._paths = paths
        self._preview: Preview
        self._kind = Choice("Kind", [_ANY_KIND, *LAYOUTS])
        self._order = Choice("Date order", list(_ORDERS))
        self._sheet = line("Sheet", "All sheets")
        self._tabs, self._verdict = TableTabs(), label(wrap=True)
        options = row(self._kind, self._order, self._sheet, STRETCH)
        body = column(options, self._tabs, self._verdict, grow=self._tabs)
        text = "Nothing is stored until you press Import, and then all of it or none."
        super().__init__(parent, desk, "Import inputs", text, body, "Import")
        self.resize(920, 560)
        self._kind.activated.connect(self._read)
        self._order.activated.connect(self._read)
        self._sheet.textEdited.connect(self._read)
        self.on_confirm(self._import)
        self._read()

    def _read(self) -> None:
        kind, paths = self._kind.currentText(), self._paths
        options = Options(
            "" if kind == _ANY_KIND else kind,
            self._sheet.text(),
            _ORDERS[self._order.currentText()],
        )
        self.confirm.setEnabled(False)
        show_text(self._verdict, f"Reading {count(len(paths), 'file')}…", "info")
        self.desk.read(
            self, lambda ws: imports.preview(ws, paths, options), self._show, failed=self._unread
        )

    def _unread(self, message: str) -> None:
        show_text(self._verdict, message, "bad")

    def _show(self, preview: Preview) -> None:
        self._preview = preview
        tables = {
            "Refused": Table(("file", "cell", "problem"), preview.problems),
            "Files": preview.table(),
            "Revised": changes_table(preview.revisions),
        }
        self._tabs.show_tables({name: table for name, table in tables.items() if table.rows})
        self._tabs.setCurrentIndex(0)
        if preview.problems:
            verdict = f"{count(len(preview.problems), 'problem')} to mend first. "
            verdict, tone = f"{verdict}{preview.problems[0]}", "bad"
        elif preview.changes_anything:
            verdict, tone = f"Ready: {preview.summary()}.", "warn" if preview.revisions else "good"
        else:
            verdict, tone = "Nothing in these files is new.", "info"
        show_text(self._verdict, "\n".join([verdict, *preview.notes[:6]]), tone)
        self.confirm.setEnabled(not preview.problems and preview.changes_anything)
        if self.confirm.isEnabled() and not self._sheet.hasFocus():
            self.confirm.setFocus()

    def _import(self) -> None:
        self.perform(
            partial(imports.commit, shown=self._preview),
            lambda done: self.desk.tell(f"Imported {done.summary()}."),
        )
