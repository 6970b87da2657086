"""The one register of menu commands and their shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from console.gui.dialogs import exporting, importing, passwords
from console.gui.dialogs.files import choose_existing
from console.gui.shell import SCREENS
from console.operations import definitions

if TYPE_CHECKING:
    from console.gui.window import MainWindow


@dataclass(frozen=True)
class Command:
    text: str
    action: Callable[[], object]
    shortcut: str = ""
    role: str = "viewer"  # Empty for a command that needs no open workspace.
    needs_account: bool = False


def menus(window: "MainWindow") -> dict[str, list[Command | None]]:
    """None is a separator."""
    desk = window.desk
    return {
        "&File": [
            Command("&New workspace…", window.create_workspace, "Ctrl+N", ""),
            Command("&Open workspace…", window.choose_workspace, "Ctrl+O", ""),
            None,
            Command(
                "&Import inputs…",
                partial(importing.choose_and_import, window, desk),
                "Ctrl+I",
                "operator",
            ),
            Command("&Define indices…", partial(_define, window), role="operator"),
            Command(
                "&Export approved levels…", partial(exporting.export_levels, window, desk), "Ctrl+E"
            ),
            None,
            Command("&Quit", window.close, "Ctrl+Q", ""),
        ],
        "&View": [
            *(
                Command(name, partial(desk.go, name), f"Ctrl+{number % 10}")
                for number, name in enumerate(SCREENS, start=1)
            ),
            None,
            Command("&Refresh", desk.changed.emit, "F5"),
        ],
        "&Account": [
            Command("&Switch user", desk.signed_out.emit, "Ctrl+L", needs_account=True),
            Command(
                "Change &password…",
                partial(passwords.change_password, window, desk),
                needs_account=True,
            ),
        ],
    }


def _define(window: "MainWindow") -> None:
    desk = window.desk

    def chosen(paths: list[Path]) -> None:
        desk.act(
            partial(definitions.define_files, paths=paths),
            lambda results: desk.tell(" ".join(result.message for result in results[:5])),
        )

    kinds = "Index definitions (*.toml)"
    choose_existing(window, "Choose index definitions", desk.folder("define"), kinds, chosen)
