"""A week's work in a small workspace, and what the release printed of it."""

import lzma
import re
import shutil
from pathlib import Path

from tests.released.printed import HERE, INDICES, NEXT_DAY, rows, step_numbers

SPECIMEN = HERE / "specimen"
KINDS = ("settlements", "closes", "corporate_actions", "fx", "rates", "weights", "vwaps")
BASKET = ["ES", "NQ", "TY", "TU", "EC", "JY", "NIY", "VG", "RX"]
STRATEGY = ["CL", "GC", "HG", "ES", "NQ", "SXO", "G", "RX", "TY", "BP", "EC", "JY"]
LATE_STARTS = {
    "SOF1VGS0": "live_date = 2026-12-01\n[parameters]\nstart_date = 2026-11-16",
    "SOLSTAE": "[parameters]\nstart_date = 2026-11-16",
    "VPREX5": f"[parameters]\nmarkets = {STRATEGY}\nstart_date = 2026-03-02\n"
    "top_start_date = 2026-11-02\nbase_date = 2026-11-16",
    "WRLDINDU": "[parameters]\nstart_date = 2026-11-16",
    "RICARDO": "[parameters]\nstart_date = 2026-11-16",
}
FROM_THE_14TH = {
    "SOLSTAE": "etfs = ['EEM', 'GLD', 'XLE']",
    "VPREX5": "equity_share = 0.2",
}
NEVER_DELIVERED = ("2026-12-09,EURUSD,", "2026-12-10,GLD,")
EXPLAINED = {
    "SOF1VGS0": ("2026-12-09", "2026-12-15"),
    "SOLSTAE": ("2026-12-03", "2026-12-09", "2026-12-10", "2026-12-11", "2026-12-14"),
    "VPREX5": ("2026-12-09", "2026-12-14", "2026-12-15"),
    "WRLDINDU": ("2026-12-09",),
    "RICARDO": ("2026-12-16",),
}


def is_kept(kind, line):
    day, name, third, *_ = line.split(",")
    if line.startswith(NEVER_DELIVERED) or (third == "XME" and day >= "2026-12-14"):
        return False
    if kind in ("fx", "rates") or (kind == "settlements" and name[:-5] in STRATEGY):
        return day >= "2025-02"
    return day >= "2026-11-09" and (kind != "settlements" or name[:-5] in BASKET)


class Deliveries:
    """The demo's inputs, cut down and handed out by the day."""

    def __init__(self, demo):
        self.headers, self.lines = {}, {}
        for kind in KINDS:
            self.headers[kind], *lines = demo(f"inputs {kind}").splitlines()
            self.lines[kind] = [line for line in lines if is_kept(kind, line)]

    def write(self, folder, first, last):
        Path(folder).mkdir()
        for kind in KINDS:
            if lines := [line for line in self.lines[kind] if first <= line[:10] <= last]:
                file(Path(folder, f"synthetic_{kind}_{last}.csv"), self.headers[kind], *lines)
        return folder

    def value(self, kind, start):
        return float(next(x for x in self.lines[kind] if x.startswith(start)).split(",")[-1])


def file(path, *lines):
    Path(path).write_text("\n".join([*lines, ""]), encoding="utf-8")
    return path


def definition(index, *lines):
    return file(f"{index}.toml", f"id = '{index}'", f"based_on = '{index}'", *lines)


def calculate(cli):
    cli("run --all")
    for index in sorted({alert["index"] for alert in rows(cli("alerts"))}):
        cli(f"ack --index {index} --reason 'Synthetic data'")


def sign_off(cli, indices=INDICES):
    calculate(cli)
    return cli.approved(f"submit {' '.join(indices)}")


