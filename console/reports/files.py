"""Writing a file whole or not at all."""

import errno
import os
import secrets
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from console.errors import ConsoleError


def write_atomically(path: Path, content: Iterable[bytes]) -> None:
    with staged(path, content) as put_in_place:
        put_in_place()


@contextmanager
def staged(path: Path, content: Iterable[bytes]) -> Iterator[Callable[[], None]]:
    """Writes under a temporary name, and yields the call that gives the file its own."""
    temporary = path.parent / f".{path.name}.{secrets.token_hex(4)}.tmp"

    def put_in_place() -> None:
        with _explained(path):
            temporary.replace(path)

    try:
        with _explained(path):
            if path.is_dir():
                raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
            with temporary.open("wb") as file:
                file.writelines(content)
                file.flush()
                os.fsync(file.fileno())
        yield put_in_place
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cure = (
            "If it is open in Excel, close it; or else choose another place."
            if isinstance(error, PermissionError)
            else "Choose a file in a folder that exists and has free space."
        )
        raise ConsoleError(f"{path} was not written: {error.strerror}. {cure}") from None
