from dataclasses import replace

from console.operations.audit import trail
from console.operations.in_force import view
from console.operations.runs import explaining, runs
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import day


def test_a_run_replays_after_the_calendar_library_has_changed(signed, monkeypatch):
    real, holiday = view.library_calendar, day("2017-12-18")
    monkeypatch.setattr(
        view, "library_calendar", lambda n: replace(real(n), closed=real(n).closed | {holiday})
    )
    for module in (view, runs):
        monkeypatch.setattr(module, "library_edition", lambda: "next")
    with Workspace.open(signed.ws.path) as ws:
        office = Office(ws, signed.folder)
        office.run()
        assert "published_level_differs" in office.rules()
        assert (
            str(explaining.explain(ws, runs.choose(ws, "SOF1VGS0", 1), holiday).lines[0].step.value)
            == "1672.76"
        )
        assert trail.verify(ws) == []
