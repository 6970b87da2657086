from pathlib import Path

import pytest
from openpyxl import load_workbook

from console.gui import display


@pytest.fixture
def headless(monkeypatch):
    monkeypatch.setattr(display.sys, "platform", "linux")
    for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.usefixtures("headless")
def test_without_a_display_the_demo_does_its_day_and_says_where_the_workbook_is(cli):
    assert "There is no display" in cli("", status=1).err
    done = cli("demo")
    assert "There is no display" in done.err
    rows = list(load_workbook(Path(done.out.strip()))["Levels"].values)
    assert len({row[1] for row in rows if str(row[0]).startswith("2026-12-17")}) == 11
    assert {row[-1] for row in rows[1:]} == {"Synthetic demo data"}


@pytest.mark.usefixtures("headless")
def test_an_explicit_platform_is_honoured_and_tried_first(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    assert display.what_is_missing() == ""
    monkeypatch.setenv("QT_QPA_PLATFORM", "nonsense")
    assert "'nonsense'" in display.what_is_missing()
