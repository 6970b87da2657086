import pytest

from console.errors import ConsoleError
from console.operations.audit import trail
from console.operations.in_force import indices
from console.operations.indices import definitions, life_cycle
from console.operations.publishing import exports
from console.operations.runs import runs
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import day

VARIANT = 'id = "MINE"\nname = "Mine"\nbased_on = "{}"\n[parameters]\n{}'


@pytest.mark.parametrize(
    ("base", "setting", "message"),
    [
        ("SOF1VGS0", "rol_interval = 3", "rol_interval.*Did you mean roll_interval"),
        ("SOF1VGS0", "roll_interval = -1", "roll_interval"),
        ("SOF1VGS0", "roll_interval = 2.5", "roll_interval"),
        ("SOF1VGS0", "start_level = nan", "start_level"),
        ("SOF1VGS0", 'market = "QQ"', "market"),
        ("SOF1VGS0", 'roll_calendars = ["XXXX"]', "roll_calendars"),
        ("SOF1VGS0", "start_date = 2017-12-16", "start_date.*next one is 2017-12-18"),
        ("SOF1VGS0", "decimals = ", "line"),
        ("SOLSTAE", "roll.days = 9", "roll.*after its anchor"),
        ("WRLDINDU", "volatility_target = 0", "volatility_target"),
        ("VPREX5", 'markets = ["ES", "ES"]', "markets.*twice"),
        ("SOLSTAY", "", "SOLSTAY"),
    ],
)
def test_a_senseless_definition_is_refused_by_name(office, base, setting, message):
    with pytest.raises(ConsoleError, match=f"index.toml.*{message}"):
        office.define(VARIANT.format(base, setting))
    assert indices.find(office.ws, "MINE") is None


def test_a_change_under_approved_levels_takes_a_second_person(signed):
    made = definitions.derive(
        signed.operator, "SOF1VGS0", "SOF1VGS0", ["checks.level_move_pct=0.2"]
    )
    assert indices.get(signed.ws, "SOF1VGS0").checks.level_move_pct == 5
    signed.approve(made.request)
    signed.run()
    assert signed.rules() == ["level_move"] * 5
    assert "checks.level_move_pct: 0.2" in definitions.versions(signed.ws, "SOF1VGS0").rows[1][3]


def test_a_dated_version_goes_on_from_the_published_levels(signed):
    signed.prices({20: 13000, 21: 13130}, "GXH2018")
    change = ["parameters.market=GX"]
    made = definitions.derive(
        signed.operator, "SOF1VGS0", "SOF1VGS0", change, "", day("2017-12-21")
    )
    signed.approve(made.request)
    signed.sign_off()
    assert signed.published()["2017-12-21"][0] == "1699.06"
    assert trail.verify(signed.ws) == []


def test_a_terminated_index_stops(signed):
    with pytest.raises(ConsoleError, match="from 2017-12-20 on"):
        life_cycle.terminate(signed.operator, "SOF1VGS0", day("2017-12-19"), "Ended")
    signed.approve(life_cycle.terminate(signed.operator, "SOF1VGS0", day("2017-12-21"), "Ended"))
    signed.prices({21: 3560, 22: 3570})
    assert signed.run().last_day == day("2017-12-21")


@pytest.mark.parametrize(
    ("index", "suffix"),
    [("SOF1VGS0", "csv"), ("SOLSTAE", "xlsx"), ("WRLDINDU", "csv"), ("RICARDO", "xlsx")],
)
def test_an_index_taken_over_from_a_state_equals_the_full_run(
    demo, recent_inputs, office, index, suffix
):
    path = office.folder / f"state.{suffix}"
    with Workspace.open(demo) as ws:
        theirs = Office(ws, office.folder)
        state = life_cycle.state(ws, index, day("2026-09-10"))
        exports.save(theirs.operator, path, {"State": state}, "State")
        expected = {on: level for on, level in theirs.levels(index).items() if on >= "2026-09-10"}
    office.load(recent_inputs)
    office.approve(life_cycle.take_over(office.operator, index, path, "Handed over"))
    office.sign_off(index)
    assert office.levels(index) == expected
    assert trail.verify(office.ws) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,2017-12-14", "level"),
        ("level,100", "no date"),
        ("date,2017-12-16\nlevel,100", "no day of the index"),
        ("date,2017-12-14\nlevel,abc", "level"),
        ("family,target_weight_basket", "is a rolling_future"),
    ],
)
def test_a_bad_state_is_refused(office, content, message):
    with pytest.raises(ConsoleError, match=f"state.csv.*{message}"):
        life_cycle.take_over(office.operator, "SOF1VGS0", office.file(content, "state.csv"), "Why")


def test_run_all_covers_a_users_index(office):
    office.define(VARIANT.format("SOF1VGS0", "start_level = 100"))
    office.prices({13: 3500, 14: 3535})
    made = {run.index: run for run in runs.run(office.operator, [])}
    assert (len(made), str(made["MINE"].last_level)) == (6, "101.00")
