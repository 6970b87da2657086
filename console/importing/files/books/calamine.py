"""The values of xlsx and xlsb sheets. Calamine is quick, but takes an error for a blank."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from console import progress
from console.importing.cells.sheets import PART_ROWS, Cells, grid
from console.importing.files.source import Source


class Calamine:
    def __init__(self, source: Source) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._name = source.name
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(source.open().read()))
        self.hidden = {
            about.name: about.visible != SheetVisibleEnum.Visible
            for about in self._book.sheets_metadata
            if about.typ == SheetTypeEnum.WorkSheet
        }

    def cells(self, name: str) -> Cells:
        return grid(self._parts(self._book.get_sheet_by_name(name)))

    def _parts(self, sheet: Any) -> Iterator[list[list[object]]]:
        if sheet.start is None:
            return
        rows, margin, done = sheet.iter_rows(), [""] * sheet.start[1], 0
        while part := list(islice(rows, PART_ROWS // 4)):
            done += len(part)
            progress.report(f"Reading {self._name}", done / (sheet.end[0] + 1))
            # Rows come from the sheet's first, but columns only from the first that is used.
            yield [margin + row for row in part] if margin else part
