"""The proof workbook of one level."""

from datetime import date
from pathlib import Path

from console.operations.access.session import Session
from console.operations.in_force import indices
from console.operations.publishing import exports
from console.operations.runs import levels
from console.reports.export import require_workbook
from console.store import published
from console.store.runs import Run


def write(session: Session, path: Path, run: Run, day: date, node: str = "") -> None:
    from console.reports.proof import proof_bytes  # openpyxl is slow to import.

    require_workbook(path)
    ws, explained = session.ws, levels.explain(session.ws, run, day, node)
    signed = published.series_levels(ws, run.index, node.upper() or run.index, day).get(day)
    state = (
        "not approved" if run.scenario or signed != explained.lines[0].step.value else "approved"
    )
    notes = [f"Run {run.id}. This level is {state}.", *explained.notes]
    about = exports.about(
        session, [indices.get(ws, run.index)], "The steps of one level, as live formulas."
    )
    lines = [(line.depth, line.step, line.origin) for line in explained.lines]
    content = proof_bytes(lines, notes, about, synthetic=ws.is_demo)
    exports.write_export(session, path, [content], f"Proof of {run.index} on {day}, run {run.id}")
