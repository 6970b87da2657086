"""A private copy of a file, so that what is previewed is what is stored."""

import gzip
import hashlib
import io
import re
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, partial
from pathlib import Path, PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO

from console import progress
from console.importing import limits
from console.importing.problems import UnreadableError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods", ".zip")
_GZIP = b"\x1f\x8b\x08"
_SNIFFED_BYTES = 8192
# How ICE's, Bloomberg's and CME Group's files start, which end in .dat, in .out or in nothing.
_DELIVERY = re.compile(rb"TRADE DATE.*SETTLEMENT PRICE|START-OF-FILE|PRICES AS OF")
_SPREADSHEET_ML = re.compile(
    rb"<(\w+:)?Workbook\s[^>]*urn:schemas-microsoft-com:office:spreadsheet"
)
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

    @cached_property
    def _content(self) -> IO[bytes]:
        """Gzip is unpacked piece by piece, and counted, as its stated size cannot be trusted."""
        if self.original().read(len(_GZIP)) != _GZIP:
            return self._copy
        content, self.size = SpooledTemporaryFile(_IN_MEMORY_BYTES), 0  # noqa: SIM115
        weakref.finalize(self, content.close)
        try:
            with gzip.GzipFile(fileobj=self.original(), mode="rb") as packed:
                while part := packed.read(1 << 20):
                    progress.report(f"Unpacking {self.name}")
                    self.size += len(part)
                    limits.require_bytes(self.size, limits.FILE_BYTES, "unpacks to over")
                    content.write(part)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise UnreadableError("is damaged or cut short. Save or download it again.") from None
        return content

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
        """What there is to read, which for a gzip file is what it holds."""
        self._content.seek(0)
        return self._content

    def original(self) -> IO[bytes]:
        """The bytes as they came, which are hashed and kept."""
        self._copy.seek(0)
        return self._copy

    @property
    def stem(self) -> str:
        return _unzipped(self.name).stem

    @property
    def pattern(self) -> str:
        return pattern_of(self.name)

    def format(self) -> str:
        """By its content, since a download's suffix is often wrong."""
        start = self.open().read(_SNIFFED_BYTES)
        if not start:
            raise UnreadableError("is empty. Save or download it again.")
        if start.startswith(_GZIP):
            raise UnreadableError("is an archive inside an archive. Unpack it, and import that.")
        if (is_xls := start.startswith(b"\xd0\xcf\x11\xe0")) or _is_spreadsheet_ml(start):
            limits.require_bytes(self.size, limits.WORKBOOK_BYTES)
            return "xls" if is_xls else "SpreadsheetML"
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
                try:
                    if not _is_taken(name, partial(archive.open, name)):
                        left_out.append(name)
                        continue
                    with archive.open(name) as content:
                        yield Source(f"{self.name}/{name}", content)
                except (zipfile.BadZipFile, RuntimeError, zlib.error, EOFError, OSError):
                    raise UnreadableError(
                        f"has a damaged or encrypted file, {name}. Unpack it, and import that."
                    ) from None


def pattern_of(name: str) -> str:
    """A file's name without what changes from day to day."""
    dated = r"(?<![a-z0-9])[0-9]{1,4}([-_.][0-9]{1,4}){2,}|[0-9]{8,}|\([0-9]+\)"
    stem = _unzipped(name).stem.lower()
    return re.sub(r"[^a-z0-9]+", " ", re.sub(dated, "", stem)).strip()


def _unzipped(name: str) -> PurePosixPath:
    path = PurePosixPath(name)
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _is_spreadsheet_ml(start: bytes) -> bool:
    text = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # In any encoding.
    return text.startswith(b"<") and bool(_SPREADSHEET_ML.search(text))


def _is_taken(name: str, opened: Callable[[], IO[bytes]]) -> bool:
    """Of the files in a folder or an archive. Where its name says little, its start decides."""
    suffix, packed = _unzipped(name).suffix.lower(), name.lower().endswith(".gz")
    if suffix in SUFFIXES or (packed and not suffix):
        return True
    if suffix not in (".xml", ".dat", ".out", ""):
        return False
    try:
        with opened() as file:
            content = gzip.GzipFile(fileobj=file, mode="rb") if packed else file
            start = content.read(_SNIFFED_BYTES)
            return _is_spreadsheet_ml(start) or bool(_DELIVERY.search(start))
    except (OSError, EOFError, zlib.error):
        return True  # Reading it says what is wrong.


def _is_litter(name: str) -> bool:
    """Hidden files, and the lock files that Excel leaves beside an open workbook."""
    return name.startswith((".", "~$", "__MACOSX"))


def files_in(folder: Path) -> list[Path]:
    try:
        found = sorted(folder.iterdir())
    except OSError as error:
        raise UnreadableError(f"cannot be listed: {error.strerror}. Check the path.") from None
    files = (path for path in found if not _is_litter(path.name) and path.is_file())
    return [path for path in files if _is_taken(path.name, partial(io.FileIO, path))]


def expanded(given: Iterable[Path | Source]) -> Iterator[Path | Source]:
    for item in given:
        if isinstance(item, Path) and item.is_dir():
            if not (inside := files_in(item)):
                raise UnreadableError("holds no workbook and no text file. Check the folder.")
            yield from inside
        else:
            yield item
