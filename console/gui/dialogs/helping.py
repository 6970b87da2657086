"""The manual, the list of shortcuts, and what the program is."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox, QWidget

from console import __version__, paths
from console.gui.widgets.controls import STRETCH, button, column, row
from console.gui.widgets.manual import ManualView
from console.gui.widgets.table import TableView
from console.tables import Table


def _show(parent: QWidget, title: str, content: QWidget, width: int) -> None:
    dialog = QDialog(parent.window())
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    layout = column(content, row(STRETCH, button("Close", dialog.accept)), grow=content)
    layout.setContentsMargins(14, 14, 14, 14)
    dialog.setLayout(layout)
    dialog.resize(width, 620)
    dialog.show()


def guide(parent: QWidget) -> None:
    view = ManualView()
    view.show_page("guide.md")
    _show(parent, "Operator's guide", view, 860)


def shortcuts(parent: QWidget, keys: Sequence[tuple[str, str]]) -> None:
    table = TableView("Shortcuts", wide="command")
    table.show_table(
        Table(
            ("command", "keys"),
            [*keys, ("Copy the selected rows", "Ctrl+C"), ("Take a row's next step", "Enter")],
        )
    )
    _show(parent, "Keyboard shortcuts", table, 480)


def message(
    parent: QWidget, title: str, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.NoIcon
) -> None:
    box = QMessageBox(icon, title, text, QMessageBox.StandardButton.Ok, parent.window())
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def about(parent: QWidget) -> None:
    text = (
        f"Index Console {__version__}\n\nIt follows public rulebooks under stated readings. Its "
        "levels "
        "are not the index owners' official levels, and it has no tie to them.\n\nLog file: "
        f"{paths.log_file()}"
    )
    message(parent, "About Index Console", text)
