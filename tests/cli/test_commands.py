import subprocess
import sys
from pathlib import Path

import pytest

from console import api
from console.demo import PASSWORD
from console.operations.inputs import stored_inputs

PRICES = (
    "date,contract,settlement\n2017-12-13,VGH8,3500\n2017-12-14,VGH8,3900\n2017-12-18,VGH8,3910\n"
)


@pytest.fixture
def loaded(cli):
    Path("prices.csv").write_text(PRICES)
    cli("import prices.csv")
    return cli


def test_a_day_from_import_to_export(loaded):
    cli = loaded
    run = cli("run sof1vgs0", status=3)
    assert run.out == "run,index,last_date,level,status\n1,SOF1VGS0,2017-12-14,1848.09,blocked\n"
    assert "VGH2018" in run.err
    assert cli("alerts").header == "id,index,date,rule,severity,series,message"
    cli("ack --index SOF1VGS0 --reason Real")
    assert "no accounts" in cli("submit SOF1VGS0", status=1).err
    cli.add_staff()
    assert "--user" in cli("submit SOF1VGS0", user=None, status=1).err
    cli.approved("estimate SOF1VGS0 2017-12-15 VGH2018 3905 --reason Outage")
    cli("run SOF1VGS0")
    number = cli("submit SOF1VGS0").out
    assert cli("pending").rows[0]["id"] == number.strip()
    assert "resting on an estimate" in cli(f"review {number}").out
    cli(f"approve {number}", user="approver")
    cli.user = None  # Reading needs no account.
    assert cli.levels("SOF1VGS0 --published")["2017-12-18"] == "1852.83"
    assert "from prices.csv, row 3" in cli("explain SOF1VGS0 2017-12-14").out
    cli("export out.csv --from 2017-12-15 --to 2017-12-15")
    assert '2017-12-15,SOF1VGS0,1850.46,"back-tested, estimated"' in Path("out.csv").read_text()
    assert "All holds" in cli("verify").err
    table = api.approved_levels(cli.db, "SOF1VGS0")
    assert (list(table), str(table.level.iloc[-1])) == (
        ["date", "index", "level", "status"],
        "1852.83",
    )


def test_a_scenario_is_compared_and_is_not_the_latest_run(loaded):
    loaded("run SOF1VGS0 --to 2017-12-14")
    loaded("run SOF1VGS0 --to 2017-12-14 --set start_level=1000")
    assert loaded.levels("SOF1VGS0")["2017-12-13"] == "1658.54"
    assert loaded.levels("SOF1VGS0 --run 2")["2017-12-13"] == "1000.00"
    found = loaded("compare 1 2")
    assert (found.header, len(found.rows)) == ("date,left,right,difference_bp", 2)
    assert "start_level" in found.err


@pytest.mark.parametrize(
    "line", ["alerts", "pending", "levels SOLSTAE", "inputs fx", "corrections"]
)
def test_an_empty_table_is_its_header(loaded, line):
    assert len(loaded(line).out.splitlines()) == 1


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("run", 2, "--all"),
        ("run SOF1VGS0 --to 14.12.2017", 2, "2018-03-14"),
        ("inputs setlements", 2, "Did you mean settlements"),
        ("ack --reason x", 2, "--index"),
        ("approve 99999999999999999999999", 2, "less than"),
        ("run SOF1VGS", 1, "Did you mean SOF1VGS0"),
        ("run SOF1VGS0 --set rol_interval=1", 1, "Did you mean roll_interval"),
        ("run SOF1VGS0 --to 1900-01-01", 1, "starts on"),
        ("import nowhere.csv", 1, "nowhere.csv"),
        ("define prices.csv", 1, "not valid TOML"),
        ("explain SOF1VGS0 2017-12-14", 1, "no run yet"),
        ("compare 1 2", 1, "no run"),
        ("reconcile SOF1VGS0", 1, "no reference levels"),
        ("export out.pdf", 1, ".xlsx or .csv"),
        ("export nowhere/out.csv", 1, "was not written"),
        ("restore prices.csv", 1, "not an Index Console workspace"),
        ("demo --no-window", 1, "left untouched"),
    ],
)
def test_a_refusal_names_its_cure_and_changes_nothing(loaded, line, status, message):
    before = loaded.db.read_bytes()
    refused = loaded(line, status=status)
    assert (message in refused.err, refused.out) == (True, "")
    assert loaded.db.read_bytes() == before