def work_the_week(cli, inputs, clock):
    """Returns the numbers of the requests, by what they are."""
    made = {}

    def deliver(day, first=None):
        clock.move_to(f"{day}T22:00:00Z")
        cli(f"import {inputs.write(day, first or day, day)}")

    clock.move_to("2026-12-08T09:00:00Z")
    for role in ("admin", "operator", "approver"):
        cli(f"users add {role} --role {role}", "admin")
    for index, text in LATE_STARTS.items():
        cli(f"define {definition(index, text)}")
    deliver("2026-12-08", first="2025")
    # This brings SOLSTAE's roll out of ESZ2026 forward by six days.
    notice = ("contract,last_trade,first_notice", "ESZ2026,2026-12-18,2026-12-10")
    cli(f"import {file('synthetic_contract_dates.csv', *notice)}")
    made["sign-off"] = sign_off(cli)

    deliver("2026-12-09")  # Without EURUSD, which is carried.
    sign_off(cli)

    deliver("2026-12-10")  # Without GLD.
    evidence = file("synthetic_notice.txt", "Synthetic notice: GLD did not trade.")
    event = f"--kind trading_disruption --description 'No close' --evidence {evidence}"
    cli(f"disruption add GLD 2026-12-10 {event}")
    close = inputs.value("closes", "2026-12-09,GLD,")
    made["estimate"] = cli.approved(f"estimate SOLSTAE 2026-12-10 GLD {close} --reason 'No close'")
    sign_off(cli)

    deliver("2026-12-11")
    close = inputs.value("closes", "2026-12-11,EEM,") + 0.5
    made["override"] = cli.approved(f"override 2026-12-11 EEM {close:.2f} --reason 'Wrong close'")
    sign_off(cli)
    for index, text in FROM_THE_14TH.items():
        version = definition(index, "effective_date = 2026-12-14", "[parameters]", text)
        made[f"version of {index}"] = cli.approved(f"define {version} --reason 'New rules'")

    deliver("2026-12-14")
    sign_off(cli)

    clock.move_to("2026-12-15T10:00:00Z")
    corrected = f"2026-12-11,VGZ2026,{inputs.value('settlements', '2026-12-11,VGZ2026,') + 25}"
    cli(f"import {file('synthetic_correction.csv', 'date,contract,settlement', corrected)}")
    calculate(cli)
    made["restatement"] = cli.approved("restate SOF1VGS0 --reason 'Corrected settlement'")
    made["decline"] = cli.approved("restate SOLSTAE --decline --reason 'Too small to restate'")
    deliver("2026-12-15")
    sign_off(cli)

    deliver("2026-12-16")
    own = [f"{x['date']},SOF1VGS0,{x['level']}" for x in rows(cli("levels SOF1VGS0"))[:5]]
    cli(f"import {file('synthetic_reference_levels.csv', 'date,index,level', *own)}")
    sign_off(cli, INDICES[1:])
    made["waiting"] = int(cli("submit SOF1VGS0"))
    return made


def published(cli, period=""):
    cli(f"export levels.csv {period}")
    exported = rows(Path("levels.csv").read_text(encoding="utf-8"))
    return [
        ",".join(row[name] for name in ("date", "index", "level", "status")) for row in exported
    ]


def restore(cli):
    cli.db.write_bytes(lzma.decompress((SPECIMEN / "workspace.db.xz").read_bytes()))


def record(cli, demo, clock):
    inputs = Deliveries(demo)
    requests = work_the_week(cli, inputs, clock)
    shutil.rmtree(SPECIMEN, ignore_errors=True)
    SPECIMEN.mkdir()
    (SPECIMEN / "workspace.db.xz").write_bytes(lzma.compress(cli.db.read_bytes(), preset=9))

    clock.move_to(f"{NEXT_DAY}T22:00:00Z")
    facts = {
        "audit_head": re.search("[0-9a-f]{64}", cli.attempt("verify")[2])[0],
        "requests": requests,
        "request_states": {row["id"]: row["state"] for row in rows(cli("requests"))},
        "restated": [[x["date"], x["level"]] for x in rows(cli("history SOF1VGS0"))],
        "explanations": {
            f"{index} {day}": step_numbers(cli(f"explain {index} {day} --published"))
            for index, days in EXPLAINED.items()
            for day in days
        },
    }
    header = "date,index,level,status"
    file(SPECIMEN / "published.csv", header, *published(cli))
    cli(f"approve {requests['waiting']}", "approver")
    cli(f"import '{inputs.write(SPECIMEN / 'next_day', NEXT_DAY, NEXT_DAY)}'")
    sign_off(cli)
    file(SPECIMEN / "published_next.csv", header, *published(cli, "--from 2026-12-16"))
    return facts
