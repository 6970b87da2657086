"""Where a sheet's cells are, found before a grid is made, since one far cell makes it huge."""

from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from console.calculation.model.inputs import Integers
from console.importing import limits
from console.importing.cells.sheets import BadCell, Cells, as_percent, letters
from console.wording import listed

PLACEHOLDER = BadCell(
    "is a formula that was never calculated, and its stored result is only a placeholder. "
    "Recalculate it in Excel, and save"
)
UNHIDDEN = "treated like the others."  # How a note on hidden rows or columns ends.
# In place of a value, where a library reads the values.
PLAIN, PERCENT_FORMAT = object(), object()

_FAR_ROWS, _FAR_COLUMNS = 10_000, 100
_MOST_STRAYS = 100


@dataclass
class Survey:
    """Rows and columns count from 0."""

    rows: "array[int]" = field(default_factory=lambda: array("q"))
    columns: "array[int]" = field(default_factory=lambda: array("q"))
    values: list[object] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    cells: Cells = field(default_factory=lambda: np.full((0, 1), "", dtype=object))

    def add(self, row: int, column: int, value: object) -> None:
        if row < 0 or column < 0:
            raise ValueError("a cell has no valid address")
        if len(self.values) >= limits.CELLS:
            limits.require_grid(row + 1, limits.CELLS + 1)
        self.rows.append(row)
        self.columns.append(column)
        self.values.append(value)

    def extent(self, allowance: limits.Allowance) -> tuple[int, int]:
        """The height and width without stray cells, which it takes from the allowance."""
        rows, columns = np.asarray(self.rows), np.asarray(self.columns)
        height = _near(rows, columns, _FAR_ROWS)
        width = _near(columns[rows < height], rows[rows < height], _FAR_COLUMNS)
        kept = (rows < height) & (columns < width)
        self.strays = [self.name_of(at) for at in np.flatnonzero(~kept).tolist()]
        height = int(rows[kept].max(initial=-1)) + 1
        allowance.take(height, width)
        return height, width

    def name_of(self, at: int) -> str:
        return f"{letters(self.columns[at])}{self.rows[at] + 1}"

    def is_sparse(self) -> bool:
        """Whether a library that fills in every gap would take much memory for few cells."""
        area = (max(self.rows, default=0) + 1) * (max(self.columns, default=0) + 1)
        return area > 2_000_000 + 10 * len(self.values)

    def laid_out(
        self, allowance: limits.Allowance, read: Callable[[int, int], Cells] | None = None
    ) -> "Survey":
        """With its grid. `read` gives the values that are not its own, up to a height and width."""
        height, width = self.extent(allowance)
        cells = read(height, width)[:height, :width] if read and height else self.cells
        if cells.shape != (height, max(width, 1)):
            given, cells = cells, np.full((height, max(width, 1)), "", dtype=object)
            cells[: given.shape[0], : given.shape[1]] = given
        self.cells = cells
        for row, column, value in zip(self.rows, self.columns, self.values, strict=True):
            if value is PLAIN or row >= height or column >= width:
                continue
            if value is not PERCENT_FORMAT:
                cells[row, column] = value
            elif type(cells[row, column]) in (int, float):
                cells[row, column] = as_percent(cells[row, column])
        return self

    def notes(self) -> Iterator[str]:
        """On what a person who looks at the sheet does not see."""
        for noun, spans, cells, name in (
            ("row", self.hidden_rows, self.cells, lambda at: str(at + 1)),
            ("column", self.hidden_columns, self.cells.T, letters),
        ):
            hidden = np.zeros(len(cells), dtype=bool)
            for span in spans:
                hidden[span.start : span.stop] = True
            used = np.flatnonzero(hidden)[(cells[hidden] != "").any(axis=1)]
            if len(used) == 1:
                yield f"Its {noun} {name(int(used[0]))} is hidden, and is {UNHIDDEN}"
            elif len(used):
                yield (
                    f"Its {noun}s {listed(_runs(used, name), 12)} are hidden, {len(used):,} in "
                    f"all, and are {UNHIDDEN}"
                )
        if self.strays:
            yield f"Left out, as stray cells far from any table: {listed(self.strays)}."


def _runs(places: Integers, name: Callable[[int], str]) -> Iterator[str]:
    for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
        if len(run) > 2:
            yield f"{name(int(run[0]))} to {name(int(run[-1]))}"
        else:
            yield from map(name, run.tolist())


def _near(along: Integers, across: Integers, far: int) -> int:
    """How many rows, or columns, come before the stray cells.

    These are a few cells beyond a wide gap that cannot continue the table: each is alone in its
    line, where a date and a value would be two, or none of them is in line with the table.
    """
    lines = np.unique(along)
    for gap in np.flatnonzero(np.diff(lines, prepend=-1) > far).tolist():
        beyond = along >= lines[gap]
        if beyond.sum() <= _MOST_STRAYS and (
            beyond.sum() == len(lines) - gap or not np.isin(across[beyond], across[~beyond]).any()
        ):
            return int(lines[gap - 1]) + 1 if gap else 0
    return int(lines.max(initial=-1)) + 1
