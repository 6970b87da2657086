"""The main window: menus, and the way from choosing a workspace to working in it."""

from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtGui import QAction, QCloseEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QProgressBar, QWidget

from console import paths
from console.gui.commands import Command, menus
from console.gui.desk import Desk
from console.gui.dialogs.files import choose_existing, choose_new
from console.gui.entrance import SignInPage, WelcomePage
from console.gui.shell import Shell
from console.gui.widgets.controls import column, label, panel
from console.gui.widgets.notice import Notice

_WORKSPACES = "Workspaces (*.db)"


class MainWindow(QMainWindow):
    def __init__(self, settings: QSettings) -> None:
        super().__init__()
        self.desk = Desk(self, settings)
        self.notice = Notice()
        self._actions: list[tuple[QAction, Command]] = []
        self.setWindowIcon(QIcon(str(paths.resource("icon.svg"))))
        self.setWindowTitle("Index Console")
        self.resize(1280, 720)
        self._build_menus()
        self._where, progress = label("", "muted"), QProgressBar(maximum=0, maximumWidth=120)
        progress.setAccessibleName("Working")
        progress.setMaximumHeight(10)
        self.statusBar().addWidget(self._where, 1)
        self.statusBar().addPermanentWidget(progress)
        progress.hide()
        self.desk.worker.busy_changed.connect(progress.setVisible)
        self.desk.told.connect(self._tell)
        self.desk.signed_out.connect(self._ask_to_sign_in)
        welcome = WelcomePage(self.desk, self.create_workspace, self.choose_workspace, self.open)
        self._enter(welcome)

    def _build_menus(self) -> None:
        for title, commands in menus(self).items():
            menu = self.menuBar().addMenu(title)
            for command in commands:
                if command is None:
                    menu.addSeparator()
                    continue
                action = menu.addAction(command.text)
                action.setShortcut(command.shortcut)
                action.triggered.connect(lambda _=False, chosen=command: chosen.action())
                self._actions.append((action, command))

    def _tell(self, message: str, tone: str) -> None:
        self.notice.tell(message, tone)

    def _enter(self, page: QWidget) -> None:
        self.notice = Notice()
        self._set_page(panel(column(page, self.notice, grow=page)), working=False)
        page.setFocus()

    def _set_page(self, page: QWidget, *, working: bool) -> None:
        if isinstance(old := self.centralWidget(), Shell):
            old.leave()
        self.setCentralWidget(page)
        for action, command in self._actions:
            allowed = not command.role or (working and self.desk.may(command.role))
            action.setEnabled(allowed and bool(self.desk.user or not command.needs_account))
        if self.desk.opened and self.desk.opened.warning:
            self.desk.tell(self.desk.opened.warning, "warn")

    def create_workspace(self) -> None:
        suggested = self.desk.folder("workspace") / "workspace.db"
        choose_new(
            self, "New workspace", suggested, _WORKSPACES, lambda path: self.open(path, create=True)
        )

    def choose_workspace(self) -> None:
        folder = self.desk.folder("workspace")
        choose_existing(
            self, "Open a workspace", folder, _WORKSPACES, lambda p: self.open(p[0]), many=False
        )

    def open(self, path: Path, name: str = "", *, create: bool = False) -> None:
        def opened() -> None:
            is_demo = self.desk.opened and self.desk.opened.is_demo
            self.setWindowTitle(f"{path.name}{' (synthetic demo)' * bool(is_demo)} – Index Console")
            self._where.setText(f" {path.absolute()}")
            self.desk.remember_folder("workspace", path.absolute().parent)
            if self.desk.opened and self.desk.opened.has_accounts:
                self._ask_to_sign_in(name)
            else:
                self._work()

        self.desk.open(path, opened, create=create)

    def _ask_to_sign_in(self, name: str = "") -> None:
        if self.desk.opened and self.desk.opened.is_demo and self.desk.user == "operator":
            name = "approver"
        self.desk.user = None
        page = SignInPage(self.desk, name)
        page.signed_in.connect(self._work)
        self._enter(page)

    def _work(self) -> None:
        self.notice = Notice()
        shell = Shell(self.desk, self.notice)
        self._set_page(shell, working=True)
        shell.setFocus()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.desk.shut()
        super().closeEvent(event)
