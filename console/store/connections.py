"""Connecting to a workspace's file, choosing its journal, and leaving one file behind."""

import random
import sqlite3
import threading
import time
from contextlib import closing, suppress
from pathlib import Path
from weakref import WeakSet

from console.store import location

_TRIES = 4
_KEPT_LOG_BYTES = 4 << 20


class Connection(sqlite3.Connection):
    file: Path
    identity: tuple[int, int] | None

    def close(self) -> None:
        """SQLite folds the log into the file when the last connection closes.

        Two that close at the same moment can each take the other for the last. So whoever still
        finds a log connects and closes again.
        """
        super().close()
        with _opening:
            _open.discard(self)
            if _is_open_here(self.file):
                return
        for _ in range(_TRIES):
            if not location.log_of(self.file).exists():
                return
            _pause()
            with (
                suppress(sqlite3.Error),
                closing(sqlite3.connect(_uri(self.file, "rw"), uri=True, timeout=0)) as again,
            ):
                again.execute("PRAGMA schema_version").fetchall()


_open: WeakSet[Connection] = WeakSet()
_opening = threading.RLock()


def _pause() -> None:
    """Of a random length, so that two processes fall out of step."""
    time.sleep(random.SystemRandom().uniform(0, 0.005))


def _uri(file: Path, mode: str) -> str:
    # An empty authority, so that a Windows share's host stays part of the path.
    address = file.resolve().as_uri().removeprefix("file://")
    return f"file://{'' if address.startswith('/') else '//'}{address}?mode={mode}"


def _is_open_here(file: Path) -> bool:
    identity = location.identity(file)
    return identity is not None and any(own.identity == identity for own in _open)


def require_workspace(path: Path) -> None:
    """Closing a file ends all of a process's POSIX locks on it, so an open one is not read.

    Without its lock, another process would remove the log from under the open connection.
    """
    with _opening:
        if not _is_open_here(path):
            location.require_header(path)


def connect(file: Path, mode: str, patience: float) -> Connection:
    with _opening:
        made = sqlite3.connect(_uri(file, mode), uri=True, timeout=patience, factory=Connection)
        made.file, made.identity = file.resolve(), location.identity(file)
        _open.add(made)
    return made


def choose_journal(connection: sqlite3.Connection, home: Path) -> None:
    """With a write-ahead log, readers and a writer do not wait for each other.

    It needs shared memory, which the users of a network share do not have.
    """
    if location.is_on_network(home):
        connection.execute("PRAGMA journal_mode = DELETE")
        return
    for tries_left in reversed(range(_TRIES)):
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:  # Two that switch at once are not made to wait.
            if not tries_left or error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            _pause()
    connection.execute("PRAGMA synchronous = FULL")  # An approval outlasts a power cut.
    connection.execute("PRAGMA wal_autocheckpoint = 1")  # The file itself lags as little as it can.
    connection.execute(f"PRAGMA journal_size_limit = {_KEPT_LOG_BYTES}")
