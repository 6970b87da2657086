"""Each correction has its own size, and is decided on its own."""

import pytest

from console.errors import ConsoleError
from console.operations.access import clock
from console.operations.audit import trail
from console.operations.exceptions import alerts
from console.operations.indices import life_cycle
from console.operations.publishing import exports
from tests.office import column, records
from tests.operations.rolling import INDEX, NEW, OLD, march
from tests.support import day


@pytest.fixture
def across_the_roll(rolling):
    """One file corrects a published price, and the price at which the new units were bought."""
    rolling.settle(old={14: 1050}, new={14: 1000})
    rolling.sign_off()
    rolling.settle(old={9: 1021}, new={14: 1050, 15: 1060})
    return rolling


def test_a_decline_leaves_later_levels_the_corrections_that_they_alone_read(across_the_roll):
    across_the_roll.decide(decline=True)
    across_the_roll.sign_off()
    assert across_the_roll.level(15) == "1060.00"


def test_a_review_does_not_list_a_revision_that_the_run_ignored(across_the_roll):
    across_the_roll.decide(decline=True)
    shown = across_the_roll.sign_off().contents
    assert column(shown.tables["Revised inputs"], "series") == [NEW]
    assert any(f"does not read the later {OLD} on 2018-03-09" in note for note in shown.unusual)


def test_the_review_of_a_decline_shows_what_later_levels_lose(rolling):
    rolling.settle(old={14: 1050}, new={14: 1000, 15: 1010})
    rolling.sign_off()
    rolling.settle(new={14: 1010, 16: 1020})
    shown = rolling.decide(decline=True).contents
    later = records(shown.tables["Later levels"])[-1]
    assert (later["as_decided"], later["with_the_corrections"]) == ("1071.00", "1060.40")
    assert any("units held until 2018-06-13" in note for note in shown.unusual)


def test_a_decline_of_many_revisions_still_leaves_the_new_units_right(rolling):
    rolling.settle(old={14: 1050}, new={14: 1000})
    rolling.sign_off()
    rolling.settle(old={8: 1011, 9: 1021, 12: 1031, 13: 1041, 14: 1051}, new={14: 1050, 15: 1060})
    rolling.decide(decline=True)
    rolling.sign_off()
    assert rolling.level(15) == "1060.00"


@pytest.fixture
def twice(rolling):
    rolling.settle(old={8: 1010.05, 12: 1039})
    return rolling


def test_each_correction_has_its_own_size_and_age(twice):
    found = [
        (r["correction"], r["largest_bp"], r["assessment"], r["age_days"])
        for r in twice.corrections()
    ]
    assert found == [
        (
            f"{OLD}@2018-03-08",
            "0.50",
            "below materiality, outside the window",
            str(clock.age(day(march(8)))),
        ),
        (
            f"{OLD}@2018-03-12",
            "87.38",
            "material, outside the window",
            str(clock.age(day(march(12)))),
        ),
    ]


@pytest.mark.parametrize("name", [f"{OLD}@2018-03-12", "vgh8@2018-03-12"])
def test_one_request_restates_for_one_correction_and_declines_the_other(twice, name):
    twice.decide(only=[name])
    assert (twice.level(8), twice.level(12)) == ("1010.00", "1039.00")
    assert list(twice.notes()) == [march(8)]
    assert twice.corrections() == []


def test_after_a_partial_restatement_the_next_day_is_signed_off(twice):
    twice.decide(only=[f"{OLD}@2018-03-12"])
    twice.settle(old={14: 1050}, new={14: 1000})
    twice.sign_off()
    assert twice.level(14) == "1050.00"
    assert trail.verify(twice.ws) == []


def test_a_partial_restatement_shows_each_decision_to_its_approver(twice):
    table = twice.decide(only=[f"{OLD}@2018-03-12"]).contents.tables["Decisions"]
    assert column(table, "decision") == ["do not restate", "restate"]


def test_an_unknown_correction_is_refused_with_the_known_ones(twice):
    with pytest.raises(
        ConsoleError, match=f"no correction of {INDEX}. Choose from {OLD}@2018-03-08"
    ):
        twice.decide(only=[f"{OLD}@2018-03-09"])


def test_a_decline_can_be_reversed(twice):
    twice.decide(decline=True)
    twice.decide(only=[f"{OLD}@2018-03-12"])
    assert (twice.level(8), twice.level(12)) == ("1010.00", "1039.00")


def test_a_decline_is_no_longer_noted_once_its_value_is_put_back(twice):
    twice.decide(decline=True)
    twice.settle(old={8: 1010, 12: 1030})
    assert twice.notes() == {}


def test_a_second_revision_is_measured_from_the_value_that_was_published_on(twice):
    twice.decide(decline=True)
    twice.settle(old={12: 1035})
    assert [(r["before"], r["after"]) for r in twice.corrections()] == [("1030", "1035")]


def test_a_correction_that_looks_like_a_slip_has_to_be_answered_first(rolling):
    rolling.settle(old={12: 103})
    with pytest.raises(ConsoleError, match="may itself be wrong"):
        rolling.decide()
    alerts.acknowledge_index(rolling.operator, INDEX, "The exchange confirms it")
    rolling.decide()
    assert rolling.level(12) == "103.00"


def test_a_slip_that_is_declined_need_not_be_answered(rolling):
    rolling.settle(old={8: 1011, 12: 103})
    rolling.decide(only=[f"{OLD}@2018-03-08"])
    assert (rolling.level(8), rolling.level(12)) == ("1011.00", "1030.00")


@pytest.fixture
def taken_over(rolling):
    path = rolling.folder / "state.csv"
    exports.save(rolling.operator, path, {"State": life_cycle.state(rolling.ws, INDEX)}, "State")
    rolling.review = rolling.approve(life_cycle.take_over(rolling.operator, INDEX, path, "Moved"))
    return rolling


def test_a_take_over_warns_of_no_published_day(taken_over):
    assert not [note for note in taken_over.review.contents.unusual if "published day" in note]
    assert taken_over.corrections() == []


@pytest.mark.parametrize("goes_on", [False, True])
def test_a_correction_from_before_a_take_over_is_reported(taken_over, goes_on):
    if goes_on:
        taken_over.settle(old={14: 1050}, new={14: 1000})
        taken_over.sign_off()
    taken_over.settle(old={9: 1025})
    assert [row["correction"] for row in taken_over.corrections()] == [f"{OLD}@2018-03-09"]
    assert taken_over.notes() == {march(9): "under review"}


def test_a_correction_from_before_a_take_over_can_be_declined_but_not_restated(taken_over):
    taken_over.settle(old={9: 1025})
    with pytest.raises(ConsoleError, match="take the index over from an earlier state"):
        taken_over.decide()
    taken_over.decide(decline=True)
    assert taken_over.corrections() == []


def test_a_correction_of_the_day_of_a_take_over_holds_the_next_level_back(taken_over):
    taken_over.settle(old={13: 1045, 14: 1050}, new={14: 1000})
    with pytest.raises(ConsoleError, match="Request a restatement first"):
        taken_over.sign_off()
