"""Commands for alerts, and for the cases that they make up."""

from pathlib import Path
from typing import Annotated

import typer

from console.cli.catalogue import commands
from console.cli.context import Reason, RunOption, invocation, number_argument, say, show, show_all
from console.operations.audit import trail
from console.operations.cases import cases, details
from console.operations.exceptions import alerts
from console.operations.runs import runs
from console.wording import count, listed

app = commands()

CaseNumber = Annotated[int, number_argument("The case.")]
_COMMANDS = {  # Of each cure.
    alerts.ACKNOWLEDGE: "ack",
    alerts.MOVE_ROLL: "move-roll",
    alerts.NO_EFFECT: "disruption no-effect",
}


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
            found = alerts.of_run(ws, runs.choose(ws, index, run))
        else:
            found = alerts.current(ws, index)
        show(alerts.table(alerts.still_open(found)))


@app.command("alert")
def show_alert(
    context: typer.Context, number: Annotated[int, number_argument("The alert.")]
) -> None:
    """Print one alert, with the indices that it touches and the cures that fit."""
    with invocation(context).reading() as ws:
        alert = alerts.get(ws, number)
        touches, cures = alerts.advice(ws, alert)
    print(f"{alert.index} on {alert.day}, {alert.severity} ({alert.rule}): {alert.message}")
    print(f"It touches: {listed(touches, 20)}")
    print(f"Commands that fit: {', '.join(_COMMANDS.get(cure, cure) for cure in cures)}")
    if answer := alert.acknowledgement:
        print(f"Acknowledged by {answer.user} at {answer.at}: {answer.reason}")


@app.command()
def ack(
    context: typer.Context,
    reason: Reason,
    ids: Annotated[list[int] | None, number_argument("The alerts.")] = None,
    index: Annotated[str, typer.Option(help="All of this index's open warnings.")] = "",
    case: Annotated[
        list[int] | None,
        typer.Option(metavar="ID", min=0, max=2**62, help="All of a case's warnings."),
    ] = None,
) -> None:
    """Acknowledge warnings. A blocking alert can only be cured."""
    if sum(map(bool, (ids, index, case))) != 1:
        raise typer.BadParameter("Give the alerts' ids, or --index, or --case.")
    with invocation(context).session() as session:
        if ids:
            number = alerts.acknowledge(session, ids, reason)
        elif case:
            number = cases.acknowledge(session, case, reason)
        else:
            number = alerts.acknowledge_index(session, index, reason)
    say(f"Acknowledged {count(number, 'warning')}.")


@app.command("cases")
def list_cases(
    context: typer.Context, index: Annotated[str | None, typer.Argument()] = None
) -> None:
    """Print the open alerts as one row for each cause, the largest effect first."""
    with invocation(context).reading() as ws:
        show(cases.table(cases.ranked(ws, index)))


@app.command("case")
def show_case(
    context: typer.Context,
    number: CaseNumber,
    evidence: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Save its files.")] = None,
) -> None:
    """Print one case: its inputs and their files, its effect, its notes and its cures."""
    with invocation(context).session() as session:
        found = details.of(session.ws, cases.get(session.ws, number))
        for path in trail.save_case_evidence(session, number, evidence) if evidence else ():
            say(f"Wrote {path}.")
    case = found.case
    print(f"Case {case.id}, {case.cause} on {case.day}, {case.severity}: {case.lead.message}")
    print(f"Commands that fit: {', '.join(_COMMANDS.get(cure, cure) for cure in found.cures)}")
    show_all(found.tables)


@app.command()
def note(
    context: typer.Context,
    number: CaseNumber,
    text: str,
    evidence: Annotated[list[Path] | None, typer.Option(metavar="FILE")] = None,
) -> None:
    """Add a note to a case, with any files of evidence."""
    with invocation(context).session() as session:
        cases.add_note(session, number, text, evidence or ())
    say("The note is stored.")
