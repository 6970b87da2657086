"""How far each other reading of its rulebook would move an index, on the workspace's inputs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from console import progress
from console.calculation.definition import Definition
from console.calculation.families.register import FAMILIES
from console.calculation.model.documents import as_written, flattened, parse_settings
from console.calculation.model.results import Calculation
from console.errors import ConsoleError
from console.market.calendars import to_dates
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis
from console.operations.requests.impact import basis_points, largest_gap
from console.store.workspace import Workspace
from console.tables import Table
from console.wording import count

MEASURED = "measured"
_COLUMNS = (
    *("topic", "section", "ours", "other", "setting"),
    *("largest_bp", "latest_bp", "first_day", "last_day", "result", "note"),
)


@dataclass(frozen=True)
class Alternative:
    """Moves are of the other reading's published levels against ours, and None until measured."""

    topic: str
    section: str
    ours: str
    other: str
    setting: str
    largest_bp: Decimal | None = None
    latest_bp: Decimal | None = None
    first_day: date | None = None  # That differs.
    last_day: date | None = None  # That was compared.
    result: str = ""
    note: str = ""


def alternatives(definition: Definition) -> list[Alternative]:
    """Ours is whichever way the definition has each switch."""
    in_force, found = dict(flattened(definition.document()["parameters"])), []
    for reading in FAMILIES[definition.family].readings:
        if reading.rulebook in definition.rulebook:
            value = as_written(in_force[reading.switch]) or "none"
            ours = reading.ways.get(value, f"{reading.switch} is {value}")
            found += [
                Alternative(reading.topic, reading.section, ours, text, f"{reading.switch}={other}")
                for other, text in reading.ways.items()
                if other != value
            ]
    return found


def measure(ws: Workspace, index: str) -> list[Alternative]:
    """Each switch on its own, over the whole history, and the largest move first."""
    basis = Basis.current(ws, indices.get(ws, index))
    others = alternatives(basis.definition)
    progress.report(f"Calculating {basis.definition.id}", 0)
    ours, measured = basis.calculate(ws), []
    for done, other in enumerate(others, start=1):
        progress.report(f"Trying {other.setting}", done / (len(others) + 1))
        try:
            measured.append(_measured(ws, basis, ours, other))
        except progress.CancelledError:
            raise
        except ConsoleError as error:
            note = f"It cannot be calculated on this data. {error}"
            measured.append(replace(other, result="cannot be calculated", note=note))
    return sorted(measured, key=lambda x: (x.largest_bp is None, -abs(float(x.largest_bp or 0))))


def table(found: list[Alternative]) -> Table:
    return Table(_COLUMNS, [[getattr(row, name) for name in _COLUMNS] for row in found])


def _measured(ws: Workspace, basis: Basis, ours: Calculation, other: Alternative) -> Alternative:
    definition = basis.definition
    if len(ours.levels.series.days) < 2:
        raise ConsoleError(_stop(ours, definition.id) or "Import the index's inputs first.")
    changes = parse_settings([other.setting], definition.document()["parameters"])
    tried = replace(basis, definition=definition.with_parameters(changes, definition.id))
    theirs = tried.calculate(ws)
    if len(theirs.levels.series.days) < 2:
        raise ConsoleError(_stop(theirs, "The other reading") or "It has no level after its first.")
    notes, end = [], basis.to
    if stops := [x.blocked_on for x in (ours, theirs) if x.blocked_on]:
        stopped = (
            (ours, definition.id)
            if ours.blocked_on == min(stops)
            else (theirs, "The other reading")
        )
        notes.append(_stop(*stopped))
        end = min(stops) - timedelta(1)
        if ours.blocked_on != theirs.blocked_on:  # Or else only one might be scaled to its base.
            ours, theirs = (replace(x, to=end).calculate(ws) for x in (basis, tried))
    old, new = ours.levels.between(last=end), theirs.levels.between(last=end)
    last = np.intersect1d(old.series.days, new.series.days)[-1].item()
    days = to_dates(old.differing(new))
    if not days:
        notes.append("No level differs on this data.")
    notes += _on_the_days(days, ours, theirs, basis.index(ws).scaled_on, last)
    return replace(
        other,
        largest_bp=largest_gap(old, new),
        latest_bp=basis_points(old[last], new[last]),
        first_day=days[0] if days else None,
        last_day=last,
        result="measured in part" if stops else MEASURED,
        note=" ".join(notes),
    )


def _stop(calculation: Calculation, name: str) -> str:
    stop = min((finding for finding in calculation.findings if finding.blocking), default=None)
    return f"{name} stops on {stop.day}: {stop.message}" if stop else ""


def _on_the_days(
    days: list[date], ours: Calculation, theirs: Calculation, scaled_on: date, last: date
) -> Iterator[str]:
    if alone := sum(day not in ours.levels or day not in theirs.levels for day in days):
        yield f"Only one of the readings has a level on {count(alone, 'day')}."
    if days and days[0] < scaled_on <= last:
        yield f"Both are scaled to agree on {scaled_on}, which moves the earlier levels too."
