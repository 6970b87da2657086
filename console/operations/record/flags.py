"""What has to be said of a level wherever it appears."""

from datetime import date, timedelta

from console.calculation.definition import Definition
from console.calculation.index import Index
from console.calculation.model.inputs import Observation
from console.calculation.model.results import Calculation
from console.calculation.model.steps import outline
from console.market.calendars import to_dates
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis, day_that_reads
from console.store.runs import Flags
from console.store.workspace import Workspace

FINAL, ESTIMATED, RESTATED = "final", "estimated", "restated"


def of(ws: Workspace, basis: Basis, calculation: Calculation) -> Flags:
    subjects = indices.sources(basis.definition).values
    own = [seen for seen in basis.view(ws).estimates() if seen.key.subject in subjects]
    index = basis.index(ws) if own else None
    days = {_resting_on(index, calculation, seen) for seen in own if index}
    return Flags(
        to_dates(calculation.indicative), sorted(filter(None, days)), list(calculation.notes)
    )


def _resting_on(index: Index, calculation: Calculation, seen: Observation) -> date | None:
    levels = calculation.levels
    if day := day_that_reads(index, seen.day, seen.key.__eq__):
        return next(iter(levels.between(day)), None)
    # Some inputs are read only where they exist: a dividend, a far contract on a signal day.
    for day in levels.between(seen.day, seen.day + timedelta(5)):
        if any(step.observation == seen for _, step in outline(calculation.explanation(day).root)):
            return day
    return None


class Statuses:
    def __init__(self, definition: Definition, flags: Flags) -> None:
        self._definition = definition
        self._estimated = set(flags.estimated)
        self._indicative = set(flags.indicative)

    def marks(self, day: date) -> list[str]:
        return (
            ["back-tested"] * self._definition.is_back_tested(day)
            + ["indicative"] * (day in self._indicative)
            + [ESTIMATED] * (day in self._estimated)
        )

    def status(self, day: date, *more: str) -> str:
        return ", ".join([*self.marks(day), *more]) or FINAL
