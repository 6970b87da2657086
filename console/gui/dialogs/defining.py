"""Making an index from another, changing one, taking one over and ending one."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QTableWidget, QTableWidgetItem, QWidget

from console.calculation.definition import Definition
from console.gui.desk import Desk
from console.gui.dialogs.form import Form, ask_reason, form_layout
from console.gui.dialogs.running import pairs
from console.gui.file_choosers import choose_existing
from console.gui.widgets.controls import STRETCH, DayEdit, column, label, line, panel, row
from console.operations.access import clock
from console.operations.indices import definitions, life_cycle

_EDITABLE = ("parameters.", "checks.", "policy.")


def _settings_table(settings: dict[str, str]) -> QTableWidget:
    table = QTableWidget(len(settings), 2)
    table.setAccessibleName("Settings")
    table.setHorizontalHeaderLabels(["Setting", "Value"])
    table.horizontalHeader().setStretchLastSection(True)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.verticalHeader().hide()
    table.setTabKeyNavigation(False)
    table.setEditTriggers(QTableWidget.EditTrigger.AllEditTriggers)
    for at, (name, value) in enumerate(settings.items()):
        title = QTableWidgetItem(name)
        title.setFlags(Qt.ItemFlag.ItemIsEnabled)
        table.setItem(at, 0, title)
        table.setItem(at, 1, QTableWidgetItem(value))
    table.resizeColumnToContents(0)
    return table


def edit(parent: QWidget, desk: Desk, base: Definition, *, new: bool) -> None:
    settings = {name: text for name, text in base.settings().items() if name.startswith(_EDITABLE)}
    table, index, name = (
        _settings_table(settings),
        line("Id", "Letters, digits, _ and -"),
        line("Name"),
    )
    whole, since = QCheckBox("The whole history"), DayEdit("Effective from", clock.today())
    more, reason = line("More settings", "parameters.facts.HG.tick_size=0.05"), line("Reason")
    whole.toggled.connect(since.setDisabled)
    whole.setChecked(True)
    name.setText("" if new else base.name)
    applies = panel(row(whole, label("or from"), since, STRETCH))
    fields = (
        {"Id": index, "Name": name}
        if new
        else {"Name": name, "Applies to": applies, "Reason": reason}
    )
    body = column(form_layout(fields), table, form_layout({"More settings": more}), grow=table)
    title = f"New index from {base.id}" if new else f"Change {base.id}"
    text = "Click a value to change it." + " Under approved levels, a second person approves." * (
        not new
    )
    form = Form(parent, desk, title, text, body, "Create" if new else "Save")
    form.resize(700, 620)

    def confirm() -> None:
        table.setCurrentCell(-1, -1)  # Ends an edit that is still open.
        typed = {key: item.text() for at, key in enumerate(settings) if (item := table.item(at, 1))}
        changes = [f"{key}={value}" for key, value in typed.items() if value != settings[key]]
        changes += [f"name={name.text()}", *pairs(more.text())]
        given = (
            index.text() if new else base.id,
            changes,
            reason.text(),
            None if new or whole.isChecked() else since.day(),
        )
        form.perform(
            lambda session: definitions.derive(session, base.id, *given),
            lambda done: desk.tell(done.message),
        )

    form.on_confirm(confirm)


def from_files(parent: QWidget, desk: Desk) -> None:
    def chosen(paths: list[Path]) -> None:
        desk.act(
            partial(definitions.define_files, paths=paths),
            lambda results: desk.tell(" ".join(result.message for result in results[:5])),
        )

    choose_existing(
        parent,
        "Choose index definitions",
        desk.folder("define"),
        "Index definitions (*.toml)",
        chosen,
    )


def take_over(parent: QWidget, desk: Desk, index: str) -> None:
    def chosen(paths: list[Path]) -> None:
        text = f"{index} will start from the state in {paths[0].name}, and need no earlier history."
        ask_reason(
            parent,
            desk,
            f"Take {index} over",
            text,
            lambda session, why: life_cycle.take_over(session, index, paths[0], why),
        )

    choose_existing(
        parent,
        "Choose the opening state",
        desk.folder("import"),
        "State (*.csv *.xlsx)",
        chosen,
        many=False,
    )


def terminate(parent: QWidget, desk: Desk, index: str) -> None:
    last, reason = DayEdit("Last day", clock.today()), line("Reason")
    text = "No level is calculated after the last day. Its published levels stay."
    form = Form(
        parent, desk, f"Terminate {index}", text, {"Last day": last, "Reason": reason}, "Request"
    )
    form.on_confirm(
        lambda: form.perform(
            partial(life_cycle.terminate, index=index, day=last.day(), reason=reason.text()),
            desk.requested,
        )
    )
