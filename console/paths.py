"""Where the shipped resources and the user's own files are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
_APPLICATION = "index-console"


def resource(name: str) -> Path:
    """A file or folder of resources/, which a wheel carries inside the package."""
    installed = _PACKAGE / "_resources"
    return (installed if installed.is_dir() else _PACKAGE.parent / "resources") / name


def manual(page: str) -> Path:
    """A page of docs/, which the window shows too."""
    installed = _PACKAGE / "_docs"
    return (installed if installed.is_dir() else _PACKAGE.parent / "docs") / page


def _chosen_folder() -> Path | None:
    """One folder for all of the user's own files, named in the same way on every system."""
    name = os.environ.get("INDEX_CONSOLE_HOME")
    return Path(name).expanduser() if name else None


def data_folder() -> Path:
    return _chosen_folder() or platformdirs.user_data_path(_APPLICATION, appauthor=False)


def default_workspace() -> Path:
    return data_folder() / "workspace.db"


def default_demo() -> Path:
    return data_folder() / "demo" / "demo.db"


def log_file() -> Path:
    folder = _chosen_folder() or platformdirs.user_log_path(_APPLICATION, appauthor=False)
    return folder / "index-console.log"
