from datetime import timedelta

import pytest

from console.errors import ConsoleError
from console.operations.access import clock
from console.operations.audit import trail
from console.operations.exceptions import proposals
from console.operations.publishing import notices
from console.operations.record import corrections, history
from console.operations.sign_off import restatements
from tests.office import column, columns
from tests.support import day


@pytest.fixture
def corrected(signed):
    """The vendor corrects the last published day by 1%, and sends the next."""
    signed.prices({20: 3585.5, 21: 3600})
    signed.run()
    return signed


def decide(office, **how):
    return office.approve(restatements.request(office.operator, "SOF1VGS0", "Vendor", **how))


def test_a_correction_is_measured(corrected):
    (found,) = corrections.across_indices(corrected.ws)
    summary = found.difference.size()
    assert (summary.days, str(summary.largest_bp)) == (1, "99.99")
    assert summary.age_days == (clock.today() - day("2017-12-20")).days
    assert summary.assessment == "material, outside the window"


def test_an_undecided_correction_holds_new_levels_back(corrected):
    with pytest.raises(ConsoleError, match="Request a restatement first"):
        corrected.sign_off()


def test_a_restated_level_is_published_and_flagged(corrected):
    decide(corrected)
    assert corrected.published()["2017-12-20"] == ("1699.06", "back-tested, restated")


def test_the_level_as_of_a_day_before_its_restatement_is_the_old_one(corrected, monkeypatch):
    then = clock.now()
    monkeypatch.setattr(clock, "now", lambda: then + timedelta(2))
    decide(corrected)
    assert corrected.published(as_of=then.date())["2017-12-20"][0] == "1682.24"


def test_restating_keeps_every_version(corrected):
    decide(corrected)
    assert column(history.versions(corrected.ws, "SOF1VGS0"), "level") == ["1682.24", "1699.06"]


def test_a_notice_gives_the_old_and_the_new_level(corrected):
    notice = notices.notice_tables(corrected.ws, [decide(corrected).request.id])
    found = columns(notice["Levels"], "index", "date", "old_level", "new_level", "difference_bp")
    assert found == [("SOF1VGS0", "2017-12-20", "1682.24", "1699.06", "99.99")]


def test_a_notice_identifies_its_index(corrected):
    notice = notices.notice_tables(corrected.ws, [decide(corrected).request.id])
    assert "DE000SL0KU48" in dict(columns(notice["Notice"], "item", "value"))["Identifiers"]


def test_after_restating_the_next_day_is_signed_off_without_another_run(corrected):
    decide(corrected)
    assert corrected.rules() == []
    corrected.approve(corrected.submit())
    assert trail.verify(corrected.ws) == []


def test_after_declining_the_next_day_continues_the_published_series(corrected):
    before = corrected.published()
    decide(corrected, decline=True)
    corrected.sign_off()
    assert corrected.published() == before | {"2017-12-21": ("1705.93", "back-tested")}
    assert corrections.across_indices(corrected.ws) == trail.verify(corrected.ws) == []


def test_a_further_correction_after_declining_is_a_new_question(corrected):
    decide(corrected, decline=True)
    corrected.sign_off()
    corrected.prices({20: 3590})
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
