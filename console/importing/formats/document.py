"""A text file or a sheet, as a format's signature and its reader see it."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from console.importing.cells.sheets import Cells, Sheet, block, in_parts, text_of
from console.importing.cells.vocabulary import folded
from console.importing.files.source import Source
from console.importing.files.text import HEAD_ROWS, Text

_HEADER_ROWS = 40
_LONGEST_LINE = 1 << 20


def heading(cell: object) -> str:
    """Its letters and digits alone, in lower case, so that EST. VOL is estvol."""
    return re.sub(r"[^a-z0-9]", "", folded(cell))


@dataclass(frozen=True)
class Table:
    """Where a format's header was found."""

    row: int  # From 0.
    columns: dict[str, int]  # By `heading`. Of two alike, the first.

    def column(self, *headings: str) -> int | None:
        """The first of them that the table has."""
        return next((self.columns[name] for name in headings if name in self.columns), None)

    def cell(self, cells: list[Any], *headings: str) -> Any:
        """Empty if the table has no such column."""
        column = self.column(*headings)
        return "" if column is None else cells[column]

    def text(self, cells: list[Any], *headings: str) -> str:
        return text_of(self.cell(cells, *headings))


class Document:
    def __init__(self, source: Source, content: Text | Sheet) -> None:
        self.source, self._content = source, content

    @cached_property
    def head(self) -> Sheet:
        """The first rows."""
        if isinstance(self._content, Text):
            return self._content.head()
        sheet = self._content
        return Sheet(sheet.name, sheet.cells[:HEAD_ROWS], sheet.separator, sheet.date_system)

    @cached_property
    def first_lines(self) -> list[str]:
        return list(islice(self.lines(), _HEADER_ROWS))

    @cached_property
    def _headings(self) -> list[list[str]]:
        return [
            [heading(cell) if isinstance(cell, str) and cell else "" for cell in row]
            for row in self.head.cells[:_HEADER_ROWS].tolist()
        ]

    def table(self, *required: str) -> Table | None:
        """The first row with all of these headings. Write "a|b" for either of two."""
        for row, names in enumerate(self._headings):
            if all(any(name in names for name in one.split("|")) for one in required):
                return Table(row, {name: names.index(name) for name in names if name})
        return None

    def required(self, *required: str) -> Table:
        """The table that the signature has already found."""
        table = self.table(*required)
        assert table is not None
        return table

    def lines(self) -> Iterator[str]:
        """Of a text file, as it is written. A sheet has none."""
        if not isinstance(self._content, Text):
            return
        stream = io.TextIOWrapper(self.source.open(), self._content.encoding, "replace")
        try:
            while line := stream.readline(_LONGEST_LINE):
                yield line.rstrip("\n\0\x1a")
        finally:
            stream.detach()

    def blocks(self) -> Iterator[Cells]:
        """All rows from the first, a part at a time, since they may not fit in memory."""
        if isinstance(self._content, Text):
            width = self.head.cells.shape[1]
            return (block(rows, width) for rows in self._content.parts())
        cells = self._content.cells
        return (cells[part] for part in in_parts(len(cells)))

    def rows(self, table: Table) -> Iterator[tuple[int, list[Any]]]:
        """Those under the header that are not empty, each with its number from 0."""
        every = (cells for part in self.blocks() for cells in part.tolist())
        for row, cells in enumerate(every):
            if row > table.row and any(cell != "" for cell in cells):
                yield row, cells
