"""Text files: their encoding, their separator and their rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from console import progress
from console.importing.cells import dates
from console.importing.cells.sheets import PART_ROWS, Cells, Sheet, block, grid
from console.importing.files.source import Source
from console.importing.problems import UnreadableError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = ",;\t| "
_SAMPLE_CHARACTERS = 1 << 17
_LONGEST_LINE = 1 << 20
HEAD_ROWS = 300


class _QuotedError(Exception):
    """A cell may hold separators or several lines."""


class Text:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.encoding = encoding_of(source)
        sample = codecs.getincrementaldecoder(self.encoding)("replace").decode(
            source.open().read(_SAMPLE_CHARACTERS)
        )
        if "\0" in sample.rstrip("\0") or sample.startswith("%PDF"):
            raise UnreadableError("is neither a workbook nor text. Save it as xlsx or CSV.")
        if re.match(r"\s*(<[!?a-zA-Z]|[{\[]\s*[\"{\[])", sample) and not sample.startswith(
            "<TICKER"
        ):
            raise UnreadableError(
                "is a web page, XML or JSON, whatever its name. Open it in Excel and save it as "
                "xlsx."
            )
        declared = re.match(r'"?sep=(.)"?[\r\n]', sample, re.IGNORECASE)
        self._declared = bool(declared)
        lines = sample.splitlines()[:HEAD_ROWS]
        self.separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _fit(lines, s))

    def sheet(self, cells: Cells) -> Sheet:
        return Sheet("", cells, self.separator)

    def head(self) -> Sheet:
        return self.sheet(block(next(self.parts(HEAD_ROWS), [])))

    def whole(self) -> Sheet:
        try:
            return self.sheet(grid(self._unquoted_parts()))
        except (_QuotedError, csv.Error):
            return self.sheet(grid(self.parts()))

    def _unquoted_parts(self) -> Iterator[Cells | list[list[str]]]:
        """The quick way. Without quotation marks, each line is a row and needs no list."""
        file = self._source.open()
        stream = io.TextIOWrapper(file, self.encoding, "replace")  # Every line ends in \\n.
        try:
            for text in _pieces(stream):
                progress.report(f"Reading {self._source.name}", file.tell() / self._source.size)
                if '"' in text or self._declared:
                    raise _QuotedError
                if text:
                    yield _split(text.removesuffix("\n"), self.separator)
        finally:
            stream.detach()

    def parts(self, size: int = PART_ROWS) -> Iterator[list[list[str]]]:
        file = self._source.open()
        stream = io.TextIOWrapper(file, self.encoding, "replace", newline="")
        reader = csv.reader(_lines(stream), delimiter=self.separator, skipinitialspace=True)
        lines = 0
        try:
            first = self._declared
            while rows := list(islice(reader, size)):
                progress.report(f"Reading {self._source.name}", file.tell() / self._source.size)
                if reader.line_num - lines > len(rows):
                    _require_closed_quotes(rows, self.separator, lines)
                lines = reader.line_num
                rows[0], first = [] if first else rows[0], False
                yield rows
        except csv.Error as error:
            raise UnreadableError(
                f"is not valid CSV at line {reader.line_num}: {error}. Check its quotation marks."
            ) from None
        finally:
            stream.detach()


def _require_closed_quotes(rows: list[list[str]], separator: str, lines: int) -> None:
    """A cell may have several lines, but not the rows that an unclosed quotation mark swallows."""
    for number, row in enumerate(rows, start=lines + 1):
        later = (line for cell in row for line in cell.splitlines()[1:])
        if any(
            separator in line and any(map(dates.is_date, line.split(separator))) for line in later
        ):
            raise UnreadableError(f"has an unclosed quotation mark near line {number}. Close it.")


def _split(text: str, separator: str) -> Cells | list[list[str]]:
    if separator != " " and not text.startswith(" ") and not _has_padding(text, separator):
        # Each line's end becomes a cell, so rows of one length have them at even steps.
        cells = f"{text}\n".replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
        rows, step = text.count("\n") + 1, cells.index("\n") + 1
        if len(cells) == rows * step and cells[step - 1 :: step].count("\n") == rows:
            return np.fromiter(cells, object, len(cells)).reshape(rows, step)[:, :-1]
    return list(csv.reader(text.split("\n"), delimiter=separator, skipinitialspace=True))


def _has_padding(text: str, separator: str) -> bool:
    return " " in text and (f"{separator} " in text or "\n " in text)


def _lines(stream: io.TextIOWrapper) -> Iterator[str]:
    return chain.from_iterable(io.StringIO(text, newline="") for text in _pieces(stream))


def _pieces(stream: io.TextIOWrapper) -> Iterator[str]:
    """Of whole lines."""
    while text := stream.read(_SAMPLE_CHARACTERS):
        rest = stream.readline(_LONGEST_LINE)
        if len(rest) == _LONGEST_LINE:
            raise UnreadableError("has a line of over a million characters. Is it a table?")
        yield (text + rest).rstrip("\0\x1a")


def encoding_of(source: Source) -> str:
    file = source.open()
    start = file.read(4096)
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and min(even, odd) < len(start) // 40 + 1:
        return "utf-16-be" if even > odd else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        decoder.decode(start)
        while part := file.read(1 << 20):
            decoder.decode(part)
    except UnicodeDecodeError:
        # Digits and symbols are the same in every code page, so no number depends on this.
        return "cp1252"
    return "utf-8-sig"


def _fit(lines: list[str], separator: str) -> tuple[bool, int, int]:
    """The right separator sets dates apart, in rows of one length."""
    rows: list[list[str]] = []
    for line in lines:
        with suppress(csv.Error):
            rows += csv.reader([line], delimiter=separator, skipinitialspace=True)
    split = [row for row in rows if len(row) > 1]
    dated = [row for row in split if any(dates.is_date(c, serials=True) for c in row[:12])]
    alike = max(Counter(map(len, dated or split)).values(), default=0)
    if separator == " ":  # Spaces also lie inside dates and names, so they come last.
        return False, alike if dated else 0, -1
    return bool(dated), alike, len(split)
