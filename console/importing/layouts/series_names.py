"""Naming the series of a table that has no column of names."""

import re
from dataclasses import dataclass, replace

from console.importing.cells import clues, names
from console.importing.cells.numbers import number_key
from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import folded
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder, ValueColumn, titled
from console.importing.problems import UnreadableError

_Found = list[tuple[ValueColumn, Column]]


@dataclass(frozen=True)
class SeriesNames(Finder):
    titles: list[str]  # The names of the sheet and of the file.

    def given_to(self, found: list[tuple[ValueColumn, Column]]) -> list[ValueColumn]:
        if not found:
            headed = [column for column in self.header.columns if column.own]
            titles = titled([c for c in headed if c.has_numbers and not c.has_dates] or headed)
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
        if len(found) > 1 and not series:
            found = self._without_other_products(found)
        if len(found) > 1 and (series or self._are_fields(found)):
            same = [pair for pair in found if folded(pair[0].name) == folded(series)]
            column = self.agreed("value", [column for _, column in same or found], number_key)
            found = [pair for pair in found if pair[1] is column]
        named = [(self._series(value, alone=len(found) == 1), column) for value, column in found]
        self._ask_for_names(named)
        return [self._unless_no_price(value, column) for value, column in named]

    def _ask_for_names(self, named: _Found) -> None:
        """A header that nothing knows may be a series' name, or only its field."""
        if self.options.series or any(
            self._is_known(v.name) or not v.name or v.columns.keys() & {"name", "month"}
            for v, _ in named
        ):
            return
        columns = [column for _, column in named]
        if len(named) == 1 and clues.says_settlement(named[0][0].name):
            self.questions.append("does not say which series it holds. Name it with --series.")
        elif not any(value.kind or value.hint for value, _ in named):
            one = "Name it with" if len(named) == 1 else "Choose one with --column, and give"
            self.questions.append(
                f"has no known series in {titled(columns)}. {one} --series. Or, to store values "
                "under their header, say what they are with --kind."
            )

    def _is_known(self, name: str) -> bool:
        return bool(names.kind_of(name, self.context) or names.root_of_generic(name))

    def _without_other_products(self, found: _Found) -> _Found:
        """Beside known futures, the columns that cannot be stored as anything."""
        kinds = {names.kind_of(v.name, self.context) for v, _ in found if self._is_known(v.name)}
        if not kinds or kinds - {"settlements", ""} or self.options.kind not in ("", "settlements"):
            return found
        others = [
            column
            for value, column in found
            if not (self._is_known(value.name) or "name" in value.columns)
            and (not value.hint or names.is_product(value.name) or names.is_generic(value.name))
        ]
        if others:
            self.notes.append(f"Left out, as they are of no known market: {titled(others)}.")
        return [pair for pair in found if pair[1] not in others]

    def _are_fields(self, found: _Found) -> bool:
        """Whether the columns would all be stored as the one series that a title names."""
        if any(
            self._is_known(v.name) or names.is_ticker(v.name) or "name" in v.columns
            for v, _ in found
        ):
            return False
        return len(names.mentioned([*self.header.preamble, *self.titles], self.context)) == 1

    def _unless_no_price(self, value: ValueColumn, column: Column) -> ValueColumn:
        """Asks if only a title speaks of what the numbers are, and says dividends or volumes."""
        titles = [*self.header.preamble, *self.titles]
        headers = [c.title for c in self.header.columns if c is column or c.has_dates]
        dividends = next(filter(clues.says_dividends, headers + titles), "")
        if value.kind == "corporate_actions" and dividends and "action" not in value.columns:
            return replace(value, action=value.action or "dividend")
        if value.kind or clues.says_prices(column.title):
            return value
        name = value.name
        if "name" in value.columns:
            name = text_of(next(iter(self.header.columns[value.columns["name"]].sample), ""))
        kind = names.kind_of(name, self.context)
        priced = any(map(clues.says_prices, titles))
        question = ""
        if dividends and kind == "closes" and (dividends in headers or not priced):
            question = (
                f"may hold dividends, since it says {dividends[:40]!r}. If so, give "
                "--kind corporate_actions. If they are prices, give --kind closes."
            )
        elif kind and not priced and (volumes := next(filter(clues.says_volumes, titles), "")):
            question = (
                f"may hold volumes, since it says {volumes[:40]!r}. If so, leave it out. "
                f"If they are {kind.replace('_', ' ')}, give --kind {kind}."
            )
        self.questions.extend(filter(None, [question * (kind != "rates")]))
        return value

    def _series(self, value_column: ValueColumn, *, alone: bool) -> ValueColumn:
        columns, series = dict(value_column.columns), self.options.series
        if "index" in columns and "name" not in columns:
            columns["name"] = columns["index"]
        if "action" in columns and not value_column.kind:
            actions = self.header.columns[columns["action"]]
            if actions.mostly(lambda cell: bool(re.search("divid|split", folded(cell)))):
                value_column = replace(value_column, kind="corporate_actions")
        if series and "name" in columns and "month" not in columns:
            del columns["name"]  # If it names several series, reading the rows asks which.
        if series and names.differ(value_column.name, series, self.context):
            self.notes.append(
                f"The column of {value_column.name} is stored as {series}, as it stands."
            )
        generic = "month" in columns
        name = series or value_column.name
        # One column under a name of its own may be one field of what the title names.
        if "name" not in columns and value_column.kind != "holidays" and not series:
            known = names.root_of_generic(name) if generic else names.kind_of(name, self.context)
            # A title never overrules a column that names a series of its own.
            own = names.is_ticker(name) or (generic and names.is_generic(name))
            if not (known or own) and (alone or not name):
                name = self._mentioned(roots=generic) or name
            if not name or (
                not known
                and name == value_column.name
                and not self.header.columns[columns["date"]].role
                and len(self.header.preamble) > 3
            ):
                self.questions.append("does not say which series it holds. Name it with --series.")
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
                self.questions.append(
                    "does not say whose weights it holds. Name the index with --series."
                )
        if index:
            columns.pop("index", None)
        return replace(value_column, columns=columns, kind="weights", index=index)

    def _mentioned(self, *, roots: bool = False, only: str = "") -> str:
        texts = self.titles if roots else [*self.header.preamble, *self.titles]
        found = names.mentioned(texts, self.context, roots=roots)
        found = [name for name in found if not only or names.kind_of(name, self.context) == only]
        if roots and len(found) == 1:
            every = [*self.header.preamble, *self.titles]
            others = names.mentioned(every, self.context, roots=True)
            others += names.mentioned(every, self.context)
            found = found if all(names.market_of(name) == found[0] for name in others) else []
        if len(found) != 1:
            return ""
        self.notes.append(
            f"The series is taken to be {found[0].upper()}, from a title or the file's name."
        )
        return found[0]
