import pytest

from console.errors import ConsoleError
from console.importing.options import Options
from console.operations.access import independence
from console.operations.cases import cases
from console.operations.exceptions import alerts, interventions, proposals
from console.operations.in_force.basis import Basis
from console.operations.inputs import imports
from console.operations.publishing import packs
from console.operations.sign_off import approvals, involvement, restatements
from console.store import audit
from tests.office import column, columns, records, sheet
from tests.support import PASSWORD, day

IMPORTED = "its approver, approver, imported inputs"


def imported_by(session, office, *rows, **options):
    path = office.file("\n".join(["date,contract,settlement", *rows]))
    imports.import_files(session, [path], Options(**options))


def submitted(office):
    office.run()
    alerts.acknowledge_index(office.operator, "SOF1VGS0", "Checked")
    return office.submit()


def shown(office, number):
    return approvals.review(office.ws, number, ["approver"])


def table(office, number, name):
    return shown(office, number).contents.tables[name]


def override(session, office, on, value):
    proposal = proposals.override(office.ws, "VGH2018", day(on), str(value))
    return interventions.request(session, proposal, "The exchange's notice")


@pytest.fixture
def week(office):
    """Signed off up to the 21st, with moves of 10 points a day."""
    office.prices({13: 3500, 14: 3510, 15: 3500, 18: 3510, 19: 3500, 20: 3510, 21: 3500})
    office.sign_off()
    return office


def test_swapped_digits_that_raise_no_alert_lead_the_summary(week):
    week.prices({22: 3560})  # For 3506.
    (summary,) = records(table(week, submitted(week), "Summary"))
    assert summary["cases"] == "0"
    assert summary["most_unusual_input"] == "VGH2018 +1.71%, 6.0× usual"
    assert summary["largest_part"] == "VGH2018 +171.4 bp"


def test_an_input_has_its_file_row_and_importer(week):
    week.load(week.file("date,contract,settlement\n2017-12-22,VGH2018,3506", "friday.csv"))
    found = columns(table(week, submitted(week), "Inputs"), "change", "file", "row", "by")
    assert found == [("6", "friday.csv", "2", "operator")]


def test_the_most_unusual_input_of_several_days_is_first(week):
    week.prices({22: 3505, 27: 3550, 28: 3540})
    assert column(table(week, submitted(week), "Inputs"), "value") == ["3550", "3540", "3505"]


def test_a_long_request_says_what_it_leaves_out(week):
    assert "last 5 days only, from 2017-12-15" in shown(week, 1).contents.unusual[0]
    assert len(table(week, 1, "Move").rows) == 5


def test_an_input_without_history_is_not_called_usual(office):
    office.prices({13: 3500, 14: 3510})
    summary = table(office, submitted(office), "Summary")
    assert column(summary, "most_unusual_input") == ["too little history"]


def test_a_second_source_is_shown_beside_the_input(week):
    week.prices({22: 3506})
    imported_by(week.approver, week, "2017-12-22,VGH2018,3506", second_source="broker")
    number = submitted(week)
    assert column(table(week, number, "Inputs"), "second_source") == ["3506"]
    assert column(table(week, number, "Summary"), "confirmed") == ["100%"]
    assert shown(week, number).involved == {}


def test_a_case_has_its_answer_and_its_notes(week):
    week.prices({22: 4100})
    number = submitted(week)
    cases.add_note(week.operator, cases.answered(week.ws)[-1].id, "Rang the exchange")
    answers = columns(table(week, number, "Cases"), "answer", "by")
    assert answers == [("acknowledged: Checked", "operator")]
    assert column(table(week, number, "Case notes"), "note") == ["Rang the exchange"]


def test_a_cured_case_is_still_shown(week):
    week.prices({22: 4100})
    week.run()
    week.approve(override(week.operator, week, "2017-12-22", 3506))
    number = submitted(week)
    assert column(table(week, number, "Cases"), "answer") == ["cured"]
    assert shown(week, number).involved == {}


def test_a_rejection_and_a_waiting_override_are_shown(week):
    week.prices({22: 3560})
    approvals.reject(week.approver, submitted(week), "Check the price")
    number = week.submit()
    override(week.operator, week, "2017-12-22", 3506)
    assert column(table(week, number, "Other requests"), "state") == ["rejected", "waiting"]


def test_tomorrows_work_leaves_the_digest_as_it_is_for_every_reader(week):
    imported_by(week.approver, week, "2017-12-22,VGH2018,3506")
    before = approvals.review(week.ws, number := submitted(week)).digest
    week.prices({27: 4100})
    imported_by(week.operator, week, "2017-12-27,VGH2018,3510", second_source="broker")
    week.run()
    override(week.operator, week, "2017-12-27", 3510)
    assert shown(week, number).digest == before


