"""Commands for setting a new workspace up."""

from typing import Annotated

import typer

from console.cli.catalogue import commands
from console.cli.context import Reason, invocation, say, show
from console.operations.indices import choice
from console.operations.today import parallel_run, setting_up, today

app = commands()

Indices = Annotated[list[str], typer.Argument(metavar="INDEX")]


@app.command()
def setup(
    context: typer.Context,
    skip: Annotated[bool, typer.Option("--skip-parallel-run", help="Go on without it.")] = False,
    dismiss: Annotated[bool, typer.Option("--dismiss", help="Show the steps no more.")] = False,
) -> None:
    """Print the steps from a new workspace to its first sign-off."""
    if skip or dismiss:
        with invocation(context).session() as session:
            (setting_up.dismiss if dismiss else parallel_run.skip)(session)
    with invocation(context).reading() as ws:
        steps = setting_up.steps(ws, today.board(ws, today.working_day(ws)))
    if not steps:
        say("There is nothing left to set up.")
    show(setting_up.table(steps))


@app.command()
def choose(context: typer.Context, names: Indices) -> None:
    """Choose the indices that this desk runs, and put the others aside."""
    with invocation(context).session(create=True) as session:
        message = choice.choose(session, names)
    say(message)


@app.command("put-aside")
def put_aside(context: typer.Context, names: Indices) -> None:
    """Leave indices out of `today` and `run --all`."""
    with invocation(context).session() as session:
        say(choice.put_aside(session, names))


@app.command("take-up")
def take_up(context: typer.Context, names: Indices) -> None:
    """Run indices again that were put aside."""
    with invocation(context).session() as session:
        say(choice.take_up(session, names))


@app.command("parallel-run")
def run_in_parallel(
    context: typer.Context,
    index: str,
    rebase: Annotated[bool, typer.Option("--rebase", help="Agree on the first day.")] = False,
    use: Annotated[bool, typer.Option("--use", help="Take the closest readings.")] = False,
    reason: Reason = "",
) -> None:
    """Search an index's readings for those closest to its reference levels, and record it."""
    with invocation(context).session() as session:
        session.require("operator")
        found = parallel_run.search(session.ws, index, rebase=rebase)
        outcome = parallel_run.conclude(session, found, use=use, reason=reason)
    say(found.summary())
    if found.best.others:
        say(outcome if use else "Give --use to take these readings.")
    show(found.table())
