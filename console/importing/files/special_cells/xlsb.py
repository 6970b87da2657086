"""The special cells of a binary workbook."""

import struct
from collections.abc import Iterator
from zipfile import ZipFile

from console.importing import limits
from console.importing.cells.sheets import BadCell
from console.importing.files.special_cells.common import (
    BUILT_IN_FORMATS,
    PERCENT_FORMAT,
    SpecialCell,
    SpecialCells,
    is_percent,
    targets_of,
)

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


def read(archive: ZipFile) -> SpecialCells:
    special, codes, styles, of_cells = SpecialCells(), dict(BUILT_IN_FORMATS), [], False
    has_styles = "xl/styles.bin" in archive.namelist()
    for kind, record in _records(archive.read("xl/styles.bin") if has_styles else b""):
        if kind == 44:  # BrtFmt
            codes[struct.unpack_from("<H", record)[0]] = _wide_text(record, 2)[0]
        elif kind == 47 and of_cells:  # BrtXF
            styles.append(struct.unpack_from("<H", record, 2)[0])
        of_cells = kind == 617 or (of_cells and kind != 618)  # BrtBeginCellXFs, BrtEndCellXFs
    percent = {at for at, number in enumerate(styles) if is_percent(codes.get(number, ""))}
    targets = targets_of(archive, "xl/_rels/workbook.bin.rels")
    for kind, record in _records(archive.read("xl/workbook.bin")):
        if kind == 153 and record[0] & 1:  # BrtWbProp
            special.date_system = "1904"
        elif kind == 156:  # BrtBundleSh
            link, end = _wide_text(record, 8)
            data = archive.read(targets[link]) if link else b""
            special.sheets[_wide_text(record, end)[0]] = list(_of_sheet(data, percent))
    return special


def _of_sheet(data: bytes, percent: set[int]) -> Iterator[SpecialCell]:
    row = widest = 0
    for kind, record in _records(data):
        if kind == 0:  # BrtRowHdr
            row = struct.unpack_from("<I", record)[0]
        elif 2 <= kind <= 11:  # The cells that have a value.
            column, style = struct.unpack_from("<II", record)
            limits.require_grid(row + 1, widest := max(widest, column + 1))
            if kind in (3, 11):  # BrtCellError, BrtFmlaError
                yield row, column, BadCell.error(_ERRORS.get(record[8], "#ERROR"))
            elif style & 0xFFFFFF in percent:
                yield row, column, PERCENT_FORMAT
