"""Whether a run still stands on what is in force."""

from datetime import date

from console.operations.in_force import indices, terms
from console.store import batches, definitions, inputs, pins, reference
from console.store.runs import Run
from console.store.workspace import Workspace
from console.wording import listed, shown


def terms_changed(ws: Workspace, run: Run) -> str:
    """What has changed since the run, apart from inputs; empty if nothing has."""
    version = definitions.latest(ws, run.index)
    if version is None or version.id != run.definition_id:
        return f"The definition of {run.index} has changed since run {run.id}."
    used = reference.load(ws, run.reference_id)
    if names := terms.in_force(ws, version.definition).differences(used):
        return (
            f"Run {run.id} used other calendars or market facts than are in force for "
            f"{run.index}: {listed(names)}."
        )
    return ""


def outdated(ws: Workspace, run: Run, up_to: date) -> str:
    """What has changed under the run's levels up to a day; empty if nothing has."""
    if changed := terms_changed(ws, run):
        return changed
    if pins.latest_id(ws, run.index) != run.pins_id:
        return f"It was decided not to restate {run.index} since run {run.id}."
    if batches.latest(ws) == run.as_of:
        return ""
    sources, touched = indices.sources(indices.get(ws, run.index)), inputs.touched(ws, run.as_of)
    early = inputs.touched_up_to(ws, sources.values, run.as_of, up_to)
    changes = inputs.changes(ws, early, run.as_of, up_to=up_to, limit=1) if early else []
    # A holiday still to come can move a roll that is already past.
    if not changes and (overrides := touched.keys() & sources.overrides):
        changes = inputs.changes(ws, overrides, run.as_of, limit=1)
    for change in changes:
        return (
            f"Inputs have changed since run {run.id}: {change.source} made "
            f"{change.title} {shown(change.after)}."
        )
    return ""
