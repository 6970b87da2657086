"""The commands, columns, definition keys and Python API that the release offered."""

import inspect
import shutil
from datetime import date
from pathlib import Path
from typing import Literal, get_args, get_origin

from tests.released import printed
from tests.released.record_specimen import KINDS, SPECIMEN, restore

DAY = "2026-12-15"
LAYOUTS = (*KINDS, "contract_dates", "holidays", "reference_levels")
TABLES = (
    *("imports", "mappings", "coverage settlements", "coverage closes"),
    *("import next_day", "import next_day --dry-run", "inbox next_day"),
    *(f"inputs {kind}" for kind in LAYOUTS),
    *("indices", "indices SOLSTAE", "indices SOLSTAE --versions"),
    *(f"state {index}" for index in ("SOF1VGS0", "SOLSTAE", "WRLDINDU")),
    *(f"today {printed.NEXT_DAY}{variant}" for variant in ("", " --missing", " --coming")),
    *("run SOF1VGS0", "run SOF1VGS0 --set roll_interval=3", "runs", "alerts", "alerts SOLSTAE"),
    "intraday SOF1VGS0 2026-12-17 snapshot.csv",
    *(f"levels SOF1VGS0{variant}" for variant in ("", " --published", f" --as-of {DAY}")),
    *("levels VPREX5 --node GMATSMOM", "levels VPREX5 --node GMATSMOM --published"),
    *("levels WRLDINDU --node EXPOSURE", "nodes SOLSTAE"),
    *(f"nodes {index} --values" for index in printed.INDICES),
    *("history SOF1VGS0", f"history SOF1VGS0 {DAY}"),
    *(f"trades VPREX5 {DAY}", f"positions VPREX5 {DAY}", "compare 1 published"),
    *("reconcile SOF1VGS0", "reconcile SOF1VGS0 --try roll_interval=2,3"),
    *("requests", "pending", "corrections", "corrections --levels"),
    *("estimate SOF1VGS0 2026-12-17 VGH2027", "disruption list", "audit", "users list"),
)
TITLED_TABLES = (
    *(f"explain {index} {DAY}" for index in printed.INDICES),
    *(f"trace SOLSTAE {DAY}", "review {waiting}", "notice {restatement}"),
    f"override {DAY} VGZ2026 5000 --dry-run",
)
FILES = (
    *(f"export out.{suffix} --from 2026-12-11 --to 2026-12-11" for suffix in ("xlsx", "csv")),
    *("pack out.xlsx 2026-12-10 SOLSTAE", f"template out.xlsx {printed.NEXT_DAY}"),
)
NOTICE = "notice {restatement} --file out.xlsx"
PRINT_AN_ID = (
    "estimate SOF1VGS0 2026-12-17 VGH2027 5000 --reason Why",
    f"override {DAY} VGZ2026 5000 --reason Why",
    "suspend SOF1VGS0 2026-12-17 --reason Why",
    "holiday XEUR 2026-12-17 --reason Why",
    "move-roll SOF1VGS0 VGH2027 2027-03-15 --reason Why",
    "withdraw 1 --reason Why",
    "terminate SOF1VGS0 2026-12-17 --reason Why",
    "disruption add VG 2026-12-17 --kind early_closure --description Why",
    "disruption no-effect 1 --reason Why",
)
STATUSES = (
    *("--version", "--help", "-h", "levels NO_SUCH_INDEX", "approve {waiting}"),
    *(f"verify --head {'0' * 64}", "no-such-command", "run", "today not-a-date"),
    f"run SOF1VGS0 --to {printed.NEXT_DAY}",
)
EXAMPLES = {date: DAY, int: "1", Path: "file.csv", str: "text"}
CHECKED_TEXT = {"kind": "closes", "timezone": "Europe/London"}


def describe(parameter):
    annotation = parameter.type_descriptor.annotation
    while get_args(annotation) and get_origin(annotation) is not Literal:
        annotation = get_args(annotation)[0]
    found = {"required": bool(parameter.required)}
    if annotation is bool:
        return found | {"flag": True}
    if choices := list(get_args(annotation)):
        found |= {"choices": choices, "example": choices[0]}
    else:
        found["example"] = CHECKED_TEXT.get(parameter.name, EXAMPLES[annotation])
    if parameter.multiple or parameter.nargs == -1:
        found["repeats"] = True
    return found | ({"variable": parameter.envvar} if parameter.envvar else {})


def describe_command(command):
    arguments, options = (printed.parameters(command, kind) for kind in ("argument", "option"))
    described = {parameter.name: describe(parameter) for parameter in command.params}
    found = {
        "arguments": [described[argument.name] for argument in arguments],
        "options": {name: described[option.name] for option in options for name in option.opts},
    }
    defaults = printed.parsed(command, printed.required_words(found))
    for name, own in described.items():
        own |= {} if own["required"] else {"default": defaults[name]}
    found["arguments"] = [{"name": a.name, **described[a.name]} for a in arguments]
    return found


def record(cli, demo, app, api, requests):
    shutil.copytree(SPECIMEN / "next_day", "next_day")
    (SPECIMEN / "snapshot.csv").write_text("series,price\nVGH2027,5000\n", encoding="utf-8")
    shutil.copy(SPECIMEN / "snapshot.csv", ".")

    def each(lines, read, run=cli):
        found = {}
        for line in (line.format(**requests) for line in lines):
            restore(cli)
            found[line] = read(run(line))
        return found

    def written(_):
        (path,) = Path().glob("out.*")
        found = printed.sheets(path)
        path.unlink()
        return found

    def settings(path):
        cli(f"define '{path}'")
        return {row["setting"]: row["value"] for row in printed.rows(cli(f"indices {path.stem}"))}

    restore(cli)
    levels = api.approved_levels(cli.db, "SOF1VGS0")
    return {
        "commands": {
            words: describe_command(command)
            for words, command in printed.commands(app).items()
            if not command.hidden
        },
        "exit_statuses": each(STATUSES, lambda ended: ended[0], cli.attempt),
        "print_an_id": list(each(PRINT_AN_ID, int)),
        "tables": each(TABLES, printed.columns),
        "titled_tables": each(TITLED_TABLES, printed.titled_tables),
        "files": each((*FILES, NOTICE), written),
        "demo_files": each(FILES, written, demo),
        "definitions": {p.stem: settings(p) for p in sorted(printed.HERE.glob("definitions/*"))},
        "api": {
            "names": api.__all__,
            "parameters": [
                [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
                for p in inspect.signature(api.approved_levels).parameters.values()
            ],
            "columns": {name: type(levels[name][0]).__name__ for name in levels.columns},
        },
    }
