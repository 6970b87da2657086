"""Commands for exports and the audit trail."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from console.cli.context import date_option, invocation, say, show
from console.errors import ConsoleError
from console.operations import exports, trail
from console.wording import count

app = typer.Typer()


@app.command()
def export(
    context: typer.Context,
    file: Path,
    names: Annotated[list[str] | None, typer.Argument(metavar="[INDEX...]")] = None,
    first: Annotated[date | None, date_option("--from", "The first day.")] = None,
    last: Annotated[date | None, date_option("--to", "The last day.")] = None,
) -> None:
    """Write approved levels to an .xlsx or .csv file."""
    with invocation(context).session() as session:
        number = exports.export_levels(session, file, names or (), first, last)
    say(f"Wrote {count(number, 'approved level')} to {file}.")


@app.command()
def audit(context: typer.Context) -> None:
    """Print the audit trail."""
    with invocation(context).reading() as ws:
        show(trail.table(ws))


@app.command()
def verify(context: typer.Context) -> None:
    """Check the audit trail's chain of hashes."""
    with invocation(context).reading() as ws:
        if problems := trail.verify(ws):
            raise ConsoleError("\n".join(problems))
    say("The audit trail's chain holds.")
