import pytest

from console.errors import ConsoleError
from console.operations.audit import trail
from console.operations.exceptions import interventions, proposals
from console.operations.inputs import imports, inbox, second_sources, stored_inputs
from console.operations.today import today
from console.operations.today.standing import Stage
from console.store.workspace import Workspace
from tests.office import Office, columns
from tests.operations.rolling import INDEX, NEW, OLD, march
from tests.support import day

ACTIONS = "date,instrument,action,value\n"


def second(desk, prices, contract=OLD, source="B"):
    rows = (f"{march(number)},{contract},{price}" for number, price in prices.items())
    desk.load(desk.file("\n".join(["date,contract,settlement", *rows])), second_source=source)
    return stored_inputs.imports(desk.ws)[-1].id


def with_policy(desk, text, live="2018-01-02"):
    desk.define(
        f'id = "OWN"\nbased_on = "{INDEX}"\nlive_date = {live}\n'
        f"[parameters]\nstart_date = 2018-03-13\n[policy]\n{text}"
    )
    desk.run("OWN", day(march(13)))


@pytest.fixture
def next_day(rolling):
    rolling.settle(old={14: 1050}, new={14: 1000})
    return rolling


def test_a_second_source_enters_nothing_but_the_comparison(rolling):
    def state():
        covered = stored_inputs.coverage_table(stored_inputs.coverage(rolling.ws, "settlements"))
        run = rolling.run()
        found = rolling.stored("settlements"), covered.rows, today.last_priced_day(rolling.ws)
        return *found, run.to, run.pins_id, rolling.levels(), rolling.corrections()

    before = state(), rolling.exported()[march(9)]["status"]
    second(rolling, {9: 2000, 14: 1050})
    assert (state(), rolling.exported()[march(9)]["status"]) == before
    assert rolling.rules() == ["sources_differ"]
    assert trail.verify(rolling.ws) == []


def test_a_decision_not_to_restate_leaves_the_second_source_in_view(rolling):
    rolling.settle(old={9: 1021})
    second(rolling, {9: 1021})
    rolling.decide(decline=True)
    rolling.run()
    assert rolling.rules() == ["sources_differ"]


def test_a_value_that_no_level_reads_raises_nothing(rolling):
    rolling.settle(new={8: 990})
    second(rolling, {8: 900}, NEW)
    rolling.run()
    assert rolling.rules() == []


def test_a_late_second_source_outdates_a_waiting_submission(next_day):
    next_day.run()
    request = next_day.submit()
    second(next_day, {14: 1050})
    assert next_day.standing(march(14)).stage == Stage.DUE
    with pytest.raises(ConsoleError, match="second source B has changed"):
        next_day.approve(request)


def test_a_second_source_of_a_later_day_outdates_nothing(next_day):
    next_day.run()
    second(next_day, {15: 1060})
    assert next_day.standing(march(14)).stage == Stage.READY


def test_an_approved_day_asks_for_a_run_and_then_shows_the_difference(rolling):
    second(rolling, {13: 1041})
    assert rolling.standing(march(13)).is_due
    rolling.run()
    standing = rolling.standing(march(13))
    assert (standing.stage, standing.is_due) == (Stage.APPROVED, False)
    assert "but B has 1041" in standing.detail


def test_the_share_counts_only_what_every_source_confirms(next_day):
    second(next_day, {14: 1050})
    assert next_day.standing(march(14)).share.pct == 50
    second(next_day, {14: 1051}, source="C")
    assert next_day.standing(march(14)).share.pct == 0


def test_withdrawing_a_revision_brings_the_earlier_value_back(rolling):
    second(rolling, {13: 1040})
    rolling.change(proposals.withdrawal(rolling.ws, second(rolling, {13: 1045}, source="b")))
    found = second_sources.table(rolling.ws, "settlements")
    assert columns(found, "value", "second_source", "state") == [("1040", "B", "confirms")]


def test_an_override_is_doubted_only_against_a_value_that_its_approver_did_not_see(next_day):
    second(next_day, {14: 1051})
    proposal = proposals.override(next_day.ws, OLD, day(march(14)), "1052")
    assert "source B has 1051" in " ".join(interventions.preview(next_day.ws, proposal).unusual)
    next_day.change(proposal)
    next_day.run()
    assert next_day.rules() == []
    second(next_day, {14: 1053})
    next_day.run()
    assert next_day.rules() == ["sources_differ"]


