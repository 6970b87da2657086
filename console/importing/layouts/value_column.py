"""One column of values with its dates and names, and what the steps that find it share."""

from collections.abc import Callable
from dataclasses import dataclass

from console.importing.cells.sheets import factorized, letters
from console.importing.cells.vocabulary import LAST_RANK
from console.importing.layouts.header import Column, Header
from console.importing.options import Context, Options
from console.importing.problems import UnreadableError
from console.wording import listed


@dataclass(frozen=True)
class ValueColumn:
    columns: dict[str, int]  # By role.
    kind: str = ""  # If empty, each name tells its own, or else `hint` does.
    hint: str = ""
    name: str = ""  # Where no column has the names.
    index: str = ""  # Whose weights they are, where no column says.
    unit: str = ""  # "%" or "bp", where the header says so.
    action: str = ""  # Where the header names the corporate action.
    strict: bool = False  # In a canonical layout, an unknown name is a mistake.


@dataclass(frozen=True)
class Finder:
    header: Header
    options: Options
    context: Context
    notes: list[str]  # What was chosen, for the user to see.
    questions: list[str]  # What the file leaves open. Any one of them refuses it.

    @property
    def shared(self) -> tuple[Header, Options, Context, list[str], list[str]]:
        return self.header, self.options, self.context, self.notes, self.questions

    def ask(self, role: str, found: list[Column]) -> Column:
        """The first stands in for the answer, so that the file's other questions are found."""
        self.questions.append(_which(role, found))
        return found[0]

    def agreed(self, role: str, found: list[Column], key: Callable[[object], object]) -> Column:
        """The first, if the choice makes no difference to any row's `key`."""

        def keys(column: Column) -> list[object]:
            codes, cells = factorized(self.header.body(column))
            distinct = [key(cell) for cell in cells]
            return [distinct[code] for code in codes.tolist()]

        if all(keys(other) == keys(found[0]) for other in found[1:]):
            return found[0]
        return self.ask(role, found)


def best(columns: list[Column]) -> list[Column]:
    """Those whose header is the most telling word."""
    ranks = [column.meaning.rank if column.meaning else LAST_RANK for column in columns]
    return [column for column, rank in zip(columns, ranks, strict=True) if rank == min(ranks)]


def titled(columns: list[Column]) -> str:
    return listed((f"{column.title} ({letters(column.at)})" for column in columns), 12)


def only(role: str, found: list[Column]) -> Column:
    if len(found) > 1:
        raise UnreadableError(_which(role, found))
    return found[0]


def _which(role: str, found: list[Column]) -> str:
    cure = {"value": "--column", "key": "--rows LETTER=TEXT"}.get(role, f"--map {role}=LETTER")
    return f"has several columns that could be the {role}: {titled(found)}. Choose one with {cure}."
