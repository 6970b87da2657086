"""Whether an approver had a hand in the levels that a request publishes."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from itertools import groupby

from console.calculation.model.inputs import ROLL_DATES, SUSPENSIONS, UNDATED, Subject
from console.operations.in_force import indices
from console.operations.sign_off.reads import Reads
from console.store import authors, batches, published
from console.store import runs as stored_runs
from console.store.alerts import Alert
from console.store.authors import Involvement
from console.store.workspace import Workspace
from console.wording import listed

IMPORTED, ENTERED, ACKNOWLEDGED = "imported inputs", "entered inputs", "acknowledged alerts"
_LAG = timedelta(12)  # From an input's date to the level that first reads it.
_MOST_TRACED = 60  # Of more dates than this, only the newest are traced to the levels.


def _deed(origin: str) -> str:
    return IMPORTED if origin == batches.IMPORT else ENTERED


class Hand:
    """One person's part in the levels of some days."""

    def __init__(self, ws: Workspace, user: str, reads: Reads, days: Iterable[date]) -> None:
        self._ws, self._user, self._reads, self._days = ws, user, reads, sorted(set(days))
        self._definition, self._as_of = reads.basis.definition, reads.basis.moment.as_of
        self._own = authors.batches_of(ws, user, self._as_of)
        self._found: dict[str, set[date]] = defaultdict(set)

    def in_inputs(self, approved_day: date | None = None) -> None:
        """What the level of `approved_day` read has been before an approver, and is left out."""
        if not (self._own and self._days):
            return
        ws, reads, view = self._ws, self._reads, self._reads.basis.view(self._ws)
        # A withdrawn file's values may stand because this person's file repeated them.
        withdrawn = batches.withdrawn(ws, self._as_of)
        subjects = indices.sources(self._definition).values
        period = self._days[0] - _LAG, self._days[-1]
        written = authors.dates_written(ws, {*self._own, *withdrawn}, subjects, *period)
        traced = sorted({dated for dated, _ in written})[-_MOST_TRACED:]
        days = [d for d in self._days if any(dated <= d <= dated + _LAG for dated in traced)]
        checked = set(reads.on(approved_day).inputs if approved_day and days else ())
        for day in days:
            for seen in set(reads.on(day).inputs) - checked:
                source = view.source(seen)
                if source and source.batch in self._own:
                    self._found[_deed(source.origin)].add(day)
        for dated, batch in written:
            if self._days[0] <= dated < traced[0] and batch not in withdrawn:
                self._note(_deed(self._own[batch]), dated, 1)

    def in_terms(self) -> None:
        """Holidays, contract dates and decisions that have come since the last approval."""
        if not (self._own and self._days):
            return
        ws, index = self._ws, self._definition.id
        last_run = published.last_run_id(ws, index)
        since = stored_runs.get(ws, last_run).as_of if last_run else 0
        new = {batch for batch in self._own if batch > since} - batches.withdrawn(ws, self._as_of)
        decisions = Subject(SUSPENSIONS, index), Subject(ROLL_DATES, index)
        subjects = (*indices.sources(self._definition).overrides, *decisions)
        for dated, batch in authors.dates_written(ws, new, subjects, UNDATED, self._days[-1]):
            self._note(_deed(self._own[batch]), dated)

    def in_correction(self, dated: date, batch: int) -> None:
        """Every restated level from a corrected input's date on is restated because of it."""
        if batch in self._own:
            self._note(_deed(self._own[batch]), dated)

    def in_alerts(self, alerts: Iterable[Alert]) -> None:
        for alert in alerts:
            if alert.acknowledgement and alert.acknowledgement.user == self._user:
                self._note(ACKNOWLEDGED, alert.day, 1)

    def _note(self, deed: str, first: date, most: int | None = None) -> None:
        at = bisect_left(self._days, first)
        self._found[deed].update(self._days[at : at + most if most else None])

    def found(self) -> list[Involvement]:
        return [
            Involvement(self._definition.id, deed, list(self._periods(days)))
            for deed in (IMPORTED, ENTERED, ACKNOWLEDGED)
            if (days := self._found[deed])
        ]

    def _periods(self, days: set[date]) -> Iterator[tuple[date, date]]:
        for inside, spell in groupby(self._days, days.__contains__):
            if inside:
                own = list(spell)
                yield own[0], own[-1]


def in_words(found: Sequence[Involvement]) -> str:
    """Such as: imported inputs of SOF1VGS0 (2026-12-17)."""

    def when(one: Involvement) -> str:
        return listed((str(a) if a == b else f"{a} to {b}" for a, b in one.periods), 3)

    def which(deed: str) -> str:
        own = [one for one in found if one.deed == deed]
        if len({when(one) for one in own}) == 1:
            return f"{listed(one.index_id for one in own)} ({when(own[0])})"
        return listed(f"{one.index_id} ({when(one)})" for one in own)

    deeds = dict.fromkeys(one.deed for one in found)
    return " and ".join(f"{deed} of {which(deed)}" for deed in deeds)


def record(ws: Workspace, found: Sequence[Involvement]) -> None:
    """With the levels that have just been published, for their notes."""
    for index in dict.fromkeys(one.index_id for one in found):
        own = [one for one in found if one.index_id == index]
        authors.record_approver(ws, published.last_request_id(ws, index), own)
