"""Commands for runs, levels and alerts."""

from datetime import date
from typing import Annotated

import typer

from console.calculation.results import Step
from console.cli.context import date_option, invocation, iso_date, number_argument, say, show
from console.operations import alerts, indices, levels, runs
from console.tables import Table
from console.store import alerts as stored_alerts
from console.wording import count

app = typer.Typer()

BLOCKED = 3

RunOption = Annotated[
    int | None, typer.Option("--run", metavar="ID", min=0, max=2**62, help="A run's number.")
]


@app.command()
def run(
    context: typer.Context,
    names: Annotated[list[str] | None, typer.Argument(metavar="INDEX...")] = None,
    everything: Annotated[bool, typer.Option("--all", help="Every index.")] = False,
    to: Annotated[
        date | None, date_option("--to", "By default, the last day with a price.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Makes a scenario, never submitted."),
    ] = None,
) -> None:
    """Calculate indices. The exit status is 3 if one stops at a blocking alert."""
    if bool(names) == everything:
        raise typer.BadParameter("Name the indices, or give --all.")
    with invocation(context).session() as session:
        done = runs.run(session, names or indices.ids(session.ws), to, settings or ())
        for result in done:
            found = alerts.still_open(stored_alerts.of_run(session.ws, result))
            for alert in (alert for alert in found if alert.blocking):
                say(f"{result.index} is blocked on {alert.day} ({alert.rule}): {alert.message}")
            if warnings := sum(not alert.blocking for alert in found):
                scenario = f" --run {result.id}" if result.scenario else ""
                say(f"{count(warnings, 'open warning')}: see `alerts {result.index}{scenario}`.")
    rows = [(r.id, r.index, r.last_day, r.last_level, r.status) for r in done]
    show(Table(("run", "index", "last_date", "level", "status"), rows))
    if any(result.blocked_on for result in done):
        raise typer.Exit(BLOCKED)


@app.command("runs")
def list_runs(context: typer.Context) -> None:
    """List the runs, newest first."""
    with invocation(context).reading() as ws:
        show(runs.table(runs.newest_first(ws)))


@app.command("levels")
def list_levels(
    context: typer.Context,
    index: str,
    run: RunOption = None,
    published: Annotated[bool, typer.Option("--published", help="The approved levels.")] = False,
    node: Annotated[str, typer.Option(metavar="NAME", help="A sub-index or a quantity.")] = "",
) -> None:
    """Print levels; by default those of the latest run that is not a scenario."""
    if published and run is not None:
        raise typer.BadParameter("Give --run or --published, not both.")
    with invocation(context).reading() as ws:
        show(
            levels.as_published(ws, index, node)
            if published
            else levels.of_run(ws, index, run, node)
        )


@app.command()
def explain(
    context: typer.Context,
    index: str,
    day: Annotated[date, typer.Argument(parser=iso_date, metavar="DATE")],
    run: RunOption = None,
) -> None:
    """Print a day's formula with its numbers, and the source of each input."""
    with invocation(context).reading() as ws:
        _print_step(levels.explain(ws, runs.choose(ws, index, run), day), "")


def _print_step(step: Step, indent: str) -> None:
    section = f"  [section {step.section}]" if step.section else ""
    print(f"{indent}{step.label}{f' = {step.value}' if step.value else ''}{section}")
    for detail in filter(None, (step.formula, step.source and f"from {step.source}")):
        print(f"{indent}  | {detail}")
    for inner in step.steps:
        _print_step(inner, f"{indent}    ")


@app.command("alerts")
def list_alerts(
    context: typer.Context,
    index: Annotated[str | None, typer.Argument()] = None,
    run: RunOption = None,
) -> None:
    """Print the open alerts of the latest runs, or of one run of an index."""
    if run is not None and index is None:
        raise typer.BadParameter("Name the index that the run belongs to.")
    with invocation(context).reading() as ws:
        if index and run is not None:
            found = stored_alerts.of_run(ws, runs.choose(ws, index, run))
        else:
            found = alerts.current(ws, index)
        show(alerts.table(alerts.still_open(found)))


@app.command()
def ack(
    context: typer.Context,
    reason: Annotated[str, typer.Option(help="Why the numbers stand.")],
    ids: Annotated[list[int] | None, number_argument("The alerts.")] = None,
    index: Annotated[str, typer.Option(help="All of this index's open warnings.")] = "",
) -> None:
    """Acknowledge warnings. A blocking alert can only be cured."""
    if bool(ids) == bool(index):
        raise typer.BadParameter("Give the alerts' ids, or --index.")
    with invocation(context).session() as session:
        if ids:
            number = alerts.acknowledge(session, ids, reason)
        else:
            number = alerts.acknowledge_index(session, index, reason)
    say(f"Acknowledged {count(number, 'warning')}.")
