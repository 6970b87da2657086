"""Choosing the columns that say what a row is of: its name, its contract month and the like."""

from collections import defaultdict

from console.importing.cells import names
from console.importing.cells.dates import is_contract_month, is_date
from console.importing.cells.sheets import text_of
from console.importing.layouts.canonical import ROLES
from console.importing.layouts.header import Column
from console.importing.layouts.value_column import Finder, best


class KeyColumnChooser(Finder):
    def choose(self, columns: list[Column], mapped: dict[str, int]) -> dict[str, int]:
        found: dict[str, list[Column]] = defaultdict(list)
        for column in columns:
            if column.at not in mapped.values() and (role := self._role(column)):
                found[role].append(column)
        roots = [c for c in columns if c.role in ("", "name") and _has_roots(c)]
        months = [
            c for c in found.get("month", ()) if not c.has_dates or c.mostly(is_contract_month)
        ]
        unknown = [c for c in columns if not c.role and _has_months(c)]
        months = months or unknown or found.get("month", [])
        contracts = [c for c in found.get("name", ()) if self._has(c, "settlements")]
        is_named = contracts or any(map(self._has, found.get("name", ())))
        if roots and not is_named and (months or "month" in mapped):
            found["name"], found["month"] = roots, months
        elif "month" in found and not roots:  # A day of expiry names no contract.
            found["month"] = [
                c for c in found["month"] if not c.has_dates or c.mostly(is_contract_month)
            ]
        roles = {role: best(some)[0].at for role, some in found.items() if some}
        # In a wide table, each series has its own.
        is_long = "name" in roles and not any(self._is_labelled(c) for c in found["name"])
        if is_long and "name" not in mapped and not self.options.series:
            roles["name"] = self._name(found["name"], contracts).at
        if is_long and found.get("month") and "month" not in mapped and not contracts:
            usable = [c for c in found["month"] if c.mostly(is_contract_month)] or found["month"]
            roles["month"] = (
                self.agreed("month", usable, names.month_key) if roots else usable[0]
            ).at
        return roles | mapped

    def _role(self, column: Column) -> str:
        if column.role == "name" and not column.sample:  # A label of the header's row.
            return ""
        role, numeric = column.role, column.has_numbers
        if role == "name" and numeric:  # As in a contract column of 202403.
            return "month" if column.meaning and column.meaning.kind == "settlements" else ""
        if not role and not numeric and self._has(column):
            return "name"
        is_key = role in ROLES and role not in ("date", "value")
        return role if is_key and not (role == "index" and numeric) else ""

    def _has(self, column: Column, kind: str = "") -> bool:
        """Whether its cells are known names, or names of that kind."""
        kinds = [names.kind_of(text_of(cell), self.context) for cell in column.sample]
        if kind == "settlements":  # Other products may outnumber the known ones.
            return kind in kinds
        return 2 * sum(map(bool, kinds)) >= len(kinds) > 0 or (
            "settlements" in kinds and column.mostly(lambda c: names.is_product(text_of(c)))
        )

    def _is_labelled(self, column: Column) -> bool:
        return any(map(names.root_of_generic, column.above))

    def _name(self, found: list[Column], contracts: list[Column]) -> Column:
        leading = best(found)
        if contracts and not set(leading) & set(contracts) and not self._has(leading[0]):
            return contracts[0] if _has_roots(leading[0]) else self.ask("name", leading + contracts)
        known = [c for c in leading if c in contracts or self._has(c)]
        codes = [c for c in leading if c.mostly(lambda cell: text_of(cell).isupper())]
        return self.agreed("name", known or codes or leading, names.name_key)


def _has_roots(column: Column) -> bool:
    texts = {text_of(cell) for cell in column.sample}
    return any(map(names.root_of_generic, texts)) and not column.has_numbers


def _has_months(column: Column) -> bool:
    return bool(column.sample) and all(
        is_contract_month(c) and not is_date(c) and "." not in text_of(c) for c in column.sample
    )
