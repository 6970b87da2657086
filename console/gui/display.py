"""Whether a window can open. Qt aborts the process if it cannot, so this is found out first."""

import ctypes
import os
import re
import subprocess
import sys
from pathlib import Path

_PROBE = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"
_PACKAGES = (
    "On Debian or Ubuntu: apt install libegl1 libgl1 libfontconfig1 libdbus-1-3 libglib2.0-0 "
    "libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0."
)


def what_is_missing() -> str:
    """Why no window can open, with the cure; empty if one can."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    has_desktop = sys.platform in ("win32", "darwin")
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not (platform or has_desktop or display):
        return "There is no display: neither DISPLAY nor WAYLAND_DISPLAY is set."
    try:
        from PySide6 import QtCore, QtWidgets  # noqa: F401
    except ImportError as error:
        return f"Qt cannot be loaded: {error}. {'' if has_desktop else _PACKAGES}".strip()
    if (has_desktop and not platform) or _qt_starts():
        return ""
    if platform and not platform.startswith("xcb"):
        return f"Qt cannot start the platform {platform!r} that QT_QPA_PLATFORM names."
    plugins = Path(QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath))
    try:
        # Qt blames libxcb-cursor0 whichever library is missing; the loader names the right one.
        ctypes.CDLL(str(plugins / "platforms" / "libqxcb.so"))
    except OSError as error:
        library = re.sub(r":.*", "", str(error))
        return f"Qt needs the system library {library}, which is missing. {_PACKAGES}"
    return f"The display {display or '(none is set)'} does not answer. Check DISPLAY."


def _qt_starts() -> bool:
    # A frozen program is no interpreter, and has a hidden command for this.
    arguments = ["probe-display"] if getattr(sys, "frozen", False) else ["-c", _PROBE]
    return (
        subprocess.run([sys.executable, *arguments], capture_output=True, check=False).returncode
        == 0
    )


def probe() -> None:
    from PySide6.QtGui import QGuiApplication

    QGuiApplication([])
