"""Alerts are grouped by their cause, measured, and answered together."""

import gzip
import hashlib

import pytest

from console.errors import ConsoleError
from console.operations.audit import trail
from console.operations.cases import cases, details
from console.operations.exceptions import alerts, interventions, proposals
from console.operations.publishing import notices
from console.operations.sign_off import recalculating, restatements
from console.operations.today.standing import Stage
from console.store import blobs
from tests.office import column, columns, records
from tests.operations.rolling import INDEX, NEW, OLD, march
from tests.support import day

TWIN = "TWIN"


@pytest.fixture
def two(rolling):
    """A second index reads the same prices."""
    rolling.define(f'id = "{TWIN}"\nbased_on = "{INDEX}"\nlive_date = 2018-01-02')
    rolling.sign_off(TWIN)
    return rolling


def run_both(office):
    for name in (INDEX, TWIN):
        office.run(name)
    return records(cases.table(cases.ranked(office.ws)))


@pytest.fixture
def slipped(two):
    two.settle(old={14: 1050}, new={14: 1000, 15: 10100, 16: 1020})
    two.found = run_both(two)
    return two


def test_a_slip_its_reversal_and_the_levels_that_it_moves_are_one_case(slipped):
    (case,) = slipped.found
    assert (case["cause"], case["indices"]) == (f"scale slip of {NEW}", f"{INDEX}, {TWIN}")
    assert int(case["alerts"]) == len(alerts.still_open(alerts.current(slipped.ws))) == 12


def test_a_case_is_measured_against_a_likelier_value(slipped):
    found = details.of(slipped.ws, cases.open_cases(slipped.ws)[0])
    assert column(found.tables["Effect"], "effect_bp") == ["91000.00"] * 2
    row = dict(columns(found.tables["Inputs"], "item", "value"))
    assert (row["Value"], row["Likelier"], row["Row"]) == ("10100", "1000", "4")


def test_one_acknowledgement_settles_a_case_in_all_indices(slipped):
    cases.acknowledge(slipped.operator, [int(slipped.found[0]["case"])], "Confirmed")
    assert alerts.still_open(alerts.current(slipped.ws)) == []


def test_the_largest_effect_is_first_and_a_block_before_that(two):
    two.settle(old={14: 1100}, new={14: 1000, 15: 1001, 16: 1002, 19: 1200, 21: 1201})
    assert [(row["date"], row["severity"]) for row in run_both(two)] == [
        (march(20), "blocking"),
        (march(19), "warning"),
        (march(14), "warning"),
    ]


def test_a_material_case_of_a_live_day_is_not_passed_in_bulk(slipped):
    with pytest.raises(ConsoleError, match="needs its own answer"):
        cases.acknowledge_together(slipped.operator, cases.ranked(slipped.ws), "All fine")


def test_a_case_of_a_back_tested_day_is(office):
    office.prices({13: 3500, 14: 3900})
    office.run()
    assert cases.acknowledge_together(office.operator, cases.ranked(office.ws), "History") == 1
    assert office.alerts() == []


def override(office):
    proposal = proposals.override(office.ws, NEW, day(march(15)), "1010")
    return interventions.request(office.operator, proposal, "A slip")


def test_a_case_shows_the_cure_that_is_waiting(slipped):
    number = override(slipped)
    assert [one.request for one in cases.ranked(slipped.ws)] == [number]


def test_an_approved_cure_calculates_the_indices_again(slipped):
    (told,) = recalculating.after(slipped.approver, [slipped.approve(override(slipped)).request])
    assert told.startswith(f"Calculated again: {INDEX} 1071.00 on 2018-03-16, {TWIN} 1071.00")
    assert cases.ranked(slipped.ws) == []
    assert slipped.standing(march(16)).stage == Stage.READY


def test_a_note_and_its_evidence_are_kept_with_a_case(slipped):
    number, notice = int(slipped.found[0]["case"]), slipped.file("We confirm.", "notice.txt")
    cases.add_note(slipped.operator, number, "Asked the exchange", [notice])
    (note,) = records(details.of(slipped.ws, cases.get(slipped.ws, number)).tables["Notes"])
    assert (note["note"], note["file"], note["by"]) == (
        "Asked the exchange",
        "notice.txt",
        "operator",
    )
    (saved,) = trail.save_case_evidence(slipped.operator, number, slipped.folder)
    assert saved.read_text() == "We confirm."
    assert trail.verify(slipped.ws) == []


def test_the_picture_has_the_usual_range_up_to_the_doubted_day(slipped):
    slipped.settle(old={1: 990, 2: 995, 5: 992, 6: 998}, new={13: 1000})
    slipped.settle(old={14: 2100})
    run_both(slipped)
    picture = details.of(slipped.ws, cases.open_cases(slipped.ws)[0]).picture
    assert picture.seen.key.name == OLD
    assert picture.low.values[-1] < 1040 < picture.high.values[-1] < 1100
    assert list(picture.neighbours) == [NEW]


@pytest.fixture
def corrected(two):
    two.settle(old={12: 1039})
    two.found = run_both(two)
    return two


def test_a_correction_is_one_case_across_indices(corrected):
    (case,) = corrected.found
    assert (case["cause"], case["alerts"], case["effect_bp"]) == (
        f"revised input of {OLD}",
        "4",
        "87.38",
    )


@pytest.fixture
def joint(corrected):
    return restatements.request_jointly(corrected.operator, {INDEX: False, TWIN: True}, "Vendor")


def test_one_request_waits_for_both_indices(corrected, joint):
    assert [corrected.standing(march(13), name).request for name in (INDEX, TWIN)] == [joint] * 2
    assert [one.request for one in cases.ranked(corrected.ws)] == [joint]


def test_its_approval_decides_each_index_in_its_own_way(corrected, joint):
    shown = corrected.approve(joint).contents.tables["Decisions"]
    assert column(shown, "decision") == ["restate", "do not restate"]
    assert corrected.level(12) == "1039.00"
    assert corrected.exported(TWIN)[march(12)]["note"].startswith("not restated")
    assert cases.ranked(corrected.ws) == []
    assert column(notices.notice_tables(corrected.ws, [joint])["Levels"], "index") == [INDEX]
    assert trail.verify(corrected.ws) == []


def test_it_is_outdated_once_one_of_them_is_decided_alone(corrected, joint):
    corrected.decide(TWIN)
    with pytest.raises(ConsoleError, match=f"Other levels of {TWIN}"):
        corrected.approve(joint)


def test_evidence_that_is_a_gzip_file_is_kept_as_it_came(slipped):
    number, packed = int(slipped.found[0]["case"]), gzip.compress(b"We confirm.")
    cases.add_note(slipped.operator, number, "Their log", [slipped.file(packed, "log.gz")])
    kept = blobs.find(slipped.ws, hashlib.sha256(packed).hexdigest())
    assert blobs.get(slipped.ws, kept) == packed
