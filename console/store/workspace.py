"""Opening a workspace, and its transactions."""

import shutil
import sqlite3
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple, Self

from console.errors import ConsoleError
from console.store import location, schema

BUSY_SECONDS = 30.0
_ROWS_A_STATEMENT = 100

_CURES = {
    "BUSY": "is busy: another process is writing to it. Try again in a moment",
    "READONLY": "is read-only. Get write access to the file and its folder",
    "CANTOPEN": "cannot be opened. Check that you may write to the file and its folder",
    "FULL": "cannot grow: the disk is full. Free some space and try again",
    "IOERR": "cannot be written or read. Check the disk, and that it is not full",
    "CORRUPT": "is damaged. Restore it from a backup",
    "NOTADB": "is damaged. Restore it from a backup",
}


class ReadOnlyError(ConsoleError):
    """The workspace can be read but not written."""


class DamagedError(ConsoleError):
    """The file is a workspace, but SQLite cannot read it."""


class Stamp(NamedTuple):
    """Who did something, and when in UTC."""

    user: str
    at: str


class Workspace:
    """One connection, for one thread. Store modules run their SQL through it."""

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection = connection
        self._seen: tuple[int, int] | None = None
        # The first id of each table that was added to since the last audit entry.
        self.unsealed: dict[str, int] = {}
        # What was read of append-only records, under names that say as of when.
        self.cache: dict[Hashable, Any] = {}
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA cache_size = -65536")

    @classmethod
    def open(cls, path: Path) -> Self:
        location.require_workspace(path)
        return cls._connect(path, path, "rw")

    @classmethod
    def in_memory(cls) -> Self:
        workspace = cls(Path("a scratch workspace"), sqlite3.connect(":memory:"))
        workspace._upgrade()
        return workspace

    @classmethod
    @contextmanager
    def staged(cls, path: Path) -> Iterator[Self]:
        """A new workspace that appears at `path` only if the block succeeds."""
        staged = location.staging(path)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ConsoleError(
                f"{path} cannot be created: {error.strerror}. Choose another folder."
            ) from None
        try:
            with cls._connect(path, staged, "rwc") as workspace:
                yield workspace
            location.move_into_place(staged, path)
        finally:
            staged.unlink(missing_ok=True)

    @classmethod
    @contextmanager
    def copy_of(cls, source: Path, temporary: Path) -> Iterator[Self]:
        """A copy to work on, which leaves a backup of an older format as it is."""
        location.require_workspace(source)
        try:
            try:
                temporary.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, temporary)
            except OSError as error:
                raise ConsoleError(
                    f"{source} cannot be copied: {error.strerror}. Check the disk."
                ) from None
            with cls._connect(source, temporary, "rw") as copy:
                yield copy
        finally:
            temporary.unlink(missing_ok=True)

    @classmethod
    def _connect(cls, path: Path, file: Path, mode: str) -> Self:
        # An empty authority, so that a Windows share's host stays part of the path.
        address = file.resolve().as_uri().removeprefix("file://")
        uri = f"file://{'' if address.startswith('/') else '//'}{address}?mode={mode}"
        with _explained(path):
            connection = sqlite3.connect(uri, uri=True, timeout=BUSY_SECONDS)
            try:
                workspace = cls(path, connection)
                workspace._upgrade(keep_copy=file == path)
            except BaseException:
                connection.close()
                raise
        return workspace

    def _upgrade(self, *, keep_copy: bool = False) -> None:
        version = self.value("PRAGMA user_version")
        location.require_known_format(self.path, version)
        if version < schema.format_version():
            if version and keep_copy:
                self.copy_to(location.beside(self.path, f"format-{version}"))
            with self._transaction("IMMEDIATE"):
                schema.upgrade(self._connection)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All or nothing, and nothing without its audit entry."""
        self.unsealed.clear()
        try:
            # IMMEDIATE, so that what is checked inside still holds when it is written.
            with self._transaction("IMMEDIATE"):
                yield
                if self.unsealed:
                    raise RuntimeError("A change was made without an audit entry")
        except BaseException:
            self.cache.clear()  # It may hold what was rolled back.
            raise

    def copy_to(self, path: Path) -> None:
        """A consistent copy, which appears whole or not at all."""
        staged = location.staging(path)
        try:
            with _explained(path), closing(sqlite3.connect(staged)) as copy:
                self._connection.backup(copy)
            location.move_into_place(staged, path)
        finally:
            staged.unlink(missing_ok=True)

    def replace_with(self, other: "Workspace") -> None:
        """In one transaction, which other processes see as any other."""
        with self._transaction("EXCLUSIVE"):  # A copy would wait for ever on a busy workspace.
            self.cache.clear()
        with _explained(self.path):
            other._connection.backup(self._connection)

    def written_by_others(self) -> bool:
        """Since it was last asked."""
        seen = self.value("PRAGMA data_version"), self.value("PRAGMA schema_version")
        last, self._seen = self._seen, seen
        if last and last[1] != seen[1]:  # It was restored, and its ids mean other things.
            self.cache.clear()
        return last not in (None, seen)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Several reads that see one state of the workspace."""
        if self._connection.in_transaction:
            yield
        else:
            with self._transaction("DEFERRED"):
                yield

    @contextmanager
    def _transaction(self, mode: str) -> Iterator[None]:
        with _explained(self.path):
            self._connection.execute(f"BEGIN {mode}")
            try:
                yield
                self._connection.commit()
            except BaseException:
                self._connection.rollback()
                raise

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        with _explained(self.path):
            return self._connection.execute(sql, parameters).fetchall()

    def pages(self, sql: str, *parameters: object) -> Iterator[list[Any]]:
        """A long result in parts, so that neither memory nor the GIL is held for all of it."""
        with _explained(self.path):
            cursor = self._connection.execute(sql, parameters)
            while page := cursor.fetchmany(20_000):
                yield page

    def row(self, sql: str, *parameters: object) -> Any:
        """The first row, or None."""
        return next(iter(self.rows(sql, *parameters)), None)

    def value(self, sql: str, *parameters: object) -> Any:
        row = self.row(sql, *parameters)
        return None if row is None else row[0]

    def append(self, table: str, **values: object) -> int:
        self.append_many(table, list(values), [tuple(values.values())])
        return int(self.value("SELECT last_insert_rowid()"))

    def append_many(
        self, table: str, columns: Sequence[str], rows: Iterable[Sequence[object]]
    ) -> None:
        if not self._connection.in_transaction:
            raise RuntimeError("A write outside a transaction")
        if table not in schema.UNSEALED and table not in self.unsealed:
            self.unsealed[table] = 1 + (self.value(f"SELECT max(id) FROM {table}") or 0)
        # sqlite-utils' insert_all takes three times as long, and a statement for each row twice.
        insert, rest = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ", iter(rows)
        marks = f"({', '.join('?' * len(columns))})"
        while len(part := list(islice(rest, _ROWS_A_STATEMENT))) == _ROWS_A_STATEMENT:
            self._connection.execute(
                insert + ", ".join([marks] * len(part)), list(chain.from_iterable(part))
            )
        self._connection.executemany(insert + marks, part)

    def property_called(self, name: str) -> str:
        return str(
            self.value("SELECT value FROM properties WHERE name = ? ORDER BY -id", name) or ""
        )

    def property_names(self, prefix: str) -> list[str]:
        query = "SELECT DISTINCT name FROM properties WHERE instr(name, ?) = 1 ORDER BY name"
        return [name for (name,) in self.rows(query, prefix)]

    def set_property(self, name: str, value: str) -> None:
        self.append("properties", name=name, value=value)

    @property
    def is_demo(self) -> bool:
        return bool(self.property_called("demo"))


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorname", "_").split("_")[1]
        if code not in _CURES:
            raise
        kind = {"READONLY": ReadOnlyError, "CORRUPT": DamagedError, "NOTADB": DamagedError}.get(
            code, ConsoleError
        )
        raise kind(f"The workspace {path} {_CURES[code]}. Nothing was changed.") from error
