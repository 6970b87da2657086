"""A later release changes nothing under a published index until it is adopted."""

from dataclasses import replace

import pytest

from console.errors import ConsoleError
from console.market import exchange_days
from console.operations.audit import trail
from console.operations.in_force import indices, offers, terms
from console.operations.in_force.basis import Basis
from console.operations.indices import upgrades
from console.operations.runs import explaining, runs
from console.operations.sign_off import approvals
from console.store import reference
from tests.later_release import library_closes, table_says
from tests.office import columns
from tests.support import day


@pytest.fixture
def upgraded(signed, monkeypatch):
    """The library now closes Eurex on an approved day, and on one that is still to come."""
    library_closes(monkeypatch, "XEUR", "2017-12-18", "2017-12-22")
    signed.ws.cache.clear()
    signed.prices({21: 3560, 22: 3570, 27: 3580})
    return signed


def offered(office, *names):
    return columns(offers.table(upgrades.on_offer(office.ws, ["SOF1VGS0"])), *names)


def request(office, since=None, only=()):
    since = since and day(since)
    return upgrades.adopt(office.operator, ["SOF1VGS0"], "Checked", since, only)[0].request


def test_a_new_workspace_is_offered_nothing(signed):
    assert upgrades.on_offer(signed.ws) == []
    with pytest.raises(ConsoleError, match="nothing to adopt"):
        request(signed)


def test_a_new_library_leaves_the_record_and_the_next_days_as_they_were(upgraded):
    review = upgraded.sign_off()
    assert {"2017-12-18", "2017-12-22"} <= upgraded.published().keys()
    assert upgraded.corrections() == []
    assert any("has not adopted: XEUR" in note for note in review.contents.unusual)


def test_the_offer_names_the_days(upgraded):
    change = "2017-12-18 is closed (was open), 2017-12-22 is closed (was open)."
    assert offered(upgraded, "name", "change") == [("XEUR", change)]
    assert offers.waiting(upgraded.ws) == ["SOF1VGS0"]


def test_an_index_without_approved_levels_takes_the_releases_days(office, monkeypatch):
    office.prices({13: 3500, 14: 3510, 15: 3520})
    office.run()
    library_closes(monkeypatch, "XEUR", "2017-12-14")
    office.ws.cache.clear()
    with pytest.raises(ConsoleError, match="other calendars"):
        office.submit()
    office.sign_off()
    assert list(office.published()) == ["2017-12-13", "2017-12-15"]


def test_a_run_that_was_made_on_the_new_library_is_cured_by_running_again(upgraded):
    ws, definition = upgraded.ws, indices.get(upgraded.ws, "SOF1VGS0")
    basis = Basis.current(ws, definition)
    new = terms.of_release(ws, basis.standard.calendars, basis.standard.markets)
    outcome = runs.outcome_of(ws, definition, {}, replace(basis, standard=new), None)
    with upgraded.operator.acting() as stamp:
        runs.record(ws, stamp, outcome, reference.save(ws, new))
    assert upgraded.corrections() == []
    with pytest.raises(ConsoleError, match=r"XEUR\. Run SOF1VGS0 again"):
        upgraded.submit()
    upgraded.sign_off()
    assert "2017-12-27" in upgraded.published()


def test_adopting_from_a_date_takes_only_the_later_days(upgraded):
    upgraded.approve(request(upgraded, "2017-12-21"))
    upgraded.sign_off()
    assert "2017-12-18" in upgraded.published()
    assert "2017-12-22" not in upgraded.published()
    assert offered(upgraded, "status") == [("adopted from 2017-12-21",)]
    assert offers.waiting(upgraded.ws) == []
    assert trail.verify(upgraded.ws) == []


def test_what_was_left_of_the_past_is_adopted_only_by_name(upgraded):
    upgraded.approve(request(upgraded, "2017-12-21"))
    with pytest.raises(ConsoleError, match="Name what you want of XEUR"):
        request(upgraded)
    upgraded.approve(request(upgraded, only=["xeur"]))
    assert offered(upgraded, "name") == []


