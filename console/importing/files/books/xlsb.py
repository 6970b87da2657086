"""A binary workbook."""

import struct
from collections.abc import Iterator
from functools import partial

from console.importing.cells.sheets import BadCell, Cells
from console.importing.files.books.calamine import Calamine
from console.importing.files.books.common import BUILT_IN_FORMATS, Entry, is_percent, targets_of
from console.importing.files.books.survey import PERCENT_FORMAT, PLAIN, Survey
from console.importing.files.source import Source
from console.importing.limits import Allowance
from console.importing.problems import UnreadableError

_ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The records of a binary part, as [MS-XLSB] section 2.1.4 lays them out."""
    at = 0
    while at < len(data):
        numbers = []
        for _ in ("type", "size"):
            number = shift = 0
            while True:
                number, shift, at = number | (data[at] & 0x7F) << shift, shift + 7, at + 1
                if data[at - 1] < 0x80:
                    break
            numbers.append(number)
        yield numbers[0], data[at : at + numbers[1]]
        at += numbers[1]


def _wide_text(record: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(struct.unpack_from("<i", record, at)[0], 0)
    return record[at + 4 : end].decode("utf-16-le"), end


def sheets(source: Source) -> Iterator[Entry]:
    archive, calamine = source.archive(), Calamine(source)
    codes, styles, of_cells = dict(BUILT_IN_FORMATS), [], False
    has_styles = "xl/styles.bin" in archive.namelist()
    for kind, record in _records(archive.read("xl/styles.bin") if has_styles else b""):
        if kind == 44:  # BrtFmt
            codes[struct.unpack_from("<H", record)[0]] = _wide_text(record, 2)[0]
        elif kind == 47 and of_cells:  # BrtXF
            styles.append(struct.unpack_from("<H", record, 2)[0])
        of_cells = kind == 617 or (of_cells and kind != 618)  # BrtBeginCellXFs, BrtEndCellXFs
    percent = {at for at, number in enumerate(styles) if is_percent(codes.get(number, ""))}
    targets = targets_of(archive, "xl/_rels/workbook.bin.rels")

    def read(name: str, link: str, allowance: Allowance) -> Survey:
        survey = _survey(archive.read(targets[link]), percent)

        def values(_height: int, _width: int) -> Cells:
            if survey.is_sparse():
                widest = survey.columns.index(max(survey.columns))
                raise UnreadableError(
                    f"has few cells, but they reach {survey.name_of(widest)} and row "
                    f"{max(survey.rows) + 1}. Save it as xlsx, or clear stray cells far from the "
                    "table."
                )
            return calamine.cells(name)

        return survey.laid_out(allowance, values)

    date_system = "1900"
    for kind, record in _records(archive.read("xl/workbook.bin")):
        if kind == 153 and record[0] & 1:  # BrtWbProp
            date_system = "1904"
        elif kind == 156:  # BrtBundleSh
            link, end = _wide_text(record, 8)
            if (name := _wide_text(record, end)[0]) in calamine.hidden:
                yield Entry(name, calamine.hidden[name], date_system, partial(read, name, link))


def _survey(data: bytes, percent: set[int]) -> Survey:
    survey, row = Survey(), 0
    for kind, record in _records(data):
        if kind == 0:  # BrtRowHdr
            row = struct.unpack_from("<I", record)[0]
            if record[11] & 0x10:  # fDyZero
                survey.hidden_rows.append(range(row, row + 1))
        elif kind == 60 and record[16] & 1:  # BrtColInfo, fHidden
            first, last = struct.unpack_from("<II", record)
            survey.hidden_columns.append(range(first, last + 1))
        elif 2 <= kind <= 11:  # The cells that have a value.
            column, style = struct.unpack_from("<II", record)
            if kind in (3, 11):  # BrtCellError, BrtFmlaError
                survey.add(row, column, BadCell.error(_ERRORS.get(record[8], "#ERROR")))
            else:
                survey.add(row, column, PERCENT_FORMAT if style & 0xFFFFFF in percent else PLAIN)
    return survey
