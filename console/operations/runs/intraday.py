"""An indicative level from a snapshot of trading prices. It is shown, and never stored."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from console.errors import ConsoleError
from console.operations.in_force import indices, series
from console.operations.in_force.basis import Basis
from console.operations.in_force.view import Entry
from console.store.workspace import Workspace
from console.tables import Table
from console.wording import percent_change


class Indicative(NamedTuple):
    name: str
    day: date
    level: Decimal
    change_pct: Decimal | None
    notes: list[str]

    def table(self) -> Table:
        row = (self.day, self.name, self.level, self.change_pct, "indicative")
        return Table(("date", "index", "level", "change_pct", "status"), [row])


def level(ws: Workspace, index: str, day: date, snapshot: Mapping[str, str]) -> Indicative:
    """A price that the snapshot lacks falls back on its last close, for that day alone."""
    definition = indices.get(ws, index)
    keys = {series.key_of(ws, name, day, definition): text for name, text in snapshot.items()}
    tried = [Entry(key, day, series.value_of(key, text)) for key, text in keys.items()]
    basis = Basis.current(ws, definition, day).trying(tried)
    carrying = definition.with_parameters({"missing_price": "carry"}, definition.id)
    strict, calculation = basis.calculate(ws), replace(basis, definition=carrying).calculate(ws)
    if day not in calculation.levels or (strict.blocked_on or day) < day:
        late = (
            f
            for f in calculation.findings
            if f.day == day and (f.blocking or f.rule == "missing_weights")
        )
        early = (f for f in strict.findings if f.blocking and f.day < day)
        why = next((f.message for f in (*early, *late)), "It is a holiday, or is suspended.")
        raise ConsoleError(f"{definition.id} has no level on {day}. {why}")
    value = calculation.levels[day]
    notes = [
        f.message
        for f in replace(basis, definition=carrying).check(ws, calculation)
        if f.day == day
    ]
    return Indicative(
        definition.id, day, value, percent_change(calculation.levels.before(day), value), notes
    )
