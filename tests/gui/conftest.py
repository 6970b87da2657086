import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QApplication, QMessageBox

from console import demo as demo_accounts
from console.gui.application import prepare
from console.gui.window import MainWindow
from tests.gui.driver import Driver
from tests.support import PASSWORD


@pytest.fixture
def d(qapp, qtbot, tmp_path):
    """A driver of a new window. Nothing may have crashed, and no thread or dialog be left."""
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    if qapp.applicationName() != "Index Console":
        prepare(qapp)
    threads = set(threading.enumerate())
    window = MainWindow(QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat))
    window.resize(1366, 730)
    with qtbot.waitExposed(window):
        window.show()
    driver = Driver(window)
    yield driver
    try:
        driver.settle()
        assert not [box.text() for box in window.findChildren(QMessageBox)]
        assert driver.top is window
    finally:
        window.close()
        window.deleteLater()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert set(threading.enumerate()) <= threads
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


def _enter(d, path, password):
    d.window.open(path)
    d.settle()
    d.sign_in("operator", password)
    return d


@pytest.fixture
def at_office(d, office):
    return _enter(d, office.ws.path, PASSWORD)


@pytest.fixture
def at_signed(d, signed):
    return _enter(d, signed.ws.path, PASSWORD)


@pytest.fixture
def at_demo(d, demo):
    return _enter(d, demo, demo_accounts.PASSWORD)
