"""A large administrator's load, and a year's growth."""

from datetime import date
from itertools import cycle

from console.demo import PASSWORD, files
from console.demo.market import CLEAN_DAY
from console.market.calendars import WEEKDAYS, to_dates
from console.operations.access.session import Session
from console.operations.exceptions import alerts
from console.operations.in_force import indices
from console.operations.indices import definitions
from console.operations.inputs import imports
from console.operations.runs import runs
from console.operations.sign_off import approvals, submissions
from console.operations.today import today
from console.operations.today.standing import Stage
from console.store.workspace import Workspace
from tests.benchmarks.bench import console, timed
from tests.support import staffed

_VARIANTS = {
    "SOF1VGS0": "start_level = {level}\nroll_interval = {days}",
    "SOLSTAE": 'weights_of = "SOLSTAE"\ntransaction_cost = {small}\nroll.offset = -{later}',
    "WRLDINDU": "volatility_target = {target}\nroll_interval = {days}",
    "RICARDO": "tranche_cap = {target}\nroll_interval = {days}",
}


def _sign_off(ws, names):
    operator = Session(ws, "operator")
    for name in names:
        alerts.acknowledge_index(operator, name, "Synthetic data")
    numbers = submissions.submit(operator, names)
    for start in range(0, len(numbers), 50):
        approvals.approve(
            Session(ws, "approver"), dict.fromkeys(numbers[start : start + 50]), PASSWORD
        )


def many_definitions(bench, number=2000):
    """No two are alike, and each has its whole history signed off before the timed day."""
    path, texts = bench.demo("load"), []
    for n, (base, change) in zip(range(number), cycle(_VARIANTS.items()), strict=False):
        values = {"level": 1000 + n, "days": 2 + n // 4 % 3, "later": 4 + n // 4 % 3}
        change = change.format(**values, small=n / 1e7, target=0.08 + n / 4e4)
        texts.append(
            (f"V{n}", f'id = "V{n}"\nname = "V{n}"\nbased_on = "{base}"\n[parameters]\n{change}')
        )
    names = [name for name, _ in texts]
    with Workspace.open(path) as ws:
        operator = Session(ws, "operator")
        definitions.define(operator, texts)
        runs.run(operator, names)
        _sign_off(ws, names)
        waiting = timed(lambda: today.board(ws, CLEAN_DAY))
        imports.import_files(operator, [bench.folder / "demo-inbox"])
    day = console(path, "--user", "operator", "run", *names)
    detail = f"{day.seconds:.0f} s against {bench.bt_basket:.1f} s, in {day.megabytes:.0f} MB"
    bench.report(
        f"A day of {number:,} definitions, against bt's basket",
        day.seconds / bench.bt_basket,
        10,
        detail,
    )
    with Workspace.open(path) as ws:
        board = []
        ready = timed(lambda: board.extend(today.board(ws, CLEAN_DAY)))
    assert sum(standing.stage in (Stage.READY, Stage.ALERTS) for standing in board) == number
    detail = f"{ready:.1f} s when calculated, {waiting:.1f} s when waiting for inputs"
    bench.report(
        f"Today with {number:,} definitions, against bt's basket",
        max(ready, waiting) / bench.bt_basket,
        0.25,
        detail,
    )


def a_year(bench):
    """Each day's inputs are imported, and all five are run, submitted and approved."""
    folders = [bench.folder / name for name in ("history", "clean", "bad", "day")]
    for folder in folders:
        folder.mkdir()
    files.write(*folders[:3])
    tables = {path.name: path.read_text().splitlines() for path in folders[0].iterdir()}
    days = to_dates(WEEKDAYS.between(date(2025, 12, 17), date(2026, 12, 16)))

    def deliver(first, last):
        for name, (header, *lines) in tables.items():
            own = [line for line in lines if first <= line[:10] <= last]
            (folders[3] / name).write_text("\n".join([header, *own]))
        imports.import_files(operator, [folders[3]])

    with staffed(bench.folder / "year.db", PASSWORD) as ws:
        operator, size = Session(ws, "operator"), 0
        for day in days:
            deliver(str(day) if size else "", str(day))
            made = runs.run(operator, indices.BUILT_IN, day)
            _sign_off(ws, [run.index for run in made if run.last_day == day])
            if not size:
                size = ws.path.stat().st_size
                tables = {
                    name: [t[0], *(x for x in t[1:] if x[:10] > str(day))]
                    for name, t in tables.items()
                }
        growth = (ws.path.stat().st_size - size) / 1e6
    bench.report(
        "A year of daily runs and sign-offs", growth, 50, f"{len(days) - 1} days", unit=" MB"
    )
