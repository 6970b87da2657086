"""Commands that look into levels."""

from datetime import date
from typing import Annotated

import typer

from console.cli.catalogue import commands
from console.cli.context import (
    AsOf,
    Day,
    Node,
    OptionalDay,
    RunOption,
    invocation,
    say,
    show,
    show_all,
)
from console.errors import ConsoleError
from console.operations.record import history
from console.operations.runs import comparison, explaining, levels, readings, reconciliation, runs
from console.tables import Table

app = commands()

Published = Annotated[bool, typer.Option("--published", help="As approved.")]


def _one_of(published: bool, run: int | None) -> None:
    if published and run is not None:
        raise typer.BadParameter("Give --run or --published, not both.")


@app.command("levels")
def list_levels(
    context: typer.Context,
    index: str,
    run: RunOption = None,
    published: Published = False,
    node: Node = "",
    as_of: AsOf = None,
) -> None:
    """Print levels; by default those of the latest run that is not a scenario."""
    _one_of(published or bool(as_of), run)
    with invocation(context).reading() as ws:
        if published or as_of:
            show(history.as_published(ws, index, node, as_of or date.max))
        else:
            show(levels.of_run(ws, index, run, node))


@app.command()
def nodes(
    context: typer.Context,
    index: str,
    run: RunOption = None,
    values: Annotated[bool, typer.Option("--values", help="A column for each node.")] = False,
) -> None:
    """List an index's sub-indices and intermediate quantities."""
    with invocation(context).reading() as ws:
        chosen = runs.choose(ws, index, run)
        names = Table(("node",), [(name,) for name in levels.node_names(ws, chosen)])
        show(levels.all_nodes(ws, chosen) if values else names)


@app.command("history")
def show_history(context: typer.Context, index: str, day: OptionalDay = None) -> None:
    """Print every published version and decision of a day, or of all the days that have several."""
    with invocation(context).reading() as ws:
        show(history.versions(ws, index, day))


@app.command()
def explain(
    context: typer.Context,
    index: str,
    day: Day,
    run: RunOption = None,
    published: Published = False,
    node: Node = "",
) -> None:
    """Print a day's formula with its numbers, and the source of each input."""
    _one_of(published, run)
    with invocation(context).reading() as ws:
        chosen = history.published_run(ws, index, day) if published else runs.choose(ws, index, run)
        explained = explaining.explain(ws, chosen, day, node)
    for line in explained.lines:
        step, indent = line.step, "  " * line.depth
        section = f"  [section {step.section}]" if step.section else ""
        print(f"{indent}{step.title}{step.shown and f' = {step.shown}'}{section}")
        for detail in filter(None, (step.working(), line.origin and f"from {line.origin}")):
            print(f"{indent}  | {detail}")
    for note in explained.notes:
        print(note)
    show_all({"Move": explained.tables["Move"]})


def _table_of_day(
    name: str, context: typer.Context, index: str, day: date, run: int | None, node: str
) -> None:
    with invocation(context).reading() as ws:
        tables = explaining.explain(ws, runs.choose(ws, index, run), day, node).tables
    if name not in tables:
        raise ConsoleError(f"{index} has no list of {name.lower()} on {day}. See `explain`.")
    show(tables[name])


@app.command()
def trades(
    context: typer.Context, index: str, day: Day, run: RunOption = None, node: Node = ""
) -> None:
    """Print a futures strategy's trades of a day, or a basket's into a dated version."""
    _table_of_day("Trades", context, index, day, run, node)


@app.command()
def positions(
    context: typer.Context, index: str, day: Day, run: RunOption = None, node: Node = ""
) -> None:
    """Print a futures strategy's look-through positions after a day's close."""
    _table_of_day("Positions", context, index, day, run, node)


@app.command()
def compare(
    context: typer.Context,
    left: Annotated[str, typer.Argument(metavar="RUN")],
    right: Annotated[str, typer.Argument(metavar="RUN", help="Either may be the word published.")],
    node: Node = "",
) -> None:
    """Print the days on which two runs differ, and say why they do."""
    with invocation(context).reading() as ws:
        found = comparison.compare(ws, left, right, node)
    show(found.table())
    for note in found.notes:
        say(note)
    for cause, effect in found.causes.rows:
        say(f"{cause}: {'no effect can be measured' if effect is None else f'{effect:+} bp'}")


@app.command()
def reconcile(
    context: typer.Context,
    index: str,
    against: Annotated[str, typer.Option(metavar="NAME", help="Of the reference levels.")] = "",
    tries: Annotated[list[str] | None, typer.Option("--try", metavar="KEY=V1,V2,...")] = None,
    rebase: Annotated[bool, typer.Option("--rebase", help="Make the first day agree.")] = False,
) -> None:
    """Measure an index against reference levels, for each combination tried, best first."""
    with invocation(context).reading() as ws:
        show(reconciliation.reconcile(ws, index, against, tries or (), rebase=rebase))


@app.command("readings")
def list_readings(context: typer.Context, index: str) -> None:
    """Print how far each other reading of the rulebook would move an index, largest first."""
    with invocation(context).reading() as ws:
        show(readings.table(readings.measure(ws, index)))
