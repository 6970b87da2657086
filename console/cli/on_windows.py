"""Where a Windows command line differs: it expands no file names, and NUL passes for a terminal."""

import glob
import os
import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import IO, Any


def is_terminal(stream: IO[str] | None) -> bool:
    if not stream or not stream.isatty():
        return False
    if sys.platform == "win32":  # A scheduled task reads from NUL, which has no console mode.
        import ctypes
        import msvcrt

        handle, mode = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno())), ctypes.c_ulong()
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode)))
    return True


def expanding_file_names(command: Callable[..., None]) -> Callable[..., None]:
    """Has `~`, variables and wildcards expanded in the command's files, and in nothing else."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        if sys.platform == "win32":
            arguments = {name: _expanded(value) for name, value in arguments.items()}
        command(**arguments)

    return run


def _expanded(value: object) -> object:
    if isinstance(value, Path):
        matches = _matches(value)
        return matches[0] if len(matches) == 1 else value
    if isinstance(value, list) and all(isinstance(each, Path) for each in value):
        return [match for path in value for match in _matches(path)]
    return value


def _matches(path: Path) -> list[Path]:
    name = os.path.expandvars(os.path.expanduser(path))  # noqa: PTH111
    # Windows has two wildcards. Square brackets are part of a name.
    found = glob.glob(name.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return [Path(match) for match in sorted(found) or [name]]
