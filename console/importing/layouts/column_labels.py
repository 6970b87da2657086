"""Telling from stacked or joined headers which series a column is of, and which field."""

import re
from collections.abc import Iterator

from console.importing.cells import names
from console.importing.cells.vocabulary import (
    LAST_RANK,
    Meaning,
    meaning,
    without_unit,
)
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder

UNNAMED = Meaning("value", LAST_RANK)


class Labeller(Finder):
    def labelled(
        self, dates: Column, columns: list[Column], blocks: int
    ) -> Iterator[tuple[str, Meaning, Column]]:
        """Each column, with the series that its header names and what it holds of that series."""
        meanings = [c.meaning for c in columns if c.role == "value"]
        grouped = blocks > 1 or len(set(meanings)) < len(meanings) or bool(self.options.column)
        grouped |= any(_is_generic(self._label(column.above)) for column in columns)
        inherited = self._label(dates.above + dates.own) if blocks > 1 else ""
        for column in columns:
            above = self._label(column.above)
            if grouped or not column.own or names.kind_of(above, self.context):
                inherited = above or (inherited if grouped else "")
            elif not grouped:
                inherited = ""
            label, found = self._label(column.own), column.meaning
            if (
                label
                and not found
                and not (names.kind_of(label, self.context) or _is_generic(label))
            ):
                label, found = self._split(label)
            if found or label or inherited or column.at > dates.at:
                yield label or inherited, found or UNNAMED, column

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
                known = names.kind_of(name, self.context) or names.is_generic(name)
                known = known or names.is_product(name)
                if known and meaning(word):
                    return name, meaning(word)
        return text, None


def _is_generic(label: str) -> bool:
    return bool(names.root_of_generic(label)) or (
        names.is_generic(label) and names.is_ticker(label)
    )
