"""What all screens share."""

from typing import ClassVar

from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QSplitter, QWidget

from console.gui.desk import Desk
from console.gui.widgets.controls import STRETCH, Item, column, label, row


class Screen(QWidget):
    title: ClassVar[str]

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self.setAccessibleName(self.title)

    def arrange(self, left: list[Item], right: list[Item], *body: Item, grow: Item) -> None:
        """The title, controls to its right and at the far right, and the body below."""
        title = label(self.title, "title")
        title.setContentsMargins(0, 0, 10, 0)
        layout = column(row(title, *left, STRETCH, *right), *body, grow=grow)
        layout.setContentsMargins(20, 16, 20, 12)
        layout.setSpacing(12)
        self.setLayout(layout)

    def restore_layout(self) -> None:
        settings = self.desk.settings
        for splitter in self.findChildren(QSplitter):
            name = f"layout/{splitter.objectName()}"
            if isinstance(state := settings.value(name), QByteArray):
                splitter.restoreState(state)
            splitter.splitterMoved.connect(
                lambda *_, n=name, s=splitter: settings.setValue(n, s.saveState())
            )

    def refresh(self) -> None:
        """Reads the workspace again. Called when shown, and after every change while shown."""
        raise NotImplementedError

    def focus_on(self, subject: object) -> None:
        """What another screen wants shown by the refresh that follows."""
