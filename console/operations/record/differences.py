"""Where a calculation, or the inputs under it, no longer agree with what was published."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from console.calculation.checks.levels import PUBLISHED_LEVEL_DIFFERS, against_published
from console.calculation.definition import Definition
from console.calculation.model.inputs import Observation, SeriesKey
from console.calculation.model.levels import NO_LEVELS, Levels
from console.calculation.model.results import Finding
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis
from console.store import alerts, inputs, published, runs
from console.store.inputs import Change
from console.store.runs import Run
from console.store.workspace import Workspace
from console.wording import listed, shown


def of_levels(ws: Workspace, index: str, levels: Mapping[str, Levels]) -> list[Finding]:
    """As far as the levels go: one finding, for the first series that differs."""
    reached = levels[index].last_day or date.min
    first = min((own.series.days[0].item() for own in levels.values() if own), default=reached)
    # An index that was taken over again from a later state says nothing of the days before.
    opening = indices.get(ws, index).opening
    found = [
        finding
        for series, record in published.levels(ws, index).items()
        for finding in against_published(
            series,
            levels.get(series, NO_LEVELS),
            record.between(first) if opening else record,
            reached,
        )
    ]
    if len(found) > 1:
        also = f"{found[0].message} So does {listed(finding.series for finding in found[1:])}."
        return [replace(found[0], message=also)]
    return found


def of_run(ws: Workspace, run: Run) -> list[str]:
    return alerts.messages(ws, run, PUBLISHED_LEVEL_DIFFERS)


def may_have_moved(ws: Workspace, definition: Definition, day: date) -> bool:
    """Whether an input under the published levels up to a day was revised since they were run."""
    run = runs.latest(ws, definition.id)
    subjects = indices.sources(definition).values
    since = run.as_of if run else 0
    return bool(inputs.changes(ws, subjects, since, up_to=day, only_revisions=True, limit=1))


def changes_since_publication(ws: Workspace, basis: Basis, *, only_revisions: bool) -> list[Change]:
    """Of values dated up to the last published day, but for those that a pin hides."""
    index, moment = basis.definition.id, basis.moment
    run_id, last = published.last_run_id(ws, index), published.last_day(ws, index)
    if run_id is None or last is None:
        return []
    since = runs.get(ws, run_id).as_of
    read = (s for s in indices.sources(basis.definition).values if s.kind != "reference_levels")
    subjects = inputs.touched_up_to(ws, read, since, last)
    if not subjects:
        return []
    found = inputs.changes(
        ws, subjects, since, as_of=moment.as_of, up_to=last, only_revisions=only_revisions
    )
    return [
        change for change in found if (change.key, change.day, change.batch) not in moment.hidden
    ]


def revised_inputs(ws: Workspace, basis: Basis) -> list[Finding]:
    """One finding for each series."""
    net: dict[tuple[date, SeriesKey], Change] = {}  # A value may have been revised, and put back.
    every = changes_since_publication(ws, basis, only_revisions=False)
    for change in sorted(every, key=lambda c: c.batch):
        earliest = net.get((change.day, change.key), change)
        net[change.day, change.key] = change._replace(before=earliest.before)
    by_series: dict[SeriesKey, list[Change]] = {}
    for _, change in sorted(net.items()):
        if change.before is not None and change.before != change.after:
            by_series.setdefault(change.key, []).append(change)
    findings = []
    for key, (first, *later) in by_series.items():
        day, seen = first.day, (shown(first.before), shown(first.after))
        message = (
            f"{key} on {day} was {seen[0]} when levels were published, and {first.source} made it "
            f"{seen[1]}.{f' Later days revised: {len(later):,}.' if later else ''}"
        )
        numbers = (*seen, str(len(later)))
        findings.append(
            Finding(day, "revised_input", key.name, message, numbers, False, Observation(key, day))
        )
    return findings
