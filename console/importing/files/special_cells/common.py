"""What the readers of special cells share."""

import re
from dataclasses import dataclass, field
from posixpath import join, normpath
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

import numpy as np

from console.importing import limits
from console.importing.cells.sheets import BadCell, Cells, as_percent

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}


class PercentFormat:
    """A number that its cell shows as a percentage."""


PERCENT_FORMAT = PercentFormat()
SpecialCell = tuple[int, int, BadCell | PercentFormat]  # With its row and column.


@dataclass
class SpecialCells:
    date_system: str = "1900"
    sheets: dict[str, list[SpecialCell]] = field(default_factory=dict)

    def applied(self, name: str, cells: Cells) -> Cells:
        special = self.sheets[name]
        bad = [(row, column) for row, column, what in special if isinstance(what, BadCell)]
        if bad:  # They may lie beyond the last value.
            height, width = (max(cells.shape[i], *(at[i] + 1 for at in bad)) for i in (0, 1))
            limits.require_grid(height, width)
            larger = np.full((height, width), "", dtype=object)
            larger[: cells.shape[0], : cells.shape[1]] = cells
            cells = larger
        for row, column, what in special:
            if isinstance(what, BadCell):
                cells[row, column] = what
            elif row < cells.shape[0] and column < cells.shape[1]:
                cell = cells[row, column]
                cells[row, column] = as_percent(cell) if type(cell) in (int, float) else cell
        return cells


def is_percent(code: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|\\.|_.|\[[^]]*\]', "", code)


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.attrib.items()}


def targets_of(archive: ZipFile, relationships: str) -> dict[str, str]:
    return {
        link.attrib["Id"]: normpath(join("/xl", link.attrib["Target"])).lstrip("/")
        for link in fromstring(archive.read(relationships))
    }
