"""Commands for requests and their approval."""

from datetime import date
from typing import Annotated

import typer

from console.cli.context import date_option, invocation, number_argument, say, show
from console.operations import approvals, sign_off

app = typer.Typer()

RequestId = Annotated[int, number_argument("The request.")]


@app.command()
def submit(
    context: typer.Context,
    index: str,
    to: Annotated[date | None, date_option("--to", "The last day to submit.")] = None,
) -> None:
    """Request approval of the latest run's unapproved levels, and print the request's id."""
    with invocation(context).session() as session:
        print(*sign_off.submit(session, [index], to))


@app.command()
def pending(context: typer.Context) -> None:
    """List the requests that wait for a second person."""
    with invocation(context).reading() as ws:
        show(approvals.pending(ws))


@app.command()
def review(context: typer.Context, request: RequestId) -> None:
    """Print all that approving a request would sign."""
    with invocation(context).reading() as ws:
        shown = approvals.review(ws, request)
    made = shown.request
    print(f"Request {made.id}, by {made.user} at {made.at}: {made.summary}")
    if made.reason:
        print(f"Reason: {made.reason}")
    if decision := made.decision:
        print(f"Closed: {decision.outcome} at {decision.at}, by {decision.user}. {decision.reason}")
    if shown.outdated:
        print(f"It cannot be approved. {shown.outdated}")
    for line in shown.contents.unusual:
        print(f"Note: {line}")
    for name, table in shown.contents.tables.items():
        print(f"\n{name}")
        show(table)
    print(f"\nDigest: {shown.digest}")


@app.command()
def approve(
    context: typer.Context,
    request: RequestId,
    digest: Annotated[
        str | None, typer.Option(help="Refuse unless the review still has this digest.")
    ] = None,
) -> None:
    """Approve somebody else's request."""
    given = invocation(context)
    with given.session() as session:
        password = given.password() if session.user else ""
        (approved,) = approvals.approve(session, {request: digest}, password)
    for line in approved.contents.unusual:
        say(f"Note: {line}")
    say(f"Approved request {request}: {approved.request.summary}.")


@app.command()
def reject(
    context: typer.Context, request: RequestId, reason: Annotated[str, typer.Option(help="Why.")]
) -> None:
    """Reject a request, or withdraw your own."""
    with invocation(context).session() as session:
        say(f"Request {request} is {approvals.reject(session, request, reason)}.")
