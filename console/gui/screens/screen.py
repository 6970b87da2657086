"""What all screens share."""

from typing import ClassVar

from PySide6.QtWidgets import QWidget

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

    def refresh(self) -> None:
        """Reads the workspace again. Called when shown, and after every change while shown."""
        raise NotImplementedError

    def focus_on(self, subject: object) -> None:
        """What another screen wants shown by the refresh that follows."""
