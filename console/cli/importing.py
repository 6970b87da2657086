"""Commands for inputs and definitions."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from console.cli.context import invocation, say, show
from console.importing.layouts import LAYOUTS
from console.importing.options import Options
from console.operations import definitions, indices, inputs
from console.tables import Table
from console.store import location
from console.store.workspace import Workspace
from console.wording import shown, suggestion

app = typer.Typer()

_REVISIONS_LISTED = 20

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False)]


def _kind(text: str) -> str:
    if text and text not in LAYOUTS:
        raise typer.BadParameter(f"There is no such kind as {text!r}. {suggestion(text, LAYOUTS)}")
    return text


@app.command("import")
def import_files(
    context: typer.Context,
    files: Files,
    kind: Annotated[str, typer.Option(callback=_kind, help="The kind of input.")] = "",
    sheet: Annotated[str, typer.Option(metavar="NAME", help="Read this sheet alone.")] = "",
    date_order: Annotated[
        Literal["dmy", "mdy"] | None, typer.Option(help="How to read 01/02/2024.")
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Preview, and store nothing.")] = False,
) -> None:
    """Import all of the files, or none."""
    from console.operations import imports

    given, options = invocation(context), Options(kind, sheet, date_order or "")
    if dry_run:
        with Workspace.in_memory() if location.is_absent(given.path) else given.reading() as ws:
            result = imports.preview(ws, files, options)
    else:
        with given.session(create=True) as session:
            result = imports.import_files(session, files, options)
    show(result.table())
    for note in result.notes:
        say(note)
    for c in result.revisions[:_REVISIONS_LISTED]:
        say(f"Revised: {c.key} {c.day}, from {shown(c.before)} to {shown(c.after)}")
    result.require_clean()
    if dry_run:
        say("This was a dry run. Nothing was stored.")
    elif not result.changes_anything:
        say("Nothing in these files is new. Nothing was changed.")


@app.command("inputs")
def list_inputs(
    context: typer.Context, kind: Annotated[str, typer.Argument(callback=_kind)]
) -> None:
    """Print the current values of one kind, in its canonical layout."""
    with invocation(context).reading() as ws:
        show(inputs.canonical(ws, kind))


@app.command()
def define(
    context: typer.Context,
    files: Files,
    reason: Annotated[str, typer.Option(help="Why, if the change needs approval.")] = "",
) -> None:
    """Add index definitions. Changing one that has approved levels makes a request."""
    with invocation(context).session(create=True) as session:
        results = definitions.define_files(session, files, reason)
    for result in results:
        say(result.message)
        if result.request:
            print(result.request)


@app.command("indices")
def list_indices(context: typer.Context, index: Annotated[str, typer.Argument()] = "") -> None:
    """List the indices, or the settings of one."""
    with invocation(context).reading() as ws:
        if index:
            show(Table(("setting", "value"), list(indices.get(ws, index).settings().items())))
        else:
            found = [indices.get(ws, name) for name in indices.ids(ws)]
            rows = [(d.id, d.name, d.family, d.parameters.start_date, d.live_date) for d in found]
            show(Table(("index", "name", "family", "start_date", "live_date"), rows))
