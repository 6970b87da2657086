"""What all commands share: the workspace, the user, and where output goes."""

import getpass
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import typer

from console import paths
from console.errors import ConsoleError
from console.operations import accounts, workspaces
from console.operations.session import Session
from console.reports.delimited import write_csv
from console.tables import Table
from console.store.workspace import Workspace


@dataclass
class Invocation:
    db: Path | None
    user: str | None
    _password: str | None = None

    @property
    def path(self) -> Path:
        return self.db.expanduser() if self.db else paths.default_workspace()

    def password(self) -> str:
        if self._password is None:
            self._password = _secret("INDEX_CONSOLE_PASSWORD", f"Password of {self.user}: ")
        return self._password

    @contextmanager
    def reading(self, *, create: bool = False) -> Iterator[Workspace]:
        if warning := workspaces.network_warning(self.path):
            say(warning)
        with workspaces.opening(self.path, create=create) as ws:
            yield ws

    @contextmanager
    def session(self, *, create: bool = False) -> Iterator[Session]:
        with self.reading(create=create) as ws:
            if self.user and accounts.exist(ws):
                yield accounts.sign_in(ws, self.user, self.password())
            else:
                yield Session(ws)


def invocation(context: typer.Context) -> Invocation:
    found: Invocation = context.obj
    return found


def _secret(variable: str, prompt: str) -> str:
    if variable in os.environ:
        return os.environ[variable]
    if not sys.stdin or not sys.stdin.isatty():
        raise ConsoleError(
            f"A password is needed, and there is no terminal to ask at. Set {variable}."
        )
    try:
        return getpass.getpass(prompt)
    except EOFError:
        raise ConsoleError("No password was given.") from None


def new_password() -> str:
    variable = "INDEX_CONSOLE_NEW_PASSWORD"
    password = _secret(variable, "New password: ")
    if password != _secret(variable, "New password again: "):
        raise ConsoleError("The two passwords differ. Try again.")
    return password


def say(message: str) -> None:
    print(message, file=sys.stderr)


def show(table: Table) -> None:
    write_csv(sys.stdout, [table.columns])
    write_csv(sys.stdout, table.rows)


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is not a date. Write it as 2018-03-14.") from None


def date_option(name: str, text: str) -> Any:
    return typer.Option(name, parser=iso_date, metavar="DATE", help=text)


def number_argument(text: str) -> Any:
    return typer.Argument(metavar="ID", min=0, max=2**62, help=text)
