"""Workbooks of every format, as sheets that are read one at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from console import progress
from console.errors import ConsoleError
from console.importing.cells.sheets import Sheet
from console.importing.files.books import ods, spreadsheetml, xls, xlsb, xlsx
from console.importing.files.books.common import Entry
from console.importing.files.source import Source
from console.importing.limits import Allowance
from console.importing.problems import UnreadableError

_READERS = {
    "xlsx": xlsx.sheets,
    "xlsb": xlsb.sheets,
    "xls": xls.sheets,
    "ods": ods.sheets,
    "SpreadsheetML": spreadsheetml.sheets,
}


class Read(NamedTuple):
    sheet: Sheet
    notes: list[str]  # On hidden rows and columns, and on stray cells.


class Workbook:
    def __init__(self, source: Source, kind: str) -> None:
        self._source, self._kind, self._allowance = source, kind, Allowance()
        with self._refusing_damage():
            self.entries = list(_READERS[kind](source))
        if not self.entries:
            raise UnreadableError("has no sheet of cells. Check that it is the right file.")

    def read(self, entry: Entry) -> Read:
        progress.report(f"Reading {self._source.name}")
        with self._refusing_damage():
            survey = entry.read(self._allowance)
        sheet = Sheet(entry.name, survey.cells, "", entry.date_system, entry.hidden)
        return Read(sheet, list(survey.notes()))

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (UnreadableError, ConsoleError):
            raise
        # A damaged workbook fails in many ways, among them a Rust panic, which is no Exception.
        except BaseException as error:
            if isinstance(error, KeyboardInterrupt | SystemExit):
                raise
            raise UnreadableError(
                f"is not a readable {self._kind} workbook ({error}). Open it in Excel, remove any "
                "password, and save it again."
            ) from None
