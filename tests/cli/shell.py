"""The command line, in this process."""

import csv
import io
import shlex
from typing import NamedTuple

import pytest

from console.cli.main import main
from tests.support import PASSWORD


class Output(NamedTuple):
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    def column(self, name):
        return [row[name] for row in self.rows]

    def columns(self, *names):
        return [tuple(row[name] for name in names) for row in self.rows]

    @property
    def header(self):
        return self.out.splitlines()[0]


class Shell:
    def __init__(self, db, capsys, monkeypatch):
        self.db, self.user, self._capsys, self._monkeypatch = db, None, capsys, monkeypatch
        self.use_password(PASSWORD)
        monkeypatch.chdir(db.parent)

    def use_password(self, password):
        for name in ("INDEX_CONSOLE_PASSWORD", "INDEX_CONSOLE_NEW_PASSWORD"):
            self._monkeypatch.setenv(name, password)

    def __call__(self, line, *paths, user="", status=0):
        user = self.user if user == "" else user
        options = ["--db", str(self.db), *(["--user", user] if user else [])]
        with pytest.raises(SystemExit) as ended:
            main([*options, *shlex.split(line), *map(str, paths)])
        output = Output(*self._capsys.readouterr())
        assert (ended.value.code or 0) == status, output.err
        assert "unexpected error" not in output.err
        return output

    def add_staff(self):
        self("users add admin --role admin")
        for role in ("operator", "approver"):
            self(f"users add {role} --role {role}", user="admin")
        self.user = "operator"

    def approved(self, line):
        """Makes a request, which prints its id alone, and has it approved."""
        number = int(self(line).out)
        self(f"approve {number}", user="approver")
        return number

    def levels(self, line):
        return dict(self(f"levels {line}").columns("date", "level"))
