"""Commands for disruption events."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from console.cli.catalogue import commands
from console.cli.context import Day, Reason, date_option, invocation, number_argument, say, show
from console.operations.audit import trail
from console.operations.exceptions import disruptions

app = commands("disruption", "Record disruption events, and end them.")

Number = Annotated[int, number_argument("The disruption.")]


@app.command()
def add(
    context: typer.Context,
    component: str,
    day: Day,
    kind: Annotated[str, typer.Option(help=f"One of {', '.join(disruptions.KINDS)}.")],
    description: Annotated[str, typer.Option(metavar="TEXT")],
    to: Annotated[date | None, date_option("--to", "The last day, if there are several.")] = None,
    evidence: Annotated[list[Path] | None, typer.Option(metavar="FILE")] = None,
) -> None:
    """Record an event, and print its id."""
    with invocation(context).session() as session:
        print(
            disruptions.record(
                session, kind, component, day, to or day, description, evidence or ()
            )
        )


@app.command("list")
def list_events(context: typer.Context) -> None:
    """List the events, and how each ended."""
    with invocation(context).reading() as ws:
        show(disruptions.table(ws))


@app.command()
def attach(context: typer.Context, number: Number, files: list[Path]) -> None:
    """Add evidence to an event."""
    with invocation(context).session() as session:
        disruptions.attach(session, number, files)
    say("The evidence is stored.")


@app.command()
def evidence(context: typer.Context, number: Number, folder: Path) -> None:
    """Save an event's evidence files in a folder."""
    with invocation(context).session() as session:
        print(
            *trail.save_evidence(session, disruptions.get(session.ws, number).id, folder), sep="\n"
        )


@app.command("no-effect")
def no_effect(context: typer.Context, number: Number, reason: Reason) -> None:
    """Request the decision that an event has no effect."""
    with invocation(context).session() as session:
        print(disruptions.request_no_effect(session, number, reason))