def test_a_further_change_is_offered_after_an_adoption_from_a_date(upgraded, monkeypatch):
    upgraded.approve(request(upgraded, "2017-12-21"))
    library_closes(monkeypatch, "XEUR", "2018-02-01")
    upgraded.ws.cache.clear()
    assert offered(upgraded, "status") == [("offered",)]


def test_adopting_the_whole_history_leads_to_a_restatement(upgraded):
    review = upgraded.approve(request(upgraded))
    assert columns(review.contents.tables["Impact"], "published_days") == [("1",)]
    assert upgraded.corrections()
    upgraded.decide()
    upgraded.sign_off()
    assert not {"2017-12-18", "2017-12-22"} & upgraded.levels().keys()
    first = explaining.explain(
        upgraded.ws, runs.choose(upgraded.ws, "SOF1VGS0", 1), day("2017-12-18")
    )
    assert str(first.lines[0].step.value) == "1672.76"
    assert trail.verify(upgraded.ws) == []


def test_an_adoption_outdates_a_waiting_sign_off(upgraded):
    upgraded.run()
    waiting = upgraded.submit()
    upgraded.approve(request(upgraded, "2017-12-21"))
    assert "XEUR" in approvals.review(upgraded.ws, waiting).outdated


def test_an_approval_adopts_the_days_that_were_requested(upgraded, monkeypatch):
    number = request(upgraded)
    library_closes(monkeypatch, "XEUR", "2017-12-19")
    upgraded.ws.cache.clear()
    upgraded.approve(number)
    assert offered(upgraded, "change") == [("2017-12-19 is closed (was open).",)]


def test_a_name_that_is_not_on_offer_is_refused(upgraded):
    with pytest.raises(ConsoleError, match="Did you mean XEUR"):
        request(upgraded, only=["XEURO"])


@pytest.mark.parametrize("name", ["MUNICH", "XCME"])
def test_a_change_to_one_of_our_own_calendars_is_offered(office, monkeypatch, name):
    office.define(f"id = 'SOF1VGS0'\nbased_on = 'SOF1VGS0'\nparameters.roll_calendars = ['{name}']")
    office.prices({13: 3500, 14: 3510})
    office.sign_off()
    monkeypatch.setattr(exchange_days, "_MUNICH_DATES", (*exchange_days._MUNICH_DATES, (3, 14)))
    monkeypatch.setitem(exchange_days._HURRICANE_SANDY, day("2018-03-14"), "closed")
    office.ws.cache.clear()
    ((offer, change),) = offered(office, "name", "change")
    assert offer == name
    assert "2018-03-14 is closed" in change


def test_market_facts_that_are_adopted_from_a_date_begin_a_version(signed, monkeypatch):
    before = signed.published()
    table_says(monkeypatch, "VG", cycle="MZ")
    signed.ws.cache.clear()
    assert offered(signed, "name", "change") == [("VG", "cycle is MZ (was HMUZ).")]
    signed.prices({20: 4000, 21: 4040}, "VGM2018")
    signed.approve(request(signed, "2017-12-21"))
    signed.sign_off()
    assert before.items() <= signed.published().items()
    last, new = (float(signed.published()[f"2017-12-{d}"][0]) for d in (20, 21))
    assert new == round(last * 1.01, 2)
    assert offered(signed, "status") == [("adopted from 2017-12-21",)]
    assert trail.verify(signed.ws) == []


def test_a_market_keeps_its_calendar_when_the_release_gives_it_another(signed, monkeypatch):
    table_says(monkeypatch, "VG", calendar="XLON")
    signed.ws.cache.clear()
    signed.prices({21: 3560})
    signed.sign_off()
    assert offered(signed, "change") == [("calendar is XLON (was XEUR).",)]
    signed.approve(request(signed))
    assert offered(signed, "name") == []
