"""What the readers of marks share."""

import re
from dataclasses import dataclass, field
from posixpath import join, normpath
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

import numpy as np

from console.importing import limits
from console.importing.sheets import BadCell, Cells, as_percent

Mark = tuple[int, int, BadCell | None]  # Row and column. None marks a percent format.

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}


@dataclass
class Marks:
    date_system: str = "1900"
    sheets: dict[str, list[Mark]] = field(default_factory=dict)

    def applied(self, name: str, cells: Cells) -> Cells:
        marks = self.sheets[name]
        if bad := [mark[:2] for mark in marks if mark[2]]:  # They may lie beyond the last value.
            height, width = (max(cells.shape[i], *(mark[i] + 1 for mark in bad)) for i in (0, 1))
            limits.require_grid(height, width)
            larger = np.full((height, width), "", dtype=object)
            larger[: cells.shape[0], : cells.shape[1]] = cells
            cells = larger
        for row, column, problem in marks:
            if problem:
                cells[row, column] = problem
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
