"""The pages before the work: choosing a workspace, and signing in."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QWidget

from console import demo
from console.gui.desk import Desk
from console.gui.dialogs.form import form_layout
from console.gui.widgets.activity import Activity
from console.gui.widgets.controls import STRETCH, Item, button, column, label, line, row, show_text
from console.operations.access import accounts
from console.operations.access.session import Session
from console.paths import resource


def _centre(page: QWidget, title: str, *items: Item) -> None:
    icon, card = label(), QFrame()
    icon.setPixmap(QIcon(str(resource("icon.svg"))).pixmap(40))
    layout = column(row(icon, label(title, "title"), STRETCH), *items)
    layout.setContentsMargins(28, 24, 28, 24)
    layout.setSpacing(14)
    card.setLayout(layout)
    card.setProperty("role", "card")
    card.setFixedWidth(480)
    page.setLayout(column(STRETCH, row(STRETCH, card, STRETCH), STRETCH))


class WelcomePage(QWidget):
    def __init__(
        self,
        desk: Desk,
        create: Callable[[], None],
        choose: Callable[[], None],
        open_path: Callable[[Path], None],
        open_demo: Callable[[], None],
    ) -> None:
        super().__init__()
        text = "A workspace is one file, with your inputs, runs, approvals and their audit trail."
        recent = [
            button(path.name.replace("&", "&&"), partial(open_path, path)) for path in desk.recent()
        ]
        _centre(
            self,
            "Index Console",
            label(text, "muted", wrap=True),
            row(button("New workspace…", create, "primary"), button("Open…", choose)),
            label("Or practise a clean day and a bad day, on synthetic data.", "muted", wrap=True),
            button("Try the demo", open_demo),
            *([label("Recent", "heading"), *recent] if recent else []),
        )


class PreparingPage(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        text = (
            "Five indices are being calculated and signed off over their whole histories. "
            "All of the data is synthetic."
        )
        activity = Activity(desk.worker, cancels=True)
        _centre(self, "Preparing the demo", label(text, "muted", wrap=True), row(activity, STRETCH))


class SignInPage(QWidget):
    signed_in = Signal()
    demo_again = Signal()

    def __init__(self, desk: Desk, name: str) -> None:
        super().__init__()
        self._desk = desk
        self.name, self.password = line("Name"), line("Password", secret=True)
        self.name.setText(name)
        self._error, hint = label("", "bad", wrap=True), label("", "warn", wrap=True)
        self._error.setAccessibleName("Error")
        self._button = button("Sign in", self._sign_in, "primary")
        again = button("Start the demo again…", self.demo_again.emit, "small")
        is_demo = bool(desk.opened and desk.opened.is_demo)
        _centre(
            self,
            "Sign in",
            label(desk.opened.path.name if desk.opened else "", "muted", wrap=True),
            hint,
            form_layout({"Name": self.name, "Password": self.password}),
            self._error,
            self._button,
            *[row(STRETCH, again)] * is_demo,
        )
        self._error.hide()
        hint.hide()
        if is_demo:
            show_text(
                hint,
                "This is the demo, and all its data is synthetic. Do the day as operator, then "
                f"switch to approver. It goes on where you stopped.\n"
                f"The password is {demo.PASSWORD}",
            )
            self.name.setText(name or "operator")
            self.password.setText(demo.PASSWORD)
        self.name.returnPressed.connect(self._go_on)
        self.password.returnPressed.connect(self._button.click)
        self.setFocusProxy(
            self.password if self.name.text() and not self.password.text() else self.name
        )
        self.name.selectAll()

    def _go_on(self) -> None:
        if self.password.text():
            self._button.click()
        else:
            self.password.setFocus()

    def _sign_in(self) -> None:
        name, password = self.name.text(), self.password.text()

        def work(anyone: Session) -> tuple[str | None, str]:
            session = accounts.sign_in(anyone.ws, name, password, recorded=True)
            return session.user, accounts.role_of(session)

        self._button.setEnabled(False)
        self._desk.act(work, self._succeeded, self._refused)

    def _succeeded(self, who: tuple[str | None, str]) -> None:
        self._desk.user, self._desk.role = who
        self.signed_in.emit()

    def _refused(self, message: str) -> None:
        self._button.setEnabled(True)
        show_text(self._error, message)
        self.password.clear()
        self.password.setFocus()
