from datetime import date

import pytest

from console.errors import ConsoleError
from console.operations.access import workspaces
from console.operations.exceptions import alerts
from console.operations.in_force import indices
from console.operations.indices import choice, definitions, life_cycle
from console.operations.runs import runs
from console.operations.today import parallel_run, setting_up, today
from console.operations.today.standing import Stage
from console.store import audit
from console.store.workspace import Workspace
from tests.office import Office, columns
from tests.support import day


def board(ws):
    return today.board(ws, today.working_day(ws))


def states(ws):
    return dict(columns(setting_up.table(setting_up.steps(ws, board(ws))), "step", "state"))


def test_the_steps_follow_from_the_records(office):
    choice.choose(office.operator, ["sof1vgs0"])
    office.prices({13: 3500, 14: 3510})
    parallel_run.skip(office.operator)
    with Workspace.open(office.ws.path) as again:
        assert list(states(again).values()) == [*["done"] * 3, "skipped", "next", "to do"]


def test_the_demo_has_no_steps(demo):
    with Workspace.open(demo) as ws:
        assert states(ws) == {}


def test_a_desk_that_was_at_work_before_the_steps_never_gets_them(signed, monkeypatch):
    assert states(signed.ws)
    monkeypatch.setattr(workspaces, "SETTING_UP", "a mark that it lacks")
    choice.choose(signed.operator, ["SOF1VGS0"])
    assert states(signed.ws) == {}


def test_only_the_chosen_indices_are_shown_and_run(office):
    office.prices({13: 3500, 14: 3510})
    choice.choose(office.operator, ["SOF1VGS0"])
    assert [row.index for row in board(office.ws)] == ["SOF1VGS0"]
    assert [run.index for run in runs.run(office.operator, [])] == ["SOF1VGS0"]


def test_an_index_that_is_put_aside_can_be_named_and_raises_nothing(office):
    choice.put_aside(office.operator, ["SOLSTAE"])
    assert office.run("SOLSTAE").blocked_on
    assert (alerts.current(office.ws), bool(office.alerts("SOLSTAE"))) == ([], True)


def test_the_prices_of_an_index_that_is_put_aside_do_not_move_the_working_day(office):
    office.prices({13: 3500})
    office.give("closes", "2017-12-20,GLD,120")
    choice.choose(office.operator, ["SOF1VGS0"])
    assert today.working_day(office.ws) == day("2017-12-13")


def test_taking_up_is_recorded(office):
    choice.choose(office.operator, ["SOF1VGS0"])
    choice.take_up(office.operator, ["VPREX5"])
    assert audit.head(office.ws).summary.startswith("This desk runs SOF1VGS0, VPREX5.")


def test_one_index_has_to_stay(office):
    with pytest.raises(ConsoleError, match="at least one"):
        choice.put_aside(office.operator, indices.BUILT_IN)


def test_an_index_that_is_put_aside_is_shown_while_it_has_a_correction(signed):
    def shown():
        return [(row.stage, row.is_due) for row in board(signed.ws) if row.index == "SOF1VGS0"]

    choice.put_aside(signed.operator, ["SOF1VGS0"])
    assert shown() == []
    signed.prices({19: 3600})
    assert (shown(), len(signed.corrections())) == ([(Stage.CORRECTION, False)], 1)
    signed.run()
    assert alerts.current(signed.ws)
    signed.decide()
    assert shown() == []


def test_an_index_without_history_says_so_under_its_released_status(office):
    row = office.standing("2026-12-17")
    assert (row.stage, row.detail) == (
        Stage.WAITING,
        "No history. It starts on 2017-12-13, and has no prices of VG",
    )


def test_one_market_of_many_is_not_the_inputs(office):
    office.prices({13: 3500, 14: 3510})
    assert "only 1 of its 43 markets" in office.standing("2017-12-14", "VPREX5").detail


def test_the_later_start_is_a_calculation_day(office):
    office.prices({16: 3500, 18: 3500, 19: 3510})
    assert office.standing("2017-12-19").gap.later_start == day("2017-12-18")


def test_a_change_of_start_keeps_the_dated_versions(office):
    change = ["parameters.roll_interval=3"]
    definitions.derive(office.operator, "SOF1VGS0", "SOF1VGS0", change, "", date(2020, 1, 2))
    life_cycle.change_start(office.operator, "SOF1VGS0", day("2017-12-18"))
    versions = indices.get(office.ws, "SOF1VGS0").all_parameters
    assert [(p.start_date.day, p.roll_interval) for p in versions] == [(18, 2), (18, 3)]


@pytest.mark.parametrize("all_up_to", [64, 1], ids=["every combination", "one at a time"])
def test_the_search_finds_the_readings_behind_official_levels(demo, monkeypatch, all_up_to):
    monkeypatch.setattr(parallel_run, "_ALL_UP_TO", all_up_to)
    theirs = {"short_sessions=live", "chain=rounded"}
    with Workspace.open(demo) as ws:
        office = Office(ws, demo.parent)
        levels = office.levels("SOLSTAE", office.run("SOLSTAE", settings=theirs).id)
        office.give("reference_levels", *(f"{on},SOLSTAE,{x}" for on, x in levels.items()))
        found = parallel_run.search(ws, "SOLSTAE")
    assert ({own.setting for own in found.best.others}, found.best.max_abs_bp) == (theirs, 0)


def test_the_commands_lead_through_the_same_steps(cli, tmp_path):
    def next_command():
        return next(row["command"] for row in cli("setup").rows if row["state"] == "next")

    cli("choose SOF1VGS0")
    cli.add_staff()
    assert next_command() == "needs SOF1VGS0"
    (prices := tmp_path / "p.csv").write_text(
        "Date,VGH18\n2017-12-18,3000\n2017-12-19,3001\n2017-12-20,3002"
    )
    (official := tmp_path / "o.csv").write_text("date,index,level\n2017-12-20,SOF1VGS0,100.07")
    cli("import", prices, official)
    cli(f"{next_command()} --level 100")
    assert "Give --use" in cli(next_command()).err
    cli("parallel-run SOF1VGS0 --use")
    cli(next_command())
    assert cli.levels("SOF1VGS0")["2017-12-20"] == "100.07"
    assert cli("setup --dismiss").rows == []
