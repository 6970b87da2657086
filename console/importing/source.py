"""A private copy of a file, so that what is previewed is what is stored."""

import hashlib
import shutil
import weakref
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from console.importing.options import UnreadableError

_IN_MEMORY_BYTES = 16 << 20


class Source:
    def __init__(self, name: str, content: IO[bytes]) -> None:
        # A name that the file system could not decode must still be storable.
        self.name = name.encode(errors="replace").decode()
        self._copy = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._copy.close)
        shutil.copyfileobj(content, self._copy)
        digest, file = hashlib.sha256(), self.open()
        while part := file.read(1 << 20):
            digest.update(part)
        self.sha256 = digest.hexdigest()

    @classmethod
    def of(cls, path: Path) -> "Source":
        try:
            with path.open("rb") as file:
                return cls(path.name, file)
        except OSError as error:
            raise UnreadableError(
                f"cannot be read at {path}: {error.strerror}. Check the path and your access to it."
            ) from None

    def open(self) -> IO[bytes]:
        self._copy.seek(0)
        return self._copy
