"""The proof workbook of one level."""

from datetime import date
from pathlib import Path

from console.operations.access.session import Session
from console.operations.in_force import indices
from console.operations.publishing import exports
from console.operations.record import states
from console.operations.runs import explaining
from console.reports.export import require_workbook
from console.store.runs import Run


def write(session: Session, path: Path, run: Run, day: date, node: str = "") -> None:
    from console.reports.proof import proof_bytes  # openpyxl is slow to import.

    require_workbook(path)
    ws, explained = session.ws, explaining.explain(session.ws, run, day, node)
    definition, series = indices.get(ws, run.index), node.upper() or run.index
    state = "not approved"
    for signed in () if run.scenario else states.of_index(ws, definition, day, day, series=series):
        if signed.level == explained.lines[0].step.value:
            state = "approved, but under review" if signed.is_under_review else "approved"
    notes = [f"Run {run.id}. This level is {state}.", *explained.notes]
    about = exports.about(session, [definition], "The steps of one level, as live formulas.")
    lines = [(line.depth, line.step, line.origin) for line in explained.lines]
    content = proof_bytes(lines, notes, about, synthetic=ws.is_demo)
    exports.write_export(session, path, [content], f"Proof of {run.index} on {day}, run {run.id}")
