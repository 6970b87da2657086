"""A private copy of a workspace, made without writing to its file or its folder."""

import shutil
import time
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from console.errors import ConsoleError
from console.store import location
from console.store.failures import failure

_LOG_HEADER_BYTES = 32


class Snapshot:
    def __init__(self, source: Path, patience: float) -> None:
        """With the journal, in which a running or a killed process may have left records."""
        self._source = source.resolve()
        self._folder = TemporaryDirectory(prefix="index-console-", ignore_cleanup_errors=True)
        self.file = Path(self._folder.name) / "copy.db"
        try:
            self._copy_when_still(time.monotonic() + patience)
        except OSError as error:
            self.remove()
            raise ConsoleError(
                f"{source} cannot be copied to {self.file.parent.parent}: {error.strerror}. "
                "Check the disk."
            ) from None

    def _copy_when_still(self, deadline: float) -> None:
        while True:
            self._taken = self._state()
            shutil.copyfile(self._source, self.file)
            for suffix in location.JOURNALS:
                copy = location.companion(self.file, suffix)
                copy.unlink(missing_ok=True)
                with suppress(FileNotFoundError):
                    shutil.copyfile(location.companion(self._source, suffix), copy)
            if self._state() == self._taken:
                return
            if time.monotonic() > deadline:
                self.remove()
                raise failure(self._source, "BUSY")
            time.sleep(0.05)

    def _state(self) -> tuple[int, int, bytes]:
        """A log may grow while it is copied, but its header tells if it was begun again."""
        header, status = b"", self._source.stat()
        with suppress(FileNotFoundError), location.log_of(self._source).open("rb") as log:
            header = log.read(_LOG_HEADER_BYTES)
        return status.st_mtime_ns, status.st_size, header

    def is_outdated(self) -> bool:
        try:
            return self._state() != self._taken
        except OSError:  # Its disk was taken away, and the copy is all that there is.
            return False

    def remove(self) -> None:
        self._folder.cleanup()
