"""Works the window as a user does: by what is visible, with clicks and keys."""

import time

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDateEdit,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QTabWidget,
)

from console.gui.screens.screen import Screen
from console.gui.shell import SCREENS
from console.gui.widgets.table import TableView
from console.tables import as_text

LEFT = Qt.MouseButton.LeftButton
PATIENCE_SECONDS = 120


class Driver:
    def __init__(self, window):
        self.window = window

    def settle(self):
        """Until the worker is idle, and nothing waits for a pause in typing."""
        deadline, calm = time.monotonic() + PATIENCE_SECONDS, 0
        while calm < 2:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            timers = self.window.findChildren(QTimer, "soon")
            busy = self.window.desk.worker.busy or any(timer.isActive() for timer in timers)
            calm = 0 if busy else calm + 1
            time.sleep(0.004)
            assert time.monotonic() < deadline, "The window did not come to rest"

    @property
    def top(self):
        dialogs = [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]
        return dialogs[-1] if dialogs else self.window

    @property
    def screen(self):
        return next(screen for screen in self.window.findChildren(Screen) if screen.isVisible())

    def visible(self, kind):
        return [widget for widget in self.top.findChildren(kind) if widget.isVisible()]

    def find(self, kind, name):
        found = [widget for widget in self.visible(kind) if widget.accessibleName() == name]
        assert found, f"There is no {kind.__name__} called {name!r}: {self.text()}"
        return found[0]

    def button(self, text):
        found = [button for button in self.visible(QAbstractButton) if button.text() == text]
        assert found, f"No {text!r} among {[b.text() for b in self.visible(QAbstractButton)]}"
        return found[0]

    def click(self, text):
        button = self.button(text)
        assert button.isEnabled(), f"{text!r} is disabled: {self.text()}"
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        self.settle()

    def menu(self, text):
        actions = self.window.findChildren(QAction)
        (action,) = [a for a in actions if a.text().replace("&", "") == text and a.isEnabled()]
        action.trigger()
        self.settle()

    def fill(self, name, text):
        field = self.find(QLineEdit, name)
        field.selectAll()
        QTest.keyClicks(field, text)
        self.settle()

    def set_date(self, name, text):
        field = self.find(QDateEdit, name)
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Tab)
        field.interpretText()
        self.settle()

    def choose(self, name, text):
        choice = self.find(QComboBox, name)
        wanted = choice.findText(text, Qt.MatchFlag.MatchStartsWith)
        assert wanted >= 0, [choice.itemText(at) for at in range(choice.count())]
        while choice.currentIndex() != wanted:
            key = Qt.Key.Key_Down if wanted > choice.currentIndex() else Qt.Key.Key_Up
            QTest.keyClick(choice, key)
        self.settle()

    def tab(self, title):
        for tabs in self.visible(QTabWidget):
            for at in range(tabs.count()):
                if tabs.tabText(at).startswith(title):
                    QTest.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(at).center())
                    return self.settle()
        raise AssertionError(f"There is no tab {title!r}")

    def rows(self, name):
        model = self.find(TableView, name).rows
        return [[as_text(cell) for cell in model.table.rows[at]] for at in model.order.tolist()]

    def records(self, name):
        """The rows as they are shown, each by the names of its columns."""
        names = self.find(TableView, name).rows.table.columns
        return [dict(zip(names, row, strict=True)) for row in self.rows(name)]

    def column(self, name, column):
        return [row[column] for row in self.records(name)]

    def columns(self, name, *columns):
        return [tuple(row[column] for column in columns) for row in self.records(name)]

    def pick(self, name, text, column=""):
        """Clicks the first row that has the text, in the named column or else the first."""
        table = self.find(TableView, name)
        rows = [at for at, row in enumerate(self.rows(name)) if text in " ".join(row)]
        assert rows, f"No row of {name} has {text!r}: {self.rows(name)[:12]}"
        cell = table.rows.index(rows[0], table.rows.table.columns.index(column) if column else 0)
        table.scrollTo(cell)
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(cell).center())
        self.settle()

    def stages(self):
        """Where each index stands on the Today screen."""
        self.go("Today")
        return [status.partition(".")[0] for status in self.column("Indices", "status")]

    def text(self):
        return "\n".join(label.text() for label in self.visible(QLabel))

    def go(self, screen):
        navigation = self.window.centralWidget().navigation
        place = navigation.visualItemRect(navigation.item(SCREENS.index(screen))).center()
        QTest.mouseClick(navigation.viewport(), LEFT, pos=place)
        self.settle()

    def name_file(self, path):
        assert isinstance(self.top, QFileDialog), self.text()
        field = self.top.findChild(QLineEdit, "fileNameEdit")
        field.setText(str(path))
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.settle()

    def drop(self, paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
        try:
            entering = QDragEnterEvent(QPointF(400, 300), *how)
        except TypeError:  # Older releases of Qt take only a QPoint, which newer ones deprecate.
            entering = QDragEnterEvent(QPoint(400, 300), *how)
        QApplication.sendEvent(self.window, entering)
        QApplication.sendEvent(self.window, QDropEvent(QPointF(400, 300), *how))
        self.settle()

    def sign_in(self, name, password):
        self.fill("Name", name)
        self.fill("Password", password)
        QTest.keyClick(self.find(QLineEdit, "Password"), Qt.Key.Key_Return)
        self.settle()

    def switch_to(self, name, password):
        self.click("Switch user")
        self.sign_in(name, password)

    def approve(self, password):
        """What is selected on the Approvals screen."""
        self.click(next(b.text() for b in self.visible(QAbstractButton) if "Approve" in b.text()))
        self.fill("Password", password)
        self.click("Approve")
