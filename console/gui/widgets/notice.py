"""The strip that reports how the last action went."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from console.gui.widgets.controls import button, label, row, show_text
from console.gui.widgets.table_model import displayed

_GOOD_NEWS_MS = 8000
_MARKS = {"good": "✓", "warn": "!", "bad": "✕"}


class Notice(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.text = label(wrap=True)
        self.text.setAccessibleName("Notice")
        layout = row(self.text, button("Dismiss", self.hide), grow=self.text)
        layout.setContentsMargins(20, 0, 20, 10)
        self.setLayout(layout)
        self._timer = QTimer(self, singleShot=True, interval=_GOOD_NEWS_MS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def tell(self, message: str, tone: str) -> None:
        """Good news fades. Anything else stays until it is dismissed or replaced."""
        show_text(self.text, f"{_MARKS[tone]}  {displayed(message)}", tone)
        self.show()
        self._timer.stop()
        if tone == "good":
            self._timer.start()
