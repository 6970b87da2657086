"""A file of named values, one to a row: an opening state, or a snapshot of prices."""

import re
from pathlib import Path

from console.errors import ConsoleError
from console.importing.cells.sheets import address, text_of
from console.importing.cells.vocabulary import bad_cell
from console.importing.files.source import Source
from console.importing.files.text import Text
from console.importing.files.workbooks import Workbook
from console.importing.problems import UnreadableError

_HEADINGS = ("item", "name", "series", "instrument")


def read_named_values(path: Path) -> dict[str, str]:
    try:
        source = Source.of(path)
        kind = source.format()
        if kind == "zip":
            raise UnreadableError("is an archive. Unpack it.")
        if kind == "text":
            sheet = Text(source).head()
        else:
            book = Workbook(source, kind)
            sheet = book.read(book.entries[0]).sheet
    except UnreadableError as error:
        raise ConsoleError(f"{path.name} {error}") from None
    values: dict[str, str] = {}
    for row, cells in enumerate(sheet.cells, start=1):
        name = text_of(cells[0])
        if not name or name.lower() in _HEADINGS:
            continue
        value = text_of(cells[1]).removeprefix("'") if len(cells) > 1 else ""
        problem = "is empty. Fill it in" * (not value) or f"gives {name} again. Give it once" * (
            name in values
        )
        if bad := len(cells) > 1 and bad_cell(cells[1]):
            problem = bad.problem
        if len(cells) > 2 and re.fullmatch("[0-9]+", text_of(cells[2])):
            problem = "is followed by more digits. Write it with a decimal point"
        if problem:
            raise ConsoleError(f"{path.name}, {address(row, 1)}: {problem}.")
        values[name] = value
    return values