def test_an_approval_does_not_repeat_its_reviews_calculation(week, monkeypatch):
    imported_by(week.approver, week, "2017-12-22,VGH2018,3506")
    digest = shown(week, number := submitted(week)).digest
    week.ws.cache.pop("replays")
    monkeypatch.delattr(Basis, "calculate")
    assert approvals.approve(week.approver, {number: digest}, PASSWORD)


def test_an_approver_who_imported_is_named_on_those_levels_alone(week, tmp_path):
    imported_by(week.approver, week, "2017-12-22,VGH2018,3506")
    week.prices({27: 3510})
    number, deed = submitted(week), "imported inputs of SOF1VGS0 (2017-12-22)"
    assert involvement.in_words(shown(week, number).involved["approver"]) == deed
    week.approve(number)
    assert week.notes() == {"2017-12-22": IMPORTED}
    packs.write(week.operator, pack := tmp_path / "pack.xlsx", day("2017-12-22"))
    assert deed in sheet(pack, "Approvals")[0]["notes"]


def test_a_price_that_no_level_reads_names_nobody(week):
    week.prices({22: 3506})
    imported_by(week.approver, week, "2017-12-22,VGM2018,3490", "2017-12-27,VGH2018,3510")
    week.run()
    week.approve(week.submit(to=day("2017-12-22")))
    assert week.notes() == {}


def test_an_approver_who_acknowledged_is_named(week):
    week.prices({22: 4100})
    week.run()
    alerts.acknowledge_index(week.approver, "SOF1VGS0", "It did move")
    week.approve(week.submit())
    assert week.notes() == {"2017-12-22": "its approver, approver, acknowledged alerts"}


def test_an_approver_who_requested_an_override_is_named(week):
    week.prices({22: 3560})
    entered = override(week.approver, week, "2017-12-22", 3506)
    approvals.approve(week.admin, {entered: None}, PASSWORD)
    week.sign_off()
    assert week.notes() == {"2017-12-22": "its approver, approver, entered inputs"}


def test_an_approver_who_imported_a_correction_is_named_on_the_restated_levels(week):
    imported_by(week.approver, week, "2017-12-21,VGH2018,3505")
    week.decide()
    assert week.notes() == {"2017-12-21": IMPORTED}


def test_the_policy_refuses_until_another_approver_comes(week):
    independence.require(week.admin, on=True)
    imported_by(week.approver, week, "2017-12-22,VGH2018,3506")
    with pytest.raises(ConsoleError, match="approver imported inputs.*Ask another approver"):
        week.approve(number := submitted(week))
    approvals.approve(week.admin, {number: None}, PASSWORD)
    week.prices({27: 3510})
    week.sign_off()
    assert week.notes() == {}


def test_the_policy_refuses_a_restatement_too(week):
    independence.require(week.admin, on=True)
    imported_by(week.approver, week, "2017-12-21,VGH2018,3505")
    number = restatements.rerun_and_request(week.operator, "SOF1VGS0", "Vendor", decline=False)
    with pytest.raises(ConsoleError, match="requires independent approval"):
        week.approve(number)


def test_only_an_admin_sets_the_policy(week):
    with pytest.raises(ConsoleError, match="needs the role admin"):
        independence.require(week.approver, on=True)


def test_turning_the_policy_off_is_told_even_once_it_is_on_again(week):
    for on in (True, False, True):
        independence.require(week.admin, on=on)
    assert audit.entries(week.ws)[-2].summary == "Independent approval turned off"
    week.prices({22: 3506})
    (note,) = shown(week, submitted(week)).contents.unusual
    assert note.startswith("Independent approval was turned off by admin")


def test_a_joint_restatement_names_the_approver_in_each_index(week):
    week.define('id = "TWIN"\nbased_on = "SOF1VGS0"')
    week.sign_off("TWIN")
    imported_by(week.approver, week, "2017-12-21,VGH2018,3505")
    restated = {week.run(name).index: False for name in ("SOF1VGS0", "TWIN")}
    week.approve(restatements.request_jointly(week.operator, restated, "Vendor"))
    assert week.notes() == week.notes("TWIN") == {"2017-12-21": IMPORTED}


def test_an_input_on_which_a_second_source_differs_is_first(week):
    week.prices({22: 3505, 27: 3550})
    imported_by(week.operator, week, "2017-12-22,VGH2018,3550", second_source="broker")
    first = records(table(week, submitted(week), "Inputs"))[0]
    assert (first["value"], first["remark"]) == ("3505", "second source differs")
