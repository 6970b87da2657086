import csv
import os
from datetime import datetime
from pathlib import Path

import pytest
from openpyxl import load_workbook

from console.errors import ConsoleError
from console.importing.layouts import LAYOUTS
from console.operations.exceptions import alerts, proposals
from console.operations.inputs import imports
from console.operations.publishing import exports, packs, templates
from console.operations.runs import runs
from console.operations.sign_off import restatements
from console.operations.today import today
from console.operations.today.standing import Stage
from console.store import audit
from console.store.workspace import Workspace
from console.tables import Table
from tests.office import Office
from tests.support import day

FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "#REF!", "a\x07b"]


def sheet(path, name):
    header, *rows = load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_approved_levels_workbook(signed, tmp_path):
    signed.prices({20: 3585.5, 21: 3600})
    signed.run()
    signed.approve(restatements.request(signed.operator, "SOF1VGS0", "Vendor"))
    signed.submit()
    head = audit.head(signed.ws).hash
    path = tmp_path / "levels.xlsx"
    assert exports.export_levels(signed.operator, path) == 6
    last = sheet(path, "Levels")[-1]
    assert (last["date"].date(), last["level"], last["isin"]) == (
        day("2017-12-20"),
        1699.06,
        "DE000SL0KU48",
    )
    assert (last["status"], last["submitted_by"], last["approved_by"]) == (
        "back-tested, restated",
        "operator",
        "approver",
    )
    assert isinstance(last["approved_at"], datetime)
    assert [row["level"] for row in sheet(path, "Restatements")] == [1682.24, 1699.06]
    assert any(head in str(row["value"]) for row in sheet(path, "About"))
    levels = load_workbook(path)["Levels"]
    assert (levels.freeze_panes, levels["C2"].number_format) == ("A2", "0.00")
    assert (levels.print_title_rows, levels.page_setup.orientation) == ("$1:$1", "landscape")
    assert levels.column_dimensions["D"].width > len(last["status"])


def test_text_stays_text(office, tmp_path):
    table = Table(("text", "number"), [(text, -1.5) for text in FORMULAS])
    for name in ("table.xlsx", "table.csv"):
        exports.save(office.operator, tmp_path / name, {"Table": table}, "Saved")
    cells = load_workbook(tmp_path / "table.xlsx")["Table"]["A"][1:]
    assert [(cell.data_type, cell.value) for cell in cells] == [
        ("s", t.replace("\x07", " ")) for t in FORMULAS
    ]
    rows = list(csv.reader((tmp_path / "table.csv").read_text().splitlines()))
    assert rows[1:5] == [[f"'{text}", "-1.5"] for text in FORMULAS[:4]]


def test_a_file_that_excel_has_locked_is_left_whole(signed, monkeypatch):
    def locked(*_):
        raise PermissionError(13, os.strerror(13))

    path, head = signed.file("yesterday's", "levels.xlsx"), audit.head(signed.ws)
    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ConsoleError, match="If it is open in Excel, close it"):
        exports.export_levels(signed.operator, path)
    assert (path.read_text(), list(path.parent.glob(".*")), audit.head(signed.ws)) == (
        "yesterday's",
        [],
        head,
    )


def test_the_sign_off_pack(signed, tmp_path):
    on = day("2017-12-21")
    signed.run(to=on)
    signed.change(proposals.estimate(signed.ws, "SOF1VGS0", on, "VGH8", "3900"))
    signed.run()
    alerts.acknowledge_index(signed.operator, "SOF1VGS0", "=As the cash index")
    with pytest.raises(ConsoleError, match="approved yet"):
        packs.write(signed.operator, path := tmp_path / "pack.xlsx", on)
    signed.approve(signed.submit())
    packs.write(signed.operator, path, on)
    assert {row["rule"]: row["resolution"] for row in sheet(path, "Alerts")} == {
        "missing_price": "cured",
        "large_move": "acknowledged",
        "level_move": "acknowledged",
    }
    assert sheet(path, "Estimates and overrides")[0]["value"] == 3900
    assert [row["request"] for row in sheet(path, "Approvals")] == [2, 3]
    assert [(r["source"], len(r["sha256"])) for r in sheet(path, "Source files")] == [
        ("file1.csv", 64)
    ]


def test_a_template_that_is_filled_in_is_all_that_the_day_needs(demo, tmp_path):
    on, path, inbox = day("2026-12-17"), tmp_path / "template.xlsx", demo.parent / "demo-inbox"
    with Workspace.open(demo) as ws:
        office = Office(ws, tmp_path)
        templates.write(office.operator, path, [], on)
        assert not office.load(path).changes_anything
        arrived = {
            (column.days[0], key.name, key.field): column.values[0]
            for effect in imports.preview(ws, [inbox]).effects
            for key, column in effect.values.items()
        }
        book = load_workbook(path)
        for own in book:
            layout = LAYOUTS[own.title]
            for row in own.iter_rows(min_row=2):
                dated, name, part = (cell.value for cell in row[:3])
                field = layout.field(str(part) if layout.qualifier else "", layout.values[0])
                row[len(layout.keys)].value = arrived.get((str(dated.date()), name, field))
        book.save(path)
        office.load(path)
        from_template = [run.last_level for run in runs.run(office.operator, [], on)]
        assert {row.stage for row in today.board(ws, on)} == {Stage.READY}
        office.load(inbox)
        assert from_template == [run.last_level for run in runs.run(office.operator, [], on)]
