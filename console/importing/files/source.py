"""A private copy of a file, so that what is previewed is what is stored."""

import hashlib
import io
import re
import weakref
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO

from console import progress
from console.importing import limits
from console.importing.problems import UnreadableError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".zip")
_IN_MEMORY_BYTES = 4 << 20
_WORKBOOK_PARTS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}


class Source:
    def __init__(self, name: str, content: IO[bytes]) -> None:
        # A name that the file system could not decode must still be storable.
        self.name = name.encode(errors="replace").decode()
        self._copy = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        weakref.finalize(self, self._copy.close)
        digest, self.size = hashlib.sha256(), 0
        while part := content.read(1 << 20):
            progress.report(f"Opening {self.name}")
            self.size += len(part)
            limits.require_bytes(self.size, limits.FILE_BYTES, "is over")
            digest.update(part)
            self._copy.write(part)
        self.sha256 = digest.hexdigest()

    @classmethod
    def of(cls, path: Path, name: str = "") -> "Source":
        try:
            limits.require_bytes(path.stat().st_size, limits.FILE_BYTES)
            with path.open("rb") as file:
                return cls(name or path.name, file)
        except OSError as error:
            raise UnreadableError(
                f"cannot be read at {path}: {error.strerror}. Check the path and your access to it."
            ) from None

    @classmethod
    def pasted(cls, text: str) -> "Source":
        return cls("clipboard.txt", io.BytesIO(text.encode(errors="replace")))

    def open(self) -> IO[bytes]:
        self._copy.seek(0)
        return self._copy

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def pattern(self) -> str:
        return pattern_of(self.name)

    def format(self) -> str:
        """By its content, since a download's suffix is often wrong."""
        start = self.open().read(8)
        if not start:
            raise UnreadableError("is empty. Save or download it again.")
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return "xls"
        if not start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            return "text"
        with self.archive() as archive:
            names = set(archive.namelist())
            kind = next((kind for part, kind in _WORKBOOK_PARTS.items() if part in names), "zip")
            limits.require_archive(
                archive, limits.FILE_BYTES if kind == "zip" else limits.WORKBOOK_BYTES
            )
        return kind

    def archive(self) -> zipfile.ZipFile:
        try:
            return zipfile.ZipFile(self.open())
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise UnreadableError("is damaged or cut short. Save or download it again.") from None

    def members(self, left_out: list[str]) -> Iterator["Source"]:
        with self.archive() as archive:
            for name in sorted(archive.namelist()):
                inner = PurePosixPath(name)
                if name.endswith("/") or any(_is_litter(part) for part in inner.parts):
                    continue
                if inner.suffix.lower() not in SUFFIXES:
                    left_out.append(name)
                    continue
                try:
                    with archive.open(name) as content:
                        yield Source(f"{self.name}/{name}", content)
                except (zipfile.BadZipFile, RuntimeError, zlib.error, EOFError, OSError):
                    raise UnreadableError(
                        f"has a damaged or encrypted file, {name}. Unpack it, and import that."
                    ) from None


def pattern_of(name: str) -> str:
    """A file's name without what changes from day to day."""
    dated = r"(?<![a-z0-9])[0-9]{1,4}([-_.][0-9]{1,4}){2,}|[0-9]{8,}|\([0-9]+\)"
    stem = PurePosixPath(name).stem.lower()
    return re.sub(r"[^a-z0-9]+", " ", re.sub(dated, "", stem)).strip()


def _is_litter(name: str) -> bool:
    """Hidden files, and the lock files that Excel leaves beside an open workbook."""
    return name.startswith((".", "~$", "__MACOSX"))


def files_in(folder: Path) -> list[Path]:
    try:
        found = sorted(folder.iterdir())
    except OSError as error:
        raise UnreadableError(f"cannot be listed: {error.strerror}. Check the path.") from None
    return [
        p for p in found if p.suffix.lower() in SUFFIXES and not _is_litter(p.name) and p.is_file()
    ]


def expanded(given: Iterable[Path | Source]) -> Iterator[Path | Source]:
    for item in given:
        if isinstance(item, Path) and item.is_dir():
            if not (inside := files_in(item)):
                raise UnreadableError("holds no workbook and no text file. Check the folder.")
            yield from inside
        else:
            yield item