def test_the_inbox_reads_only_the_subfolders_of_known_sources(rolling, tmp_path):
    second(rolling, {12: 1030})
    for name in ("B", "archive"):
        (tmp_path / "in" / name).mkdir(parents=True)
        text = f"date,contract,settlement\n{march(13)},{OLD},1"
        (tmp_path / "in" / name / "prices.csv").write_text(text)
    inbox.set_folder(rolling.operator, tmp_path / "in")
    shown = imports.preview(rolling.ws, inbox.new_files(rolling.ws))
    imports.commit(rolling.operator, shown, from_inbox=True)
    assert columns(shown.table(), "file", "kind") == [("B/prices.csv", "settlements of B")]
    assert inbox.new_files(rolling.ws) == []
    assert "archive" in inbox.left_out(rolling.ws)


def test_a_saved_mapping_makes_a_second_source_only_of_a_file_of_the_same_name(office):
    office.load(office.file("date,EEM\n2017-12-13,45", "bank_20171213.csv"), second_source="B")
    office.load(office.file("date,EEM\n2017-12-14,46", "bank_20171214.csv"))
    done = office.load(office.file("date,EEM\n2017-12-14,47", "own.csv"))
    assert office.stored("closes") == ["2017-12-14,EEM,47"]
    assert "--second-source" in " ".join(done.notes)


def test_a_name_that_the_inputs_have_too_is_not_remembered_for_a_second_source(office):
    office.load(office.file("date,EEM\n2017-12-13,45", "closes.csv"))
    office.load(office.file("date,EEM\n2017-12-13,45.5", "closes.csv"), second_source="B")
    office.load(office.file("date,EEM\n2017-12-14,46", "closes.csv"))
    assert office.stored("closes") == ["2017-12-13,EEM,45", "2017-12-14,EEM,46"]


def test_holidays_are_refused_as_a_second_source(office):
    with pytest.raises(ConsoleError, match="not compared"):
        office.load(office.file("date,calendar,status\n2017-12-13,XEUR,closed"), second_source="B")


@pytest.mark.parametrize(
    "policy", ["second_source_pct = 100", 'second_source_kinds = ["settlements"]']
)
def test_a_policy_holds_the_day_back_until_its_second_source_has_come(rolling, policy):
    with_policy(rolling, policy)
    assert f"a second source for {OLD}" in rolling.standing(march(13), "OWN").detail
    with pytest.raises(ConsoleError, match="--second-source"):
        rolling.submit("OWN")
    second(rolling, {13: 1040})
    rolling.run("OWN")
    assert rolling.submit("OWN")


def test_a_back_tested_day_needs_no_second_source(rolling):
    with_policy(rolling, "second_source_pct = 100", live="2018-03-14")
    assert rolling.submit("OWN")


@pytest.mark.parametrize(
    ("name", "options"), [("actions_20180313.csv", {}), ("a.csv", {"for_day": day(march(13))})]
)
def test_an_empty_file_meets_the_policy_for_its_day(rolling, name, options):
    with_policy(rolling, 'required_files = ["corporate_actions"]')
    rolling.load(rolling.file(ACTIONS, "actions_20180312.csv"))
    assert rolling.standing(march(13), "OWN").stage == Stage.WAITING
    rolling.load(rolling.file(ACTIONS, name), **options)
    assert rolling.submit("OWN")


def test_an_empty_file_without_a_day_counts_for_none_and_says_so(rolling):
    with_policy(rolling, 'required_files = ["corporate_actions"]')
    assert "--for-day" in rolling.load(rolling.file(ACTIONS, "actions.csv")).notes[0]
    with pytest.raises(ConsoleError, match="the file of corporate actions"):
        rolling.submit("OWN")


def test_withdrawing_a_required_file_outdates_the_submission(rolling):
    with_policy(rolling, 'required_files = ["corporate_actions"]')
    rolling.load(rolling.file(ACTIONS, "actions_20180313.csv"))
    request = rolling.submit("OWN")
    rolling.change(proposals.withdrawal(rolling.ws, stored_inputs.imports(rolling.ws)[-1].id))
    with pytest.raises(ConsoleError, match="the file of corporate actions"):
        rolling.approve(request)


def test_a_second_sources_empty_file_doubts_a_dividend_of_that_day(at_demo_office):
    desk = at_demo_office
    desk.give("corporate_actions", "2026-12-16,EEM,dividend,0.2")
    desk.load(desk.file(ACTIONS, "actions_2026-12-16.csv"), second_source="B")
    desk.run("SOLSTAE")
    assert any("B has no such action" in alert.message for alert in desk.alerts("SOLSTAE"))


@pytest.fixture
def at_demo_office(demo, tmp_path):
    with Workspace.open(demo) as ws:
        yield Office(ws, tmp_path)
