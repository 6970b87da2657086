"""How long work tells whoever is waiting where it is, and how they stop it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from console.errors import ConsoleError

Watcher = Callable[[str, float | None], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class CancelledError(ConsoleError):
    def __init__(self) -> None:
        super().__init__("Cancelled. Nothing was changed.")


def report(doing: str, fraction: float | None = None) -> None:
    """The watcher may raise CancelledError, so this is called only where all can be undone."""
    if watcher := _watcher.get():
        watcher(doing, fraction)


@contextmanager
def watched(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
