import csv
import subprocess
import sys
from pathlib import Path

import pytest

from console import api
from console.operations.inputs import stored_inputs

PRICES = (
    "date,contract,settlement\n2017-12-13,VGH8,3500\n2017-12-14,VGH8,3900\n2017-12-18,VGH8,3910\n"
)


@pytest.fixture
def loaded(cli):
    Path("prices.csv").write_text(PRICES)
    cli("import prices.csv")
    return cli


@pytest.fixture
def checked(loaded):
    """Calculated as far as the gap on the 15th, with the warnings acknowledged."""
    loaded("run SOF1VGS0", status=3)
    loaded("ack --index SOF1VGS0 --reason Real")
    return loaded


@pytest.fixture
def submitted(checked):
    """The number of the request for all four days, after the gap was estimated."""
    checked.add_staff()
    checked.approved("estimate SOF1VGS0 2017-12-15 VGH2018 3905 --reason Outage")
    checked("run SOF1VGS0")
    return int(checked("submit SOF1VGS0").out)


@pytest.fixture
def approved(checked, submitted):
    checked(f"approve {submitted}", user="approver")
    checked.user = None  # Reading needs no account.
    return checked


@pytest.mark.parametrize(
    ("line", "status", "header"),
    [
        ("run SOF1VGS0", 3, "run,index,last_date,level,status"),
        ("alerts", 0, "id,index,date,rule,severity,series,message"),
        ("compare 1 1", 0, "date,left,right,difference_bp"),
    ],
    ids=["run", "alerts", "compare"],
)
def test_the_header_of(checked, line, status, header):
    assert checked(line, status=status).out.startswith(f"{header}\n")


def test_a_blocked_run_prints_its_last_level(loaded):
    run = loaded("run sof1vgs0", status=3)
    assert run.columns("run", "index", "last_date", "level", "status") == [
        ("1", "SOF1VGS0", "2017-12-14", "1848.09", "blocked")
    ]


def test_a_blocked_run_names_what_is_missing(loaded):
    assert "VGH2018" in loaded("run sof1vgs0", status=3).err


def test_nothing_is_submitted_until_there_are_accounts(checked):
    assert "no accounts" in checked("submit SOF1VGS0", status=1).err


def test_submitting_needs_a_user(checked):
    checked.add_staff()
    assert "--user" in checked("submit SOF1VGS0", user=None, status=1).err


def test_a_submitted_request_is_pending(cli, submitted):
    assert cli("pending").column("id") == [str(submitted)]


def test_the_review_points_out_an_estimate(cli, submitted):
    assert "resting on an estimate" in cli(f"review {submitted}").out


def test_approved_levels_are_read_without_an_account(approved):
    assert approved.levels("SOF1VGS0 --published")["2017-12-18"] == "1852.83"


def test_an_explanation_names_the_file_and_row_of_a_price(approved):
    assert "from prices.csv, row 3" in approved("explain SOF1VGS0 2017-12-14").out


def test_an_exported_level_says_that_it_was_estimated(approved):
    approved("export out.csv --from 2017-12-15 --to 2017-12-15")
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert (row["date"], row["index"], row["level"]) == ("2017-12-15", "SOF1VGS0", "1850.46")
    assert row["status"] == "back-tested, estimated"


def test_a_workspace_verifies_after_sign_off_and_export(approved):
    approved("export out.csv")
    assert "All holds" in approved("verify").err


def test_the_api_gives_the_approved_levels(approved):
    assert str(api.approved_levels(approved.db, "SOF1VGS0").level.iloc[-1]) == "1852.83"


def test_the_header_of_the_apis_approved_levels(approved):
    assert list(api.approved_levels(approved.db, "SOF1VGS0")) == [
        "date",
        "index",
        "level",
        "status",
        "note",
    ]


@pytest.fixture
def with_scenario(loaded):
    loaded("run SOF1VGS0 --to 2017-12-14")
    loaded("run SOF1VGS0 --to 2017-12-14 --set start_level=1000")
    return loaded


def test_a_scenario_is_not_the_latest_run(with_scenario):
    assert with_scenario.levels("SOF1VGS0")["2017-12-13"] == "1658.54"
    assert with_scenario.levels("SOF1VGS0 --run 2")["2017-12-13"] == "1000.00"


def test_a_comparison_lists_the_days_that_differ_and_names_the_cause(with_scenario):
    found = with_scenario("compare 1 2")
    assert found.column("date") == ["2017-12-13", "2017-12-14"]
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
        ("approve 99999999999999999999999", 2, str(2**62)),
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


def files():
    return sorted(path.name for path in Path().iterdir())


def test_a_dry_run_leaves_no_workspace(cli):
    Path("prices.csv").write_text(PRICES)
    assert cli("import prices.csv --dry-run").rows[0]["new"] == "3"
    assert files() == ["prices.csv"]


def test_a_refused_import_leaves_no_workspace(cli):
    Path("prices.csv").write_text(PRICES)
    Path("bad.csv").write_text(PRICES + "2017-12-19,VGH8,x")
    assert "bad.csv, cell C5" in cli("import prices.csv bad.csv", status=1).err
    assert files() == ["bad.csv", "prices.csv"]


def test_reading_leaves_no_workspace(cli):
    cli("alerts", status=1)
    assert files() == []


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
