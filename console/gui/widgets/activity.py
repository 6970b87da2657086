"""What the worker is doing, shown once it has taken a moment."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from console.gui.widgets.controls import button, label, row
from console.gui.worker import Worker

_TICK_MS = 250


class Activity(QWidget):
    def __init__(self, worker: Worker, *, cancels: bool = False) -> None:
        super().__init__()
        self._worker, self._text, self._bar = worker, label("", "muted"), QProgressBar()
        self._bar.setAccessibleName("Progress")
        self._bar.setTextVisible(False)
        self._bar.setFixedSize(120, 8)
        self.setLayout(
            row(
                self._bar,
                self._text,
                *[button("Cancel", worker.cancel, "small")] if cancels else [],
            )
        )
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._update)
        worker.busy_changed.connect(self._follow)
        self._follow(worker.busy)

    def _follow(self, busy: bool) -> None:
        self.hide()
        self._timer.stop()
        if busy:
            self._timer.start()

    def _update(self) -> None:
        doing, fraction = self._worker.doing
        self._text.setText(f"{doing[:48] or 'Working'}…")
        self._bar.setMaximum(0 if fraction is None else 100)
        self._bar.setValue(round(100 * (fraction or 0)))
        self.show()
