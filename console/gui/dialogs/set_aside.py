"""Setting a file of the inbox aside, and taking one back."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from console.gui.desk import Desk
from console.gui.dialogs.form import Form
from console.gui.widgets.controls import Choice, column, line
from console.gui.widgets.table import TableView
from console.operations.inputs import inbox
from console.operations.inputs.imports import Preview
from console.operations.inputs.set_aside import SetAside
from console.wording import listed


def ask(
    parent: QWidget,
    desk: Desk,
    names: list[str],
    shown: Preview | None,
    done: Callable[[str], object],
) -> None:
    """Of two files that conflict, neither is offered as the one that is wrong."""
    blamed = inbox.at_fault(shown, names) if shown else []
    likely = blamed or names
    offered = [""] * (len(likely) > 1) + blamed + [name for name in names if name not in blamed]
    file, reason = Choice("File", offered), line("Reason")
    text = (
        "The file stays in its folder, and is left out of the inbox's imports until it changes. "
        "To take it back, choose Files set aside in the File menu."
    )
    form = Form(
        parent, desk, "Set a file aside", text, {"File": file, "Reason": reason}, "Set aside"
    )

    def confirm() -> None:
        if not (name := file.currentText()):
            form.refuse("Choose the file to set aside.")
            return
        act = partial(inbox.put_aside, names=[name], reason=reason.text(), shown=shown)
        form.perform(act, lambda _: done(name))

    form.on_confirm(confirm)
    (reason if file.currentText() else file).setFocus()


def show_list(parent: QWidget, desk: Desk) -> None:
    table = TableView("Set aside", "No file of the inbox is set aside.", wide="reason")
    text = "These files are left out of the inbox's imports until they change or are taken back."
    form = Form(parent, desk, "Files set aside", text, column(table, grow=table), "Take back")
    form.resize(860, 380)
    form.confirm.setEnabled(False)
    table.picked.connect(lambda: form.confirm.setEnabled(bool(table.selected())))

    def show(entries: list[SetAside]) -> None:
        table.show_table(inbox.aside_table(entries), entries)
        table.select_first()

    def confirm() -> None:
        names = [entry.file for entry in table.selected()]
        form.perform(
            partial(inbox.take_back, names=names),
            lambda _: desk.tell(f"The inbox offers {listed(names)} again."),
        )

    desk.read(form, inbox.aside, show, failed=form.refuse)
    form.on_confirm(confirm)
