"""The proof workbooks, recalculated by LibreOffice."""

import shutil
import subprocess

import pytest
from openpyxl import load_workbook

from console.operations.in_force.basis import Basis
from console.operations.publishing import proofs
from console.operations.runs import runs
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import day

DAYS = {  # Ordinary days, roll days and the days after; a rebalancing; an indicative day.
    "SOF1VGS0": ["09-15", "09-16", "09-17"],
    "SOLSTAE": ["07-08", "08-24", "09-09", "09-11", "11-30"],
    "WRLDINDU": ["07-08", "09-14", "09-15", "10-01"],
    "RICARDO": ["07-08", "09-14", "09-15", "10-01"],
    "VPREX5": ["07-08", "09-16", "11-26", "12-01", "12-02"],
}


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_formulas_arrive_at_the_level(demo, tmp_path):
    expected = {}
    with Workspace.open(demo) as ws:
        for index, days in DAYS.items():
            run, days = runs.choose(ws, index), [day(f"2026-{text}") for text in days]
            events = Basis.of(ws, run).index(ws).schedule(days[0], days[-1])
            assert any(event.day in days and "oll" in event.text for event in events)
            for on in days:
                proofs.write(
                    Office(ws, tmp_path).operator, path := tmp_path / f"{index}-{on}.xlsx", run, on
                )
                expected[path.name] = float(runs.replay(ws, run).levels[on])

    # With one price changed, the proof must fail: its formulas are live.
    book = load_workbook(path := tmp_path / "SOF1VGS0-2026-09-15.xlsx")
    next(row for row in book["Proof"].rows if str(row[0].value).startswith("Px(t):"))[1].value += 1
    book.save(tmp_path / "altered.xlsx")

    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out"]
    subprocess.run(
        [*command, "altered.xlsx", *expected], cwd=tmp_path, check=True, capture_output=True
    )
    for name, level in expected.items():
        assert load_workbook(tmp_path / name, read_only=False)["Proof"]["B2"].data_type == "f"
        sheet = load_workbook(tmp_path / "out" / name, data_only=True)["Proof"]
        assert (sheet["B2"].value, sheet["B4"].value) == (level, "Yes"), name
        gaps = [cell.value for cell in sheet["D"] if cell.value not in (None, "Difference")]
        assert max(map(abs, gaps)) < 1e-8, name
    assert load_workbook(tmp_path / "out/altered.xlsx", data_only=True)["Proof"]["B4"].value == "NO"
