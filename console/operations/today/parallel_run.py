"""A parallel run: which combination of an index's readings comes closest to official levels."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import product
from math import prod
from typing import Any

from console import progress
from console.errors import ConsoleError
from console.operations.access.session import Session
from console.operations.in_force import indices
from console.operations.indices import definitions
from console.operations.runs import readings, reconciliation
from console.operations.runs.readings import Alternative
from console.store import audit
from console.store.workspace import Workspace
from console.tables import Table
from console.wording import count, plain

PROPERTY, SKIPPED = "parallel_run", "skipped"
_ALL_UP_TO = 64  # Of more combinations than this, one reading is changed at a time.
Others = tuple[Alternative, ...]  # The readings in which a combination differs from ours.


@dataclass(frozen=True)
class Trial:
    others: Others
    max_abs_bp: Decimal
    mean_abs_bp: Decimal
    days: int
    worst_date: date
    status: str

    def in_words(self) -> str:
        stopped = "" if self.status == "complete" else f" (the run is {self.status})"
        return f"up to {plain(self.max_abs_bp)} bp over {count(self.days, 'day')}{stopped}"


@dataclass(frozen=True)
class Search:
    index: str
    rebased: bool
    trials: list[Trial]  # The closest first.
    combinations: int

    @property
    def best(self) -> Trial:
        return self.trials[0]

    @property
    def ours(self) -> Trial:
        return next(trial for trial in self.trials if not trial.others)

    def gap(self, trial: Trial) -> str:
        name = f"{self.index}, rebased," if self.rebased else self.index
        if not trial.max_abs_bp and trial.status == "complete":
            return f"{name} equals the imported official levels on {count(trial.days, 'day')}."
        return f"{name} differs from the official levels by {trial.in_words()}."

    def summary(self) -> str:
        tried = f"{len(self.trials)} of the {self.combinations} combinations of readings"
        if not self.best.others:
            return f"{self.gap(self.ours)} It was compared under {tried}, and none comes closer."
        return (
            f"{self.gap(self.ours)} It was compared under {tried}. The closest differs by "
            f"{self.best.in_words()}: {_described(self.best)}."
        )

    def table(self) -> Table:
        measures = ("max_abs_bp", "mean_abs_bp", "worst_date", "days", "status")
        rows = [
            (_described(t), *(getattr(t, name) for name in measures), " ".join(_settings(t.others)))
            for t in self.trials
        ]
        return Table(("readings", *measures, "settings"), rows)


def _described(trial: Trial) -> str:
    return "; ".join(own.other for own in trial.others) or "As defined"


def _settings(others: Others) -> list[str]:
    return [own.setting for own in others]


def search(ws: Workspace, index: str, *, rebase: bool = False) -> Search:
    """Against the index's reference levels. Nothing is stored."""
    definition = indices.get(ws, index)
    switches: dict[str, list[Alternative | None]] = {}
    for other in readings.alternatives(definition):
        switches.setdefault(other.setting.partition("=")[0], [None]).append(other)
    trials = _Trials(ws, definition.id, rebase)
    combinations = prod(map(len, switches.values()))
    if combinations <= _ALL_UP_TO:
        for ways in product(*switches.values()):
            trials.make(tuple(filter(None, ways)))
    else:
        best = None
        while best != (best := trials.ranked()[0].others):
            for changed, ways_of_one in switches.items():
                for way in ways_of_one:
                    kept = (own for own in best if not own.setting.startswith(f"{changed}="))
                    trials.make(tuple(filter(None, (*kept, way))))
    return Search(definition.id, rebase, trials.ranked(), combinations)


class _Trials:
    def __init__(self, ws: Workspace, index: str, rebase: bool) -> None:
        self._ws, self._index, self._rebase = ws, index, rebase
        # If ours cannot be compared, the user must hear why.
        self._made: dict[frozenset[Alternative], Trial | None] = {frozenset(): self._measured(())}

    def make(self, others: Others) -> None:
        if frozenset(others) not in self._made:
            try:
                self._made[frozenset(others)] = self._measured(others)
            except progress.CancelledError:
                raise
            except ConsoleError:  # It needs inputs that are not there, and is counted out.
                self._made[frozenset(others)] = None

    def _measured(self, others: Others) -> Trial:
        tries = _settings(others)
        table = reconciliation.reconcile(self._ws, self._index, "", tries, rebase=self._rebase)
        row: dict[str, Any] = dict(zip(table.columns, table.rows[0], strict=True))
        names = ("max_abs_bp", "mean_abs_bp", "days", "worst_date", "status")
        return Trial(others, *(row[name] for name in names))

    def ranked(self) -> list[Trial]:
        """As `reconcile` ranks them. A reading that changes nothing stays as it is."""
        made = list(filter(None, self._made.values()))
        fair = reconciliation.FAIR_SHARE * max(trial.days for trial in made)
        return sorted(
            made, key=lambda t: (t.days < fair, t.max_abs_bp, t.mean_abs_bp, len(t.others))
        )


def conclude(session: Session, found: Search, *, use: bool, reason: str = "") -> str:
    """Records the parallel run. With `use`, the index takes the closest readings."""
    ws, changes = session.ws, _settings(found.best.others) if use else []
    with session.acting() as stamp:
        told, trial = "", found.ours
        if changes:
            why = reason or "The closest readings in a parallel run"
            defined = definitions.change_throughout(ws, stamp, found.index, changes, why)
            told, trial = f" {defined.message}", found.ours if defined.request else found.best
        ws.set_property(PROPERTY, found.gap(trial))
        audit.record(ws, stamp, PROPERTY, found.index, found.summary(), used=changes)
    return found.gap(trial) + told


def skip(session: Session) -> None:
    with session.acting() as stamp:
        if not session.ws.property_called(PROPERTY):
            session.ws.set_property(PROPERTY, SKIPPED)
            audit.record(session.ws, stamp, PROPERTY, "workspace", "The parallel run is skipped")
