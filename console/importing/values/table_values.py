"""All of a table's values, or else all of its questions."""

import re

from console.importing.layouts.detection import TableLayout
from console.importing.options import Context
from console.importing.problems import Problem, UnreadableError
from console.importing.values.column_values import ValueColumnReader
from console.importing.values.table_body import Body
from console.importing.values.typed_values import Values
from console.wording import count

# One answer holds for every cell, whichever columns are chosen.
_OF_CELLS = re.compile(r"--(date-order|date-system|decimal|timezone|kind)\b")


def read_table(body: Body, layout: TableLayout, context: Context) -> list[tuple[str, Values]]:
    """By kind. A table with an open question is read on a guess, only to find its other ones."""
    for question in layout.questions:
        body.ask(question)
    readers = [ValueColumnReader(body, column, context) for column in layout.value_columns]
    try:
        read = [found for reader in readers for found in reader.read()]
    except UnreadableError as error:
        if not body.questions:
            raise
        body.ask(str(error))
        read = []
    if body.questions or any(_OF_CELLS.search(problem.message) for problem in body.problems):
        _gather_questions(body, layout)
        return [] if body.questions else read
    if body.reasons and not body.problems and not any(len(values) for _, values in read):
        why = next(iter(body.reasons))
        raise UnreadableError(f"has no row to import, as {why}. Correct the file, or leave it out.")
    for why, rows in body.reasons.items():
        body.notes.append(f"Left out, as {why}: {count(len(rows), 'row')}, from row {min(rows)}.")
    if empty := sum(reader.empty for reader in readers):
        body.notes.append(f"Left out, as they have no value: {count(empty, 'cell')}.")
    return read


def _gather_questions(body: Body, layout: TableLayout) -> None:
    """Each question once, before the faults of single cells."""
    faults = [problem for problem in body.problems if not _OF_CELLS.search(problem.message)]
    for value_column in layout.value_columns:
        if (at := value_column.columns.get("value")) is not None:
            # Numbers are otherwise read only in the rows whose date and series are known.
            kind = value_column.kind or value_column.hint or "closes"
            body.numbers(at, body.cells[:, at] != "", kind)
    asked: dict[str, Problem] = {}
    for problem in body.problems:
        if option := _OF_CELLS.search(problem.message):
            asked.setdefault(option[1], problem)
    if any("--series" in question or "--map name" in question for question in layout.questions):
        asked.pop("kind", None)  # The name may tell it.
    questions = [Problem(body.label, "", question) for question in body.questions]
    body.problems = [*questions, *asked.values(), *([] if questions else faults)]
    if questions:
        body.notes.clear()
