"""Record what a release wrote and offered: `python -m tests.released.record CHECKOUT`.

CHECKOUT is a checkout of commit a05efc2. This rewrites specimen/ and interface.json, which stand
for what users already have: run it to record more of that commit, never to make a test pass. It
needs the package time-machine, with which it fixes the clock. All the data is the demo's, and is
synthetic. Each recording gives the same levels, but another audit head.
"""

import contextlib
import io
import json
import os
import re
import shlex
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine

from tests.released import printed, record_interface, record_specimen


class Release:
    """The release's command line, on one workspace."""

    def __init__(self, main, db, password):
        self.main, self.db, self.password = main, Path(db), password

    def attempt(self, line, user="operator"):
        os.environ["INDEX_CONSOLE_PASSWORD"] = self.password
        os.environ["INDEX_CONSOLE_NEW_PASSWORD"] = self.password
        out, err, status = io.StringIO(), io.StringIO(), 0
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            try:
                self.main(["--db", str(self.db), "--user", user, *shlex.split(line)])
            except SystemExit as ended:
                status = ended.code or 0
        return status, out.getvalue(), err.getvalue()

    def __call__(self, line, user="operator"):
        status, out, err = self.attempt(line, user)
        if status:
            sys.exit(f"`{line}` ended with status {status}: {err}")
        return out

    def approved(self, line):
        numbers = self(line).split()
        self(f"approve {' '.join(numbers)}", "approver")
        return int(numbers[0])


def write_json(path, document):
    """With each list of plain values on one line."""
    text = json.dumps(document, indent=1, ensure_ascii=False)
    text = re.sub(r"\[\n[^\[\]{}]*\]", lambda found: json.dumps(json.loads(found[0])), text)
    path.write_text(f"{text}\n", encoding="utf-8")


def record(checkout):
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(checkout))
    from console import api
    from console.cli.main import app, main

    if not Path(api.__file__).is_relative_to(checkout):
        sys.exit(f"{checkout} is no checkout of Index Console.")
    os.environ["TZ"] = "UTC"
    time.tzset()
    with (
        TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        time_machine.travel("2026-12-19T12:00:00Z", tick=False) as clock,
    ):
        os.environ["XDG_DATA_HOME"] = os.environ["XDG_STATE_HOME"] = folder
        demo = Release(main, "demo.db", "demo-password")
        demo("demo --no-window")
        cli = Release(main, "specimen.db", printed.PASSWORD)
        facts = record_specimen.record(cli, demo, clock)
        write_json(printed.HERE / "specimen" / "printed.json", facts)
        interface = record_interface.record(cli, demo, app, api, facts["requests"])
        write_json(printed.HERE / "interface.json", interface)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    record(Path(sys.argv[1]).resolve())
