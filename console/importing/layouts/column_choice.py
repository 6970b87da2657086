"""Choosing, for each series in a table, the column that holds its value."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from console.importing.cells import names
from console.importing.cells.sheets import text_of
from console.importing.cells.vocabulary import (
    LAST_RANK,
    Meaning,
    action_of,
    folded,
    is_adjusted,
    meaning,
    unit_of,
    without_unit,
)
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder, ValueColumn, only
from console.importing.problems import UnreadableError
from console.wording import listed

_UNNAMED = Meaning("value", LAST_RANK)


class ValueColumnChooser(Finder):
    def choose(
        self, dates: Column, columns: list[Column], roles: dict[str, int], blocks: int
    ) -> Iterator[tuple[ValueColumn, Column]]:
        labelled = list(self._labelled(dates, columns, blocks))
        own_keys = {
            (label, m.role): c.at
            for label, m, c in labelled
            if label and m.role in ("name", "month")
        }
        for role in ("name", "month"):
            if roles.get(role) in own_keys.values() and sum(r == role for _, r in own_keys) > 1:
                del roles[role]
        groups: dict[str, list[tuple[Meaning, Column]]] = defaultdict(list)
        for label, found, column in self._candidates(dates, labelled, roles):
            groups[label].append((found, column))
        long = roles.keys() & {"name", "component"} and not own_keys
        if long or any(found is not _UNNAMED for found, _ in groups.get("", ())):
            groups = {"": [pair for group in groups.values() for pair in group]} if groups else {}
        elif len(groups) > 1 and (nameless := groups.pop("", None)):
            self.notes.append(
                f"Left out, for want of a header: {listed(c.title for _, c in nameless)}."
            )
        for label, group in groups.items():
            best = min(found.rank for found, _ in group)
            column = only("value", [c for found, c in group if found.rank == best])
            found = next(found for found, c in group if c is column)
            if others := [c.title for _, c in group if c is not column]:
                self.notes.append(f"{column.title} is taken, not {listed(others)}.")
            if is_adjusted(found):
                self.notes.append("Adjusted closes count a dividend twice if it is also imported.")
            keys = {role: at for (of, role), at in own_keys.items() if of == label}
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
                (x, _UNNAMED, c) for x, _, c in picked
            ]
        rest = [(label, m, c) for label, m, c in labelled if c.at not in roles.values()]
        actions = [(label, _UNNAMED, c) for label, _, c in rest if action_of(c.title)]
        if actions and self.options.kind == "corporate_actions":
            return actions
        return [
            (label, found if found.role == "value" else _UNNAMED, column)
            for label, found, column in rest
            if (found.role == "value" and found is not _UNNAMED)
            or (
                found is _UNNAMED
                and (column.has_numbers or names.kind_of(label, self.context))
                and not _counts_rows(column, dates)
            )
            or (found.role == "index" and column.has_numbers and column.at > dates.at)
        ] or actions

    def _labelled(
        self, dates: Column, columns: list[Column], blocks: int
    ) -> Iterator[tuple[str, Meaning, Column]]:
        """Each column, with the series that its header names and what it holds of that series."""
        meanings = [c.meaning for c in columns if c.role == "value"]
        grouped = blocks > 1 or len(set(meanings)) < len(meanings) or bool(self.options.column)
        inherited = self._label(dates.above + dates.own) if blocks > 1 else ""
        for column in columns:
            above = self._label(column.above)
            if grouped or not column.own or names.kind_of(above, self.context):
                inherited = above or (inherited if grouped else "")
            elif not grouped:
                inherited = ""
            label, found = self._label(column.own), column.meaning
            if label and not found:
                label, found = self._split(label)
            if found or label or inherited or column.at > dates.at:
                yield label or inherited, found or _UNNAMED, column

    def _label(self, texts: tuple[str, ...]) -> str:
        free = [text for text in texts if not meaning(text) and not text.startswith("Unnamed:")]
        free = [text for text in map(without_unit, free) if text]
        known = [
            text
            for text in free
            if names.kind_of(text, self.context) or names.root_of_generic(text)
        ]
        return (known or free or [""])[-1]

    def _split(self, text: str) -> tuple[str, Meaning | None]:
        """As in "EEM Close" or "Settle ESH2024"."""
        for cut in re.finditer(r"[ _.:-]+", text):
            parts = text[: cut.start()], text[cut.end() :]
            for name, word in (parts, parts[::-1]):
                known = names.kind_of(name, self.context) or names.root_of_generic(name)
                if known and meaning(word):
                    return name, meaning(word)
        return text, None


def _counts_rows(column: Column, dates: Column) -> bool:
    texts = [text_of(cell) for cell in column.sample[:3]]
    counted = all(map(str.isdigit, texts)) and all(int(b) - int(a) == 1 for a, b in pairwise(texts))
    return column.at < dates.at and counted and (len(texts) > 1 or texts[:1] in (["0"], ["1"]))
