from datetime import timedelta

import pytest

from console.errors import ConsoleError
from console.operations.access import clock
from console.operations.audit import trail
from console.operations.exceptions import proposals
from console.operations.publishing import notices
from console.operations.runs import comparison, levels, reconciliation
from console.operations.sign_off import corrections, restatements
from tests.office import records, texts
from tests.support import day


@pytest.fixture
def corrected(signed):
    """The vendor corrects the last published day by 1%, and sends the next."""
    signed.prices({20: 3585.5, 21: 3600})
    signed.run()
    return signed


def decide(office, **how):
    return office.approve(restatements.request(office.operator, "SOF1VGS0", "Vendor", **how))


def test_a_correction_is_measured_and_holds_new_levels_back(corrected):
    (found,) = corrections.across_indices(corrected.ws)
    summary = found.summary()
    assert (summary.days, str(summary.largest_bp)) == (1, "99.99")
    assert summary.age_days == (clock.today() - day("2017-12-20")).days
    assert summary.assessment == "material, outside the window"
    with pytest.raises(ConsoleError, match="Request a restatement first"):
        corrected.sign_off()


def test_restating_keeps_every_version_and_yields_a_notice(corrected, monkeypatch):
    then = clock.now()
    monkeypatch.setattr(clock, "now", lambda: then + timedelta(2))
    review = decide(corrected)
    assert corrected.published()["2017-12-20"] == ("1699.06", "back-tested, restated")
    assert corrected.published(as_of=then.date())["2017-12-20"][0] == "1682.24"
    assert [r["level"] for r in records(levels.versions(corrected.ws, "SOF1VGS0"))] == [
        "1682.24",
        "1699.06",
    ]
    notice = notices.notice_tables(corrected.ws, [review.request.id])
    assert texts(notice["Levels"]) == [["SOF1VGS0", "2017-12-20", "1682.24", "1699.06", "99.99"]]
    assert "DE000SL0KU48" in dict(notice["Notice"].rows)["Identifiers"]
    assert corrected.rules() == []
    corrected.approve(corrected.submit())
    assert trail.verify(corrected.ws) == []


def test_after_declining_the_next_day_continues_the_published_series(corrected):
    before = corrected.published()
    decide(corrected, decline=True)
    corrected.sign_off()
    assert corrected.published() == before | {"2017-12-21": ("1705.93", "back-tested")}
    assert corrections.across_indices(corrected.ws) == trail.verify(corrected.ws) == []
    corrected.prices({20: 3590})  # A further correction is a new question.
    corrected.run()
    assert "published_level_differs" in corrected.rules()


def test_declining_binds_that_index_alone(corrected):
    decide(corrected, decline=True)
    corrected.define('id = "TWIN"\nname = "Twin"\nbased_on = "SOF1VGS0"')
    corrected.run("TWIN")
    assert corrected.levels("TWIN")["2017-12-20"] == "1699.06"


@pytest.mark.parametrize("decline", [False, True])
def test_a_holiday_on_a_published_day(signed, decline):
    signed.change(proposals.holiday("XEUR", day("2017-12-19")))
    signed.prices({21: 3560})
    signed.run()
    decide(signed, decline=decline)
    signed.sign_off()
    assert ("2017-12-19" in signed.published()) == decline
    assert trail.verify(signed.ws) == []


def test_there_is_nothing_to_restate_without_a_difference(signed):
    with pytest.raises(ConsoleError, match="nothing to restate"):
        decide(signed)


def test_a_comparison_splits_the_difference_between_its_causes(signed):
    before = signed.stored("settlements")
    scenario = signed.run(settings=["start_level=1675.13"], what_if=["VGH8@2017-12-20=3621"])
    found = comparison.compare(signed.ws, "published", str(scenario.id))
    assert (len(found.days), str(found.days[0])) == (6, "2017-12-13")
    (price, first), (start, second) = found.causes.rows
    assert price == "Settlements: VGH2018 on 2017-12-20, 3550 against 3621"
    assert start == "Parameter: start_level 1658.54 against 1675.13"
    assert (float(first), float(second)) == pytest.approx((200, 102), abs=0.2)
    assert float(first + second) == pytest.approx(float(found.table().rows[-1][3]), abs=0.011)
    assert (signed.stored("settlements"), signed.levels()["2017-12-20"]) == (before, "1682.24")


def test_a_comparison_names_a_decision(signed):
    signed.change(proposals.suspension(signed.ws, "SOF1VGS0", day("2017-12-19")))
    found = comparison.compare(signed.ws, "1", str(signed.run().id))
    assert texts(found.table())[0] == ["2017-12-19", "1677.50", "", ""]
    assert "suspended" in found.causes.rows[0][0]


def test_reconciling_ranks_the_closest_reading_first(signed):
    signed.give("reference_levels", "2017-12-13,THEIRS,1658.54", "2017-12-20,THEIRS,1682.23")
    found = reconciliation.reconcile(signed.ws, "SOF1VGS0", "theirs", ["chain=rounded,unrounded"])
    assert [row[:2] for row in texts(found)] == [["unrounded", "0.0000"], ["rounded", "0.0594"]]
