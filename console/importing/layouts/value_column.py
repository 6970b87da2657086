"""One column of values with its dates and names, and what the steps that find it share."""

from dataclasses import dataclass

from console.importing.cells.sheets import letters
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


@dataclass(frozen=True)
class Finder:
    header: Header
    options: Options
    context: Context
    notes: list[str]  # What was chosen, for the user to see.


def only(role: str, found: list[Column]) -> Column:
    if len(found) > 1:
        cure = "--column" if role == "value" else f"--map {role}=LETTER"
        titles = listed((f"{c.title} ({letters(c.at)})" for c in found), 12)
        raise UnreadableError(
            f"has several columns that could be the {role}: {titles}. Choose one with {cure}."
        )
    return found[0]
