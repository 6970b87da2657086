"""The workspace of commit a05efc2 is offered the corrections that have been made since."""

import pytest
from openpyxl import load_workbook

from tests.released.printed import NEXT_DAY
from tests.released.test_workspace import approved, recorded

BOTH = "SOLSTAE VPREX5"


def adopt(cli, words):
    cli("approve", *cli(f"adopt {words} --reason 'Corrections'").out.split(), user="approver")


def calculate(cli):
    cli(f"run {BOTH}")
    for index in sorted({alert["index"] for alert in cli("alerts").rows}):
        cli(f"ack --index {index} --reason 'Synthetic data'")


def sign_next_day(cli):
    cli("import next_day")
    calculate(cli)
    cli("approve", *cli(f"submit {BOTH}").out.split(), user="approver")


def test_it_is_told_of_the_three_corrections(specimen):
    assert specimen("upgrades").columns("index", "name") == [
        ("SOLSTAE", "roll_anchor"),
        ("SOLSTAE", "version_trades"),
        ("VPREX5", "version_trades"),
    ]
    assert "upgrades for SOLSTAE, VPREX5" in specimen("today").err


def test_a_dry_run_shows_the_impact_and_requests_nothing(specimen):
    requests = specimen("requests").out
    shown = specimen("adopt SOLSTAE --only roll_anchor --dry-run").out
    assert "It moves SOLSTAE by up to" in shown
    assert "version_trades" not in shown
    assert specimen("requests").out == requests


def test_adopting_from_the_next_day_leaves_the_record(specimen):
    adopt(specimen, f"{BOTH} --from {NEXT_DAY}")
    sign_next_day(specimen)
    assert recorded("published.csv").items() <= approved(specimen).items()
    assert set(specimen("upgrades").column("status")) == {f"adopted from {NEXT_DAY}"}
    assert "upgrades" not in specimen("today").err
    specimen("verify")


def test_adopting_and_restating_gives_the_corrected_history(specimen):
    adopt(specimen, BOTH)
    calculate(specimen)
    for index in sorted(set(specimen("corrections").column("index"))):
        specimen.approved(f"restate {index} --reason 'Corrections'")
    sign_next_day(specimen)
    day = ("VPREX5", "2026-12-15")
    assert (recorded("published.csv")[day][0], approved(specimen)[day][0]) == ("101.17", "101.16")
    assert specimen.levels("SOLSTAE --node ES.ACTIVE_WEIGHT")["2026-12-10"] == "0.8"
    assert ("XME", "dropped by the new version") in specimen("trades SOLSTAE 2026-12-14").columns(
        "market", "note"
    )
    assert any(specimen("trades VPREX5 2026-12-14").column("note"))
    run = next(row["run"] for row in specimen("runs").rows if row["index"] == "VPREX5")
    specimen(f"proof proof.xlsx 2026-12-14 VPREX5 --run {run}")
    cells = [[*sheet.values] for sheet in load_workbook("proof.xlsx")]
    assert "cost of the trades into this version" in str(cells)
    assert specimen("upgrades").rows == []
    specimen("verify")


@pytest.fixture
def define(specimen, tmp_path):
    def run(*lines):
        (tmp_path / "index.toml").write_text("\n".join(lines), encoding="utf-8")
        return specimen("define index.toml --reason 'New rules'")

    return run


def test_a_new_dated_version_is_charged_while_the_old_one_is_not(specimen, define):
    lines = "id = 'SOLSTAE'", "based_on = 'SOLSTAE'", f"effective_date = {NEXT_DAY}"
    request = define(*lines, "parameters.etfs = ['EEM', 'GLD']").out
    specimen(f"approve {request}", user="approver")
    sign_next_day(specimen)
    assert "XLE" in specimen(f"trades SOLSTAE {NEXT_DAY}").column("market")
    assert recorded("published.csv").items() <= approved(specimen).items()


def test_the_file_of_its_dated_version_is_still_no_change(define):
    lines = "id = 'VPREX5'", "based_on = 'VPREX5'", "effective_date = 2026-12-14"
    assert "unchanged" in define(*lines, "parameters.equity_share = 0.2").err


def test_a_copy_without_approved_levels_adopts_at_once(specimen, define):
    define("id = 'COPY'", "based_on = 'SOLSTAE'")
    assert specimen("adopt COPY --reason 'Table 2'").out == ""
    settings = dict(specimen("indices COPY").columns("setting", "value"))
    assert settings["parameters.roll.anchor"] == "by_market"
    specimen("verify")
