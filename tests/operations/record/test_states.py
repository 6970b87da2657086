"""All that is said of a published level comes from the records, and is said at once."""

from datetime import timedelta

import pytest

from console import api
from console.errors import ConsoleError
from console.operations.access import clock
from console.operations.audit import trail
from console.operations.exceptions import alerts, disruptions, proposals
from console.operations.publishing import packs
from console.operations.record import history
from console.operations.runs import charts
from console.operations.today.standing import Stage
from tests.office import column, columns, records, sheet
from tests.operations.rolling import INDEX, march
from tests.support import day


@pytest.fixture
def corrected(rolling):
    rolling.imported = rolling.settle(old={12: 1041})
    return rolling


def pack(office, number, name):
    packs.write(office.operator, path := office.folder / "pack.xlsx", day(march(number)))
    return sheet(path, name)


def test_an_import_says_which_approved_levels_it_touches(corrected):
    (sentence,) = corrected.imported.touched
    assert f"{INDEX}: it moves 1 level by up to 106.80 bp, on 2018-03-12" in sentence


def test_an_import_of_the_next_day_touches_nothing(rolling):
    assert rolling.settle(old={14: 1050}).touched == []


def test_an_import_that_puts_a_value_back_ends_the_review(corrected):
    assert "ends their review" in corrected.settle(old={12: 1030}).touched[0]
    assert corrected.notes() == {}


def test_a_corrected_level_is_under_review_before_anybody_runs(corrected):
    assert corrected.notes() == {march(12): "under review"}
    assert corrected.standing(march(13)).stage == Stage.CORRECTION
    assert corrected.standing(march(12)).marks == "under review"


def test_the_api_and_the_chart_say_so_too(corrected):
    found = api.approved_levels(corrected.ws.path, INDEX, day(march(12)), day(march(12)))
    assert list(found["note"]) == ["under review"]
    chart = charts.chart(corrected.ws, history.published_run(corrected.ws, INDEX, day(march(12))))
    assert [event.day for event in chart.marks["Under review"]] == [day(march(12))]


def test_the_pack_calls_an_undecided_correction_open(corrected):
    corrected.run()
    assert {row["resolution"] for row in pack(corrected, 12, "Alerts")} == {"open"}
    assert [row["note"] for row in pack(corrected, 12, "Levels")] == ["under review"]


def test_acknowledging_a_correction_does_not_decide_it(corrected):
    corrected.run()
    alerts.acknowledge_index(corrected.operator, INDEX, "Seen")
    assert {row["resolution"] for row in pack(corrected, 12, "Alerts")} == {"open"}
    assert corrected.notes() == {march(12): "under review"}


def test_a_decline_is_in_the_pack_the_history_and_the_trace(corrected):
    number, on = corrected.decide(decline=True).request.id, day(march(12))
    assert number in [row["request"] for row in pack(corrected, 12, "Approvals")]
    assert {row["resolution"] for row in pack(corrected, 12, "Alerts")} == {"not restated"}
    tables = (
        history.versions(corrected.ws, INDEX),
        history.versions(corrected.ws, INDEX, on),
        trail.trace(corrected.ws, INDEX, on)["Versions"],
    )
    for table in tables:
        assert columns(table, "status", "request")[-1] == ("not restated", str(number))
    assert corrected.notes() == {march(12): f"not restated, by request {number}"}


def test_an_export_as_of_a_time_says_what_was_known_then(rolling, monkeypatch):
    start = clock.now()
    monkeypatch.setattr(clock, "now", lambda: start + timedelta(minutes=10))
    rolling.settle(old={12: 1041})
    monkeypatch.setattr(clock, "now", lambda: start + timedelta(minutes=20))
    rolling.decide()
    rows = [rolling.exported(as_of=start + timedelta(minutes=m))[march(12)] for m in (5, 15, 25)]
    assert [(row["level"], row["note"]) for row in rows] == [
        ("1030.00", ""),
        ("1030.00", "under review"),
        ("1041.00", ""),
    ]


@pytest.fixture
def withdrawn(rolling):
    rolling.settle(old={14: 1050}, new={14: 1000})
    rolling.sign_off()
    rolling.change(proposals.withdrawal(rolling.ws, 2))
    rolling.run(to=day(march(14)))
    return rolling


def test_withdrawing_the_prices_of_an_approved_day_is_a_correction(withdrawn):
    assert withdrawn.standing(march(14)).stage == Stage.CORRECTION
    assert withdrawn.notes() == {march(14): "under review"}
    assert "published_level_differs" in withdrawn.rules()


def test_a_day_without_its_prices_cannot_be_restated_but_can_be_left(withdrawn):
    with pytest.raises(ConsoleError, match="Cure any block"):
        withdrawn.decide()
    withdrawn.decide(decline=True)
    assert withdrawn.standing(march(14)).stage == Stage.APPROVED


@pytest.fixture(params=["holiday", "suspension"])
def closed(rolling, request):
    on = day(march(13))
    is_holiday = request.param == "holiday"
    rolling.change(
        proposals.holiday("XEUR", on) if is_holiday else proposals.suspension(rolling.ws, INDEX, on)
    )
    return rolling


def test_closing_the_last_approved_day_is_a_correction(closed):
    assert closed.standing(march(13)).stage == Stage.CORRECTION
    assert closed.notes()[march(13)] == "under review"
    closed.run()
    assert "published_level_differs" in closed.rules()


def test_its_restatement_cancels_the_level(closed):
    assert "It cancels the level of 2018-03-13." in closed.decide().contents.unusual
    row = closed.exported()[march(13)]
    assert (row["level"], row["status"]) == ("", "cancelled")
    assert column(history.versions(closed.ws, INDEX), "status") == ["final", "cancelled"]
    assert "cancelled by request" in closed.standing(march(13)).detail
    assert [row["status"] for row in pack(closed, 13, "Levels")] == ["cancelled"]


def test_the_api_gives_a_cancelled_level_only_when_asked(closed):
    closed.decide()
    every = api.approved_levels(closed.ws.path, INDEX, cancelled=True)
    assert len(api.approved_levels(closed.ws.path, INDEX)) == len(every) - 1
    assert list(every["status"])[-1] == "cancelled"


def test_the_day_after_a_cancelled_level_reaches_back_over_it(closed):
    closed.decide()
    closed.settle(old={14: 1050}, new={12: 1000, 14: 1020})
    row = records(closed.sign_off().contents.tables["Levels"])[0]
    assert row["change_pct"] in ("1.94", "2.00")  # A holiday also brings the roll forward.
    assert trail.verify(closed.ws) == []


@pytest.fixture
def disrupted(rolling):
    on = day(march(12))
    disruptions.record(rolling.operator, "trading_disruption", "VG", on, on, "Halted.")
    return rolling


def test_a_disruption_of_an_approved_day_is_on_today(disrupted):
    standing = disrupted.standing(march(13))
    assert standing.stage == Stage.ALERTS
    assert "On the approved day 2018-03-12: Disruption 1" in standing.detail
    assert disrupted.notes() == {march(12): "an open disruption of VG"}


def test_a_disruption_of_an_approved_day_is_in_the_next_review(disrupted):
    disrupted.settle(old={14: 1050}, new={14: 1000})
    assert any("Disruption 1" in note for note in disrupted.sign_off().contents.unusual)
