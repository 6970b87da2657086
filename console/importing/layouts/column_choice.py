"""Choosing, for each series in a table, the column that holds its value."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from console.importing.cells import clues, names
from console.importing.cells.dates import is_contract_month
from console.importing.cells.numbers import is_number, number_key
from console.importing.cells.sheets import Cells, text_of
from console.importing.cells.vocabulary import (
    Meaning,
    action_of,
    folded,
    is_adjusted,
    unit_of,
)
from console.importing.layouts.column_labels import UNNAMED, Labeller
from console.importing.layouts.generic_months import MonthChooser
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder, ValueColumn
from console.importing.problems import UnreadableError
from console.wording import listed


class ValueColumnChooser(Finder):
    def choose(
        self, dates: Column, columns: list[Column], roles: dict[str, int], blocks: int
    ) -> Iterator[tuple[ValueColumn, Column]]:
        labelled = list(Labeller(*self.shared).labelled(dates, columns, blocks))
        own_keys = {
            (label, m.role): c.at
            for label, m, c in labelled
            if label and m.role in ("name", "month") and m.role not in self.options.roles
        }
        for role in ("name", "month"):
            if roles.get(role) in own_keys.values() and sum(r == role for _, r in own_keys) > 1:
                del roles[role]
        groups: dict[str, list[tuple[Meaning, Column]]] = defaultdict(list)
        for label, found, column in self._candidates(dates, labelled, roles):
            groups[label].append((found, column))
        long = roles.keys() & {"name", "component"} and not own_keys
        if long or any(found is not UNNAMED for found, _ in groups.get("", ())):
            groups = {"": [pair for group in groups.values() for pair in group]} if groups else {}
        elif len(groups) > 1 and (nameless := groups.pop("", None)):
            self.notes.append(
                f"Left out, for want of a header: {listed(c.title for _, c in nameless)}."
            )
        months = self._months(labelled, groups, own_keys)
        for label, group in groups.items():
            column = self.agreed(
                "value", self._leading(group, self._kind(label, roles)), number_key
            )
            found = next(found for found, c in group if c is column)
            if others := [c.title for _, c in group if c is not column]:
                self.notes.append(f"{column.title} is taken, not {listed(others)}.")
            if is_adjusted(found):
                self.notes.append("Adjusted closes count a dividend twice if it is also imported.")
            keys = {role: at for (of, role), at in own_keys.items() if of == label}
            keys |= {"month": months[label]} if label in months else {}
            value_column = ValueColumn(
                roles | keys | {"value": column.at}, self.options.kind, found.kind, label
            )
            if action := action_of(column.title):
                if value_column.kind not in ("", "corporate_actions"):
                    raise UnreadableError(
                        f"has corporate actions in {column.title}. Leave --kind out."
                    )
                value_column = replace(value_column, kind="corporate_actions", action=action)
            yield replace(value_column, unit=unit_of(column.title)), column

    def _kind(self, label: str, roles: dict[str, int]) -> str:
        """As far as it is known before the rows are read."""
        cells = self.header.columns[roles["name"]].sample[:1] if "name" in roles else ()
        known = names.mentioned([self.options.series, label, *map(text_of, cells)], self.context)
        if "action" in roles and self.header.columns[roles["action"]].mostly(
            lambda c: bool(action_of(text_of(c)))
        ):
            return "corporate_actions"
        return self.options.kind or (names.kind_of(known[0], self.context) if known else "")

    def _leading(self, group: list[tuple[Meaning, Column]], kind: str) -> list[Column]:
        """The columns that no header rules out in favour of another."""
        top = min(found.rank for found, _ in group)
        leading = [column for found, column in group if found.rank == top]
        rest = [(found, column) for found, column in group if found.rank > top]
        if kind in ("", "settlements", "closes") and all(
            clues.is_loose_value(c.title) for c in leading
        ):
            return leading + [c for m, c in rest if not is_adjusted(m)]
        if top:
            return leading + [c for m, c in rest if m is UNNAMED and clues.says_settlement(c.title)]
        return leading

    def _months(
        self,
        labelled: list[tuple[str, Meaning, Column]],
        groups: dict[str, list[tuple[Meaning, Column]]],
        own_keys: dict[tuple[str, str], int],
    ) -> dict[str, int]:
        """The column of contract months of each generic future that is read."""
        months = [(label, c) for label, found, c in labelled if found.role == "month"]
        months = [(x, c) for x, c in months if not c.has_dates or c.mostly(is_contract_month)]
        generics = {
            label: column
            for label, found, column in labelled
            if found.role == "value" and names.is_generic(label)
        }
        wanted = [x for x in groups if names.root_of_generic(x) and (x, "name") not in own_keys]
        chooser = MonthChooser(*self.shared)
        if "month" in self.options.roles:
            if len(wanted) > 1 and len({names.root_of_generic(x) for x in wanted}) < len(wanted):
                self.ask("value", [groups[label][0][1] for label in wanted])
            return {}
        if not months or (self.options.series and not names.root_of_generic(self.options.series)):
            return {}
        found = {x: chooser.choose(x, generics, months) for x in wanted if x in generics}
        if unsure := [groups[label][0][1] for label, month in found.items() if not month]:
            chooser.ask_for(unsure, [column for _, column in months])
        return {label: (month or months[0][1]).at for label, month in found.items()}

    def _candidates(
        self, dates: Column, labelled: list[tuple[str, Meaning, Column]], roles: dict[str, int]
    ) -> list[tuple[str, Meaning, Column]]:
        chosen = self.options.column or self.options.roles.get("value")
        if chosen:
            named = self.header.named(chosen)
            picked = [
                (label, m, c)
                for label, m, c in labelled
                if c in named or folded(label) == folded(chosen)
            ]
            return [p for p in picked if p[1].role == "value"] or [
                (x, UNNAMED, c) for x, _, c in picked
            ]
        rest = [(label, m, c) for label, m, c in labelled if c.at not in roles.values()]
        actions = [(label, UNNAMED, c) for label, _, c in rest if action_of(c.title)]
        if actions and self.options.kind == "corporate_actions":
            return actions
        return [
            (label, found if found.role == "value" else UNNAMED, column)
            for label, found, column in rest
            if (found.role == "value" and found is not UNNAMED)
            or (
                found is UNNAMED
                and (column.has_numbers or names.kind_of(label, self.context))
                and not column.has_dates
                and (
                    self._names_series(column.title, column)
                    or not _counts_rows(column, dates, self.header.body(column))
                )
                and not self._is_no_price(label, column)
            )
            or (found.role == "index" and column.has_numbers and column.at > dates.at)
        ] or actions

    def _names_series(self, label: str, column: Column) -> bool:
        return bool(names.kind_of(label, self.context)) or names.is_ticker(column.title)

    def _is_no_price(self, label: str, column: Column) -> bool:
        if self._names_series(label, column):
            return False
        said = clues.says_statistic(column.title) or clues.term_of(column.title)
        # A name such as "Low Vol" is a series, if its kind is given and no column has names.
        is_wide = not any(c.role in ("name", "value", "other", "size") for c in self.header.columns)
        is_name = is_wide and self.options.kind and not clues.says_prices(column.title)
        if said and (self.options.series or not is_name):
            self.notes.append(f"Left out, as its header is not that of a price: {column.title}.")
            return True
        return False


def _counts_rows(column: Column, dates: Column, cells: Cells) -> bool:
    # Three prices can rise by one each, so a column with a header has to go on counting.
    is_headed = column.own and not column.title.startswith("Unnamed")
    first = [cell for cell in cells[:20] if is_number(cell)] if is_headed else column.sample[:3]
    texts = [text_of(cell) for cell in first]
    counted = all(map(str.isdigit, texts)) and all(int(b) - int(a) == 1 for a, b in pairwise(texts))
    return column.at < dates.at and counted and (len(texts) > 1 or texts[:1] in (["0"], ["1"]))
