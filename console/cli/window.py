"""Commands that open the window."""

from typing import Annotated

import typer

from console import paths
from console.cli.catalogue import commands
from console.cli.context import Invocation, invocation, say
from console.demo import ACCOUNTS, PASSWORD
from console.errors import ConsoleError
from console.gui.display import probe, what_is_missing

app = commands()
app.command("probe-display", hidden=True)(probe)


def open_window(given: Invocation) -> None:
    if missing := what_is_missing():
        raise ConsoleError(f"{missing} The commands work without a window: see --help.")
    from console.gui.application import launch

    launch(given.path, given.user)


@app.command()
def demo(
    context: typer.Context,
    no_window: Annotated[
        bool, typer.Option("--no-window", help="Do the demo's day here, and export it.")
    ] = False,
    bad_day: Annotated[
        bool, typer.Option("--bad-day", help="Go on to the next day, whose files have faults.")
    ] = False,
) -> None:
    """Build a demonstration workspace of synthetic data, and open it."""
    from console.demo import workspace as demo

    given = invocation(context)
    path = (given.path if given.db else paths.data_folder() / "demo" / "demo.db").absolute()
    say(f"Building the demo, on synthetic data, at {path}")
    demo.build(path)
    say(f"Its accounts are {', '.join(ACCOUNTS)}, with the password {PASSWORD}")
    missing = "" if no_window else what_is_missing()
    if no_window or missing:
        say(f"{missing} Doing the demo's day without a window.".strip())
        workbook = demo.do_the_day(path)
        say("Imported, calculated, submitted and approved. The Excel file is:")
        print(workbook)
    elif bad_day:
        demo.do_the_day(path)
    if bad_day:
        demo.deliver_bad_day(path)
    if not (no_window or missing):
        from console.gui.application import launch

        launch(path, given.user)
