"""The open cases, largest effect first, and the one answer that settles each."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from console import progress
from console.errors import ConsoleError
from console.operations.access.session import Session, required_reason
from console.operations.cases import effects
from console.operations.cases.effects import Effect
from console.operations.cases.grouping import Case, grouped
from console.operations.exceptions import alerts, disruptions
from console.operations.in_force import indices
from console.operations.in_force.view import Entry
from console.store import audit, blobs, case_notes, requests
from console.store.case_notes import Note
from console.store.requests import Request
from console.store.workspace import Workspace
from console.tables import Table
from console.wording import count, listed

COLUMNS = (
    *("case", "date", "cause", "severity", "indices", "alerts", "effect_bp", "message"),
    *("alert_ids", "request"),
)
# The newest are measured, as each takes calculations. The others' turn comes as these are answered.
_MOST_MEASURED = 25


@dataclass(frozen=True)
class Ranked:
    case: Case
    effect: Effect | None  # None if it has not been measured.
    needs_own_answer: bool  # It is of a live day, and its effect is material or unknown.
    request: int | None  # A cure that is waiting for its approval.

    @property
    def effect_bp(self) -> Decimal | None:
        return self.effect.largest if self.effect else None

    @property
    def can_be_acknowledged(self) -> bool:
        return all(map(alerts.can_be_acknowledged, self.case.alerts))


def open_cases(ws: Workspace, index: str | None = None) -> list[Case]:
    """With an index, those that touch it, with the alerts of the other indices too."""
    found = grouped(alerts.still_open(alerts.current(ws)))
    name = indices.get(ws, index).id if index else None
    return [case for case in found if name is None or name in case.indices]


def answered(ws: Workspace) -> list[Case]:
    return grouped(alert for alert in alerts.current(ws) if alert.acknowledgement)


def get(ws: Workspace, number: int) -> Case:
    """By the number of any of its alerts."""
    for case in (*open_cases(ws), *answered(ws)):
        if any(alert.id == number for alert in case.alerts):
            return case
    raise ConsoleError(f"No latest run has a case {number}. See the open cases.")


def ranked(ws: Workspace, index: str | None = None) -> list[Ranked]:
    """What blocks a level is first, and what has not been measured is last."""
    with ws.reading():
        found, waiting = open_cases(ws, index)[::-1], requests.pending(ws)
        measured = []
        for done, case in enumerate(found):
            progress.report("Measuring the cases", done / min(len(found), _MOST_MEASURED + done))
            effect = effects.of(ws, case) if done < _MOST_MEASURED else None
            cure = next((made.id for made in waiting if _cures(made, case)), None)
            measured.append(Ranked(case, effect, _needs_own_answer(ws, case, effect), cure))

    def rank(one: Ranked) -> tuple[bool, bool, Decimal]:
        unknown = Decimal(0) if one.effect is None else Decimal("Infinity")
        size = unknown if one.effect_bp is None else one.effect_bp
        return not one.case.blocking, one.effect is None, -size

    return sorted(measured, key=rank)


def _needs_own_answer(ws: Workspace, case: Case, effect: Effect | None) -> bool:
    for alert in case.alerts:
        definition = indices.get(ws, alert.index)
        size = effect.by_index.get(alert.index) if effect else None
        material = size is None or abs(size) >= Decimal(str(definition.policy.materiality_bp))
        if material and not definition.is_back_tested(alert.day):
            return True
    return False


def _cures(made: Request, case: Case) -> bool:
    if "entries" in made.proposal:
        changed = {(entry.key, entry.day) for entry in Entry.read(made.proposal["entries"])}
        suspended = made.kind == "suspension" and made.index in case.indices
        return any(suspect.seen in changed for suspect in case.suspects) or (
            suspended and any(day == case.day for _, day in changed)
        )
    deciding = made.kind.endswith("restatement") and set(made.indices) & set(case.indices)
    return bool(deciding and case.is_correction)


def table(found: Sequence[Ranked]) -> Table:
    return Table(
        COLUMNS,
        [
            (
                *(case.id, case.day, case.cause, case.severity, listed(case.indices, 20)),
                *(len(case.alerts), one.effect_bp, case.lead.message),
                *(" ".join(str(n) for n in sorted(alert.id for alert in case.alerts)), one.request),
            )
            for one in found
            for case in [one.case]
        ],
    )


def acknowledge(session: Session, numbers: Sequence[int], reason: str) -> int:
    """Every warning of these cases, in all indices. Returns how many."""
    chosen = {case.id: case for case in (get(session.ws, number) for number in numbers)}
    ids = [alert.id for case in chosen.values() for alert in case.alerts]
    return alerts.acknowledge(session, ids, reason)


def acknowledge_together(session: Session, found: Sequence[Ranked], reason: str) -> int:
    """Those of the cases that may be passed in bulk. Returns how many cases."""
    passed = [one.case for one in found if one.can_be_acknowledged and not one.needs_own_answer]
    if not passed:
        raise ConsoleError("Each of these cases needs its own answer. Open them one at a time.")
    alerts.acknowledge(session, [alert.id for case in passed for alert in case.alerts], reason)
    return len(passed)


def notes(ws: Workspace, case: Case) -> list[Note]:
    return case_notes.of_alerts(ws, [alert.id for alert in case.alerts])


def add_note(session: Session, number: int, text: str, evidence: Sequence[Path] = ()) -> None:
    ws, text, files = session.ws, required_reason(text, "note"), disruptions.evidence_from(evidence)
    case = get(ws, number)
    with session.acting() as stamp:
        stored: list[tuple[str, int | None]] = [
            (file.name, blobs.put_file(ws, file.original(), file.sha256)) for file in files
        ]
        # With each index's own alert, so that it stays with whichever of them a rerun still raises.
        for alert in {alert.index: alert for alert in reversed(case.alerts)}.values():
            for name, blob in stored or [("", None)]:
                case_notes.add(ws, stamp, alert.id, text, name, blob)
        attached = f", with {count(len(files), 'file')}" if files else ""
        summary = f"Note on case {case.id}, {case.cause}{attached}: {text}"
        hashes = {file.name: file.sha256 for file in files}
        audit.record(ws, stamp, "case_note", listed(case.indices), summary, evidence=hashes)
