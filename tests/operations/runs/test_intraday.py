from console.operations.inputs import stored_inputs
from console.operations.runs import intraday
from console.store.workspace import Workspace
from tests.office import Office, columns
from tests.support import day


def test_an_intraday_level_meets_the_close_only_at_the_closing_price(demo):
    on = day("2026-12-17")
    with Workspace.open(demo) as ws:
        office = Office(ws, demo.parent)
        office.load(demo.parent / "demo-inbox")
        close = office.run("SOLSTAE").last_level
        closes = columns(stored_inputs.canonical(ws, "closes"), "date", "instrument", "close")
        (price,) = [value for dated, name, value in closes if (dated, name) == (str(on), "GLD")]
        assert intraday.level(ws, "SOLSTAE", on, {"GLD": price}).level == close
        assert intraday.level(ws, "SOLSTAE", on, {"GLD": "200"}).level != close
