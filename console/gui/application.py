"""Starting the window."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication

from console import log, paths
from console.gui import theme
from console.gui.window import MainWindow
from console.store import location


def prepare(application: QApplication) -> None:
    application.setApplicationName("Index Console")
    application.setStyle("Fusion")
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), 10))
    application.setFont(font)
    theme.apply(application, dark=application.styleHints().colorScheme() == Qt.ColorScheme.Dark)


def launch(path: Path, user: str | None) -> None:
    application = QApplication(sys.argv[:1])
    prepare(application)
    settings = QSettings(str(paths.data_folder() / "window.ini"), QSettings.Format.IniFormat)
    window = MainWindow(settings)
    sys.excepthook = lambda _kind, error, _trace: window.desk.complain(log.unexpected(error))
    # Qt's loop would hold Ctrl+C back. Being killed is safe: every action is a transaction.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window.show()
    if not location.is_absent(path):
        window.open(path, user or "")
    application.exec()
