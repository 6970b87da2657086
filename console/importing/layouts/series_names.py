"""Naming the series of a table that has no column of names."""

import re
from dataclasses import dataclass, replace

from console.importing.cells import names
from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import folded
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder, ValueColumn, only
from console.importing.problems import UnreadableError
from console.wording import listed


@dataclass(frozen=True)
class SeriesNames(Finder):
    titles: list[str]  # The names of the sheet and of the file.

    def given_to(self, found: list[tuple[ValueColumn, Column]]) -> list[ValueColumn]:
        if not found:
            titles = listed(column.title for column in self.header.columns if column.own)
            raise UnreadableError(
                f"has no column that is known to hold the value: {titles}. Choose one with "
                "--column."
            )
        series, value_columns = self.options.series, [value_column for value_column, _ in found]
        if (
            self.options.kind == "weights"
            or value_columns[0].hint == "weights"
            or "component" in value_columns[0].columns
        ):
            return [self._weights(value_column) for value_column in value_columns]
        if series and len(found) > 1:
            same = [pair for pair in found if folded(pair[0].name) == folded(series)]
            only("value", [column for _, column in same or found])
            value_columns = [same[0][0]]
        return [self._series(value_column) for value_column in value_columns]

    def _series(self, value_column: ValueColumn) -> ValueColumn:
        columns, series = dict(value_column.columns), self.options.series
        if "index" in columns and "name" not in columns:
            columns["name"] = columns["index"]
        if "action" in columns and not value_column.kind:
            actions = self.header.columns[columns["action"]]
            if actions.mostly(lambda cell: bool(re.search("divid|split", folded(cell)))):
                value_column = replace(value_column, kind="corporate_actions")
        if series and "name" in columns and "month" not in columns:
            given = self.header.columns[columns.pop("name")]
            distinct = set(self.header.sheet.cells[self.header.first :, given.at].tolist())
            if len({text_of(cell) for cell in distinct} - {"", given.title}) > 1:
                raise UnreadableError(f"names several series in {given.title}. Leave --series out.")
        if series and names.differ(value_column.name, series, self.context):
            self.notes.append(
                f"The column of {value_column.name} is stored as {series}, as it stands."
            )
        generic = "month" in columns
        name = series or value_column.name
        # One column under a name of its own may be one field of what the title names.
        if "name" not in columns and value_column.kind != "holidays" and not series:
            known = names.root_of_generic(name) if generic else names.kind_of(name, self.context)
            name = name if known else self._mentioned(roots=generic) or name
            if not name or (
                not known
                and name == value_column.name
                and not self.header.columns[columns["date"]].role
                and len(self.header.preamble) > 3
            ):
                raise UnreadableError("does not say which series it holds. Name it with --series.")
        return replace(value_column, columns=columns, name=name)

    def _weights(self, value_column: ValueColumn) -> ValueColumn:
        columns = dict(value_column.columns)
        if "component" not in columns and "name" in columns:
            columns["component"] = columns.pop("name")
        elif "index" not in columns and "name" in columns:
            columns["index"] = columns.pop("name")
        index = self.options.series
        if not index and "index" not in columns:
            index = self._mentioned(only="reference_levels")
            if not index:
                raise UnreadableError(
                    "does not say whose weights it holds. Name the index with --series."
                )
        if index:
            columns.pop("index", None)
        return replace(value_column, columns=columns, kind="weights", index=index)

    def _mentioned(self, *, roots: bool = False, only: str = "") -> str:
        texts = self.titles if roots else [*self.header.preamble, *self.titles]
        found = names.mentioned(texts, self.context, roots=roots)
        found = [name for name in found if not only or names.kind_of(name, self.context) == only]
        if len(found) != 1:
            return ""
        self.notes.append(
            f"The series is taken to be {found[0].upper()}, from a title or the file's name."
        )
        return found[0]
