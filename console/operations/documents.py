"""The workbooks of the day: input template, proof, sign-off pack and restatement notice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from console.calculation.definition import Definition
from console.calculation.inputs import Observation
from console.errors import ConsoleError
from console.importing.layouts import LAYOUTS
from console.operations import alerts, approvals, disruptions, exports, indices, levels, trail
from console.operations.basis import Basis, bound
from console.operations.impact import basis_points
from console.operations.needs import Arrivals
from console.operations.restatements import RESTATE
from console.operations.session import Session
from console.reports.export import require_workbook
from console.store import alerts as stored_alerts
from console.store import batches, published, requests
from console.store import runs as stored_runs
from console.store.alerts import Alert
from console.store.inputs import Version
from console.store.runs import Run
from console.store.workspace import Workspace
from console.tables import Cell, Table
from console.wording import count


def template(
    session: Session, path: Path, names: Sequence[str], day: date, *, only_missing: bool = False
) -> int:
    """A sheet for each kind of input, in its canonical layout, with the values left to fill in."""
    ws, arrivals = session.ws, Arrivals(session.ws)
    require_workbook(path)
    find = arrivals.missing if only_missing else arrivals.wanted
    wanted = dict.fromkeys(
        seen for d in indices.chosen(ws, names) for seen in find(bound(ws, d), day)
    )
    if not wanted:
        raise ConsoleError(
            f"No input is {'missing' if only_missing else 'needed'} for {day}. Check the date."
        )
    rows: dict[str, list[tuple[Cell, ...]]] = defaultdict(list)
    for key, dated in wanted:
        layout = LAYOUTS[key.kind]
        qualifier = layout.split_field(key.field)[0]
        named = (key.name, int(qualifier) if qualifier.isdigit() else qualifier)[
            : len(layout.keys) - 1
        ]
        rows[key.kind].append((dated, *named, *[None] * len(layout.values)))
    sheets = {kind: Table(LAYOUTS[kind].columns, found) for kind, found in rows.items()}
    exports.save(session, path, sheets, f"Template of {count(len(wanted), 'input')} for {day}")
    return len(wanted)


def proof(session: Session, path: Path, run: Run, day: date, node: str = "") -> None:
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


def sign_off_pack(session: Session, path: Path, day: date, names: Sequence[str] = ()) -> int:
    ws = session.ws
    require_workbook(path)
    with ws.reading():
        chosen = [d for d in indices.chosen(ws, names) if published.current(ws, d.id, day, day)]
        if not chosen:
            raise ConsoleError(
                f"No level of {day} is approved yet. Check the date, or sign it off first."
            )
        sheets = _pack(ws, chosen, day) | {
            "About": exports.about(session, chosen, f"The sign-off of {day}.")
        }
    exports.save(session, path, sheets, f"Sign-off pack of {day}")
    return len(chosen)


def _inputs_of(ws: Workspace, run: Run, day: date) -> Iterator[tuple[Observation, Version]]:
    basis = Basis.of(ws, run)
    needed = [
        Observation(k, n.day)
        for n in basis.index(ws).needs(day)
        for route in n.routes
        for k in route
    ]
    shown = (
        [line.step.observation for line in levels.explain(ws, run, day).lines]
        if day in stored_runs.levels(ws, run)[run.index]
        else []
    )
    for seen in dict.fromkeys([*needed, *filter(None, shown)]):
        if source := basis.view(ws).source(seen):
            yield seen, source


def _resolution(alert: Alert, of_run: set[int]) -> tuple[Cell, ...]:
    if answer := alert.acknowledgement:
        return "acknowledged", answer.reason, answer.user, answer.at
    return (
        "open" if alert.id in of_run else "cured",
        None if alert.id in of_run else "The approved run no longer raises it",
        None,
        None,
    )


def _pack(ws: Workspace, chosen: list[Definition], day: date) -> dict[str, Table]:
    alert_rows, by_hand, used, numbers = [], {}, set(), set()
    for definition in chosen:
        run = levels.published_run(ws, definition.id, day)
        standing = {alert.id for alert in alerts.of_run(ws, run)}
        for a in stored_alerts.ever_raised(ws, definition.id, day):
            alert_rows.append((a.index, a.rule, a.severity, a.message, *_resolution(a, standing)))
        numbers |= {level.by.request for level in published.versions(ws, definition.id, day, day)}
        for seen, source in _inputs_of(ws, run, day):
            used.add(source.batch)
            if source.origin != batches.IMPORT:
                by_hand[seen] = source
    files = {batch.id: batch for batch in batches.every(ws) if batch.id in used}
    numbers |= {batch.request for batch in files.values() if batch.request}
    made = {number: approvals.get(ws, number) for number in sorted(numbers)}
    events = disruptions.table(ws)
    return {
        "Levels": exports.approved_levels(ws, chosen, day, day),
        "Alerts": Table(
            ("index", "rule", "severity", "message", "resolution", "reason", "by", "at"), alert_rows
        ),
        "Estimates and overrides": Table(
            ("series", "date", "value", "kind", "request", "reason"),
            [
                (str(seen.key), seen.day, v.value, v.origin, n, made[n].reason)
                for seen, v in by_hand.items()
                if (n := files[v.batch].request)
            ],
        ),
        "Disruptions": Table(
            events.columns, [row for row in events.rows if str(row[3]) <= str(day) <= str(row[4])]
        ),
        "Approvals": Table(
            (
                "request",
                "summary",
                "reason",
                "requested_by",
                "requested_at",
                "approved_by",
                "approved_at",
                "notes",
            ),
            [
                (r.id, r.summary, r.reason, r.user, r.at, d.user, d.at, d.reason)
                for r in made.values()
                if (d := r.decision)
            ],
        ),
        "Source files": trail.batch_table([batch for batch in files.values() if batch.blob]),
    }


def notice_tables(ws: Workspace, numbers: Sequence[int]) -> dict[str, Table]:
    """Of one or more approved restatements."""
    items: list[tuple[Cell, Cell]] = [("Notice", "Restatement of index levels")]
    rows: list[tuple[Cell, ...]] = []
    for number in dict.fromkeys(numbers):
        request = requests.find(ws, number)
        if (
            request is None
            or request.kind != RESTATE
            or not request.is_approved
            or not request.decision
        ):
            raise ConsoleError(
                f"Request {number} is no approved restatement. See the list of requests."
            )
        definition, before, own = indices.get(ws, request.index), {}, []
        for x in published.versions(ws, definition.id):
            if x.by.request == number:
                old = before.get((x.series, x.day))
                own.append(
                    (
                        indices.series_name(definition.id, x.series),
                        x.day,
                        old,
                        x.level,
                        basis_points(old, x.level),
                    )
                )
            before[x.series, x.day] = x.level
        days = [row[1] for row in own]
        items += [
            ("Index", f"{definition.id}, {definition.name}"),
            (
                "Identifiers",
                ", ".join(f"{kind} {code}" for kind, code in definition.identifiers.items())
                or "none",
            ),
            ("Cause", request.reason),
            ("Period", f"From {min(days)} to {max(days)}: {count(len(own), 'level')}"),
            ("Approved", f"{request.decision.at}, as request {number}"),
        ]
        rows += own
    columns = ("index", "date", "old_level", "new_level", "difference_bp")
    return {"Notice": Table(("item", "value"), items), "Levels": Table(columns, rows)}


def notice(session: Session, path: Path, numbers: Sequence[int]) -> None:
    require_workbook(path)
    sheets = notice_tables(session.ws, numbers) | {
        "About": exports.about(session, [], "A restatement notice.")
    }
    exports.save(session, path, sheets, f"Notice of restatement {', '.join(map(str, numbers))}")