def test_no_workspace_is_left_by_a_dry_run_a_refusal_or_a_reader(cli):
    Path("prices.csv").write_text(PRICES)
    Path("bad.csv").write_text(PRICES + "2017-12-19,VGH8,x")
    assert cli("import prices.csv --dry-run").rows[0]["new"] == "3"
    assert "bad.csv, cell C5" in cli("import prices.csv bad.csv", status=1).err
    cli("alerts", status=1)
    assert sorted(path.name for path in Path().iterdir()) == ["bad.csv", "prices.csv"]


def test_a_fault_of_ours_goes_to_the_log(loaded, monkeypatch, tmp_path):
    monkeypatch.setattr(stored_inputs, "canonical", lambda *_: 1 / 0)
    with pytest.raises(AssertionError, match="Please report it") as raised:
        loaded("inputs fx")
    assert "Traceback" not in str(raised.value)
    assert "Traceback" in next(tmp_path.rglob("*.log")).read_text()


def test_reading_loads_neither_qt_nor_pandas(loaded):
    loaded("run SOF1VGS0", status=3)
    command = [sys.executable, "-X", "importtime", "-m", "console", "--db", loaded.db, "alerts"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "console.store" in imported
    assert not any(name in imported for name in ("PySide6", "pandas", "openpyxl"))


def test_the_demos_two_days(cli, demo):
    cli.db, cli.user = demo, "operator"
    cli.use_password(PASSWORD)
    names = "SOF1VGS0 SOLSTAE WRLDINDU RICARDO VPREX5"
    assert {row["status"] for row in cli("today").rows} == {"waiting for inputs"}
    assert len(cli("today --missing").rows) == 45
    cli("import", demo.parent / "demo-bad-day", demo.parent / "demo-inbox")
    cli("run --all", status=3)
    assert [row["index"] for row in cli("corrections").rows] == ["SOF1VGS0", "SOLSTAE", "VPREX5"]
    assert cli("estimate RICARDO 2026-12-18 FMWOH2027 --period 3").rows[0]["level"]
    cli.approved("estimate RICARDO 2026-12-18 FMWOH2027 1500 --period 3 --reason Outage")
    assert "SOLSTAE" in cli("override 2026-12-18 GLD 98.92 --dry-run").out
    cli.approved("override 2026-12-18 GLD 98.92 --reason Typo")
    cli("run --all")
    restated = cli.approved("restate VPREX5 --reason Vendor")
    assert (
        "VWRLDEQT" in cli(f"notice {restated}").out or "GLBLMCRO" in cli(f"notice {restated}").out
    )
    for name in ("SOF1VGS0", "SOLSTAE"):
        cli.approved(f"restate {name} --decline --reason Immaterial")
    cli("run --all")
    for name in names.split():
        cli(f"ack --index {name} --reason Checked")
    cli(f"approve {cli(f'submit {names}').out}", user="approver")
    flags = {row["index"]: (row["status"], row["flags"]) for row in cli("today 2026-12-18").rows}
    assert flags["WRLDINDU"] == flags["RICARDO"] == ("approved", "estimated")
    assert flags["VPREX5"] == ("approved", "")
    assert len(cli("positions VPREX5 2026-12-18").rows) > 30
    assert cli("trades VPREX5 2026-12-01").rows
    assert "2026-12-18" in cli.levels("VPREX5 --published --node GMAXSCAR")
    for name in names.split():
        node = cli(f"nodes {name}").rows[-1]["node"]
        assert cli.levels(f"{name} --node {node}")
    assert "synthetic_closes" in cli("trace SOLSTAE 2026-12-18").out
    cli("verify")
