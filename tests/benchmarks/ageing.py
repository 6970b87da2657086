"""What daily sign-offs do to a workspace's size, to `verify` and to the day's commands."""

import shutil
import statistics
import subprocess
import sys
import time
from collections import defaultdict

from console.store import requests
from console.store.workspace import Workspace
from tests.benchmarks import histories
from tests.benchmarks.bench import console

_AGES = ("early", "late")
_OPERATOR = ("--user", "operator")
_ROUNDS = 3


def _compare(bench, name, seconds, peer, limit):
    mine, theirs = statistics.median(seconds), statistics.median(peer)
    bench.report(name, mine / theirs, limit, f"{mine:.2f} s against {theirs:.2f} s")


def _copy(bench, folder, age):
    return shutil.copyfile(folder / f"{age}.db", bench.folder / "aged.db")


def _import_beside_verify(path, inbox):
    command = [sys.executable, "-m", "console", "--db", path, "verify"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as verify:
        time.sleep(1)  # Until it has begun to read.
        seconds = console(path, *_OPERATOR, "import", inbox).seconds
        assert verify.poll() is None, "The import did not end while `verify` was running"
    assert verify.returncode == 0
    return seconds


def a_year(bench):
    folder, times = histories.year_of_all(bench), defaultdict(list)
    early, late = ((folder / f"{age}.db").stat().st_size / 1e6 for age in _AGES)
    bench.report("A year of daily runs and sign-offs", late - early, 50, unit=" MB")
    for _ in range(_ROUNDS):  # In turns, so that a busy machine slows all alike.
        for age in _AGES:
            times[age].append(console(_copy(bench, folder, age), "verify").seconds)
        path, inbox = _copy(bench, folder, "late"), folder / "late"
        times["import"].append(console(path, *_OPERATOR, "import", inbox).seconds)
        times["run"].append(console(path, *_OPERATOR, "run", "--all").seconds)
        times["beside"].append(_import_beside_verify(_copy(bench, folder, "late"), inbox))
    for name, mine, peer, limit in (
        ("`verify` after a year, against after the first sign-off", "late", "early", 3),
        ("`verify` after a year, against `run --all`", "late", "run", 10),
        ("An import beside `verify`, against one alone", "beside", "import", 2),
    ):
        _compare(bench, name, times[mine], times[peer], limit)


def _a_day(path, inbox):
    """Each command's name and time."""
    day = max(line[:10] for file in inbox.iterdir() for line in file.read_text().splitlines()[1:])
    yield "import", console(path, *_OPERATOR, "import", inbox).seconds
    yield "run", console(path, *_OPERATOR, "run", *histories.PAIR).seconds
    with Workspace.open(path) as ws:
        histories.acknowledge(ws, histories.PAIR)
    yield "submit", console(path, *_OPERATOR, "submit", *histories.PAIR).seconds
    with Workspace.open(path) as ws:
        numbers = [request.id for request in requests.pending(ws)]
    yield "review", console(path, "review", numbers[-1]).seconds
    yield "approve", console(path, "--user", "approver", "approve", *numbers).seconds
    yield "today", console(path, "today").seconds
    export = ("export", path.with_suffix(".csv"), "--from", day, "--to", day)
    yield "export", console(path, *_OPERATOR, *export).seconds


def ten_years(bench):
    folder, times = histories.decade_of_pair(bench), defaultdict(lambda: defaultdict(list))
    for _ in range(_ROUNDS):
        for age in _AGES:
            for command, seconds in _a_day(_copy(bench, folder, age), folder / age):
                times[command][age].append(seconds)
    for command, own in times.items():
        name = f"`{command}` after ten years, against in the first week"
        _compare(bench, name, own["late"], own["early"], 1.5)
