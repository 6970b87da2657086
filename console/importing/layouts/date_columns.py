"""Choosing the column that dates a table's rows, or one for each of its pairs of columns."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date

from console.importing.cells import clues, names
from console.importing.cells.dates import DateReader
from console.importing.cells.sheets import factorized, letters
from console.importing.cells.vocabulary import words
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder, best, titled


class DateColumnChooser(Finder):
    def choose(self) -> list[Column]:
        first = self.header.columns[self.header.dates]
        dated = [c for c in self.header.columns if c.has_dates or c is first]
        candidates = [c for c in dated if not _is_other(c)]
        expiry = next((c for c in dated if c.role == "last_trade"), None)
        if expiry and not (candidates and self._has_prices(expiry)):
            return [expiry]
        if not candidates:
            self.questions.append(
                f"has no dates but those of {first.title}, which are not the days of its values. "
                f"Add a column of dates, or insist with --map date={letters(first.at)}."
            )
            return [first]
        named = best([c for c in candidates if c.role == "date"])
        start = (named or candidates)[0]
        later = [c for c in candidates if c.at > start.at and self._starts_pair(c, start, dated)]
        if later:
            return [start, *later]
        plain = [
            c for c in named if c.meaning and not (c.meaning.rank or clues.is_loose_date(c.title))
        ]
        candidates = plain or candidates
        return [self._agreed(sorted(candidates, key=lambda c: c is not start))]

    def _has_prices(self, expiry: Column) -> bool:
        """Whether a last trading day only describes the contract whose prices stand beside it."""
        if self.options.kind or self.options.column:
            return self.options.kind != "contract_dates"
        numbers = [c for c in self.header.columns if c.has_numbers and not c.has_dates]
        if any(c.role == "value" or names.mentioned([c.title], self.context) for c in numbers):
            return True
        unknown = [
            c for c in numbers if c.own and not c.role and not clues.says_specification(c.title)
        ]
        if unknown:
            self.questions.append(
                f"may give the dates in {expiry.title}, or prices in {titled(unknown)}. "
                "Say which with --kind."
            )
        return bool(unknown)

    def _starts_pair(self, column: Column, start: Column, dated: list[Column]) -> bool:
        """Whether it is headed as `start` is, or by a ticker alone, and has values of its own."""
        columns = self.header.columns
        own = columns[column.at + 1 : next((c.at for c in dated if c.at > column.at), None)]
        if not own or columns[column.at - 1] in dated:
            return False
        if not any(c.has_numbers or not c.sample for c in own):
            return False
        if self._heading(column) in ("", self._heading(start)):
            return True
        return not column.role and own[0].own in ((), columns[start.at + 1].own)

    def _heading(self, column: Column) -> str:
        """Without what tells one pair from the next, as in "Date.1" or "EEM Date"."""
        title = " ".join(column.own)
        for name in names.mentioned([title], self.context):
            title = title.replace(name, "")
        return re.sub(r"unnamed|[0-9 ]", "", words(title))

    def _agreed(self, candidates: list[Column]) -> Column:
        if len(candidates) == 1:
            return candidates[0]
        readings = {column: self._readings(column) for column in candidates}
        if set.intersection(*readings.values()):
            return min(candidates, key=lambda column: len(readings[column]))
        self.ask("date", sorted(candidates, key=lambda column: column.at))
        # The one whose order is open stands in, so that this is asked too.
        return max(candidates, key=lambda column: len(readings[column]))

    def _readings(self, column: Column) -> set[tuple[date | None, ...]]:
        """Its days: in two ways, if nothing says whether the day or the month comes first."""
        codes, cells = factorized(self.header.body(column))
        found = set()
        for order in [self.options.date_order] if self.options.date_order else ["dmy", "mdy"]:
            options = replace(self.options, date_order=order)
            reader = DateReader(cells, options, self.header.sheet.date_system)
            days: list[date | None] = [None] * len(cells)
            for at, cell in enumerate(cells):
                with suppress(ValueError):
                    days[at] = reader.read(cell)
            found.add(tuple(days[code] for code in codes.tolist()))
        fewest = min(reading.count(None) for reading in found)
        return {reading for reading in found if reading.count(None) == fewest}


def _is_other(column: Column) -> bool:
    if column.role in ("month", "last_trade", "first_notice"):
        return words(column.title) not in ("month", "mois")  # Those may date a monthly series.
    return not column.role and clues.is_other_date(column.title)
