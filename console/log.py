"""The log file, which takes the tracebacks that users are spared."""

import traceback

from console import __version__, paths

_LARGEST_BYTES = 1 << 20


def unexpected(error: BaseException, timestamp: str) -> str:
    """Logs a fault of ours, and returns what to tell the user."""
    message = f"Index Console met an unexpected error ({type(error).__name__}: {error})."
    path = paths.log_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as file:
            file.write(f"{timestamp} release {__version__}\n")
            traceback.print_exception(error, file=file)
    except OSError:
        return message
    return f"{message} No action is ever half done. Please report it, with {path}."
