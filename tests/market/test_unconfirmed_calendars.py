"""The years in which a calendar's holidays are in doubt."""

from datetime import date

import pytest

from console import paths
from tests import fixed_clock


@pytest.fixture
def turn_of(office, monkeypatch):
    """Defines SOF1VGS0 with other roll calendars, priced over the turn of the year to `year`."""
    monkeypatch.setenv(fixed_clock.VARIABLE, "2045-01-01")

    def prepare(year, *calendars):
        days = [
            *(date(year - 1, 12, d) for d in range(19, 32)),
            *(date(year, 1, d) for d in range(1, 10)),
        ]
        days = [day for day in days if day.weekday() < 5]
        text = paths.resource("indices/SOF1VGS0.toml").read_text(encoding="utf-8")
        text = text.replace("SOF1VGS0", "ASIA").replace("2017-12-13", str(days[0]))
        office.define(text.replace('["XLON"]', str(list(calendars))))
        office.give("settlements", *(f"{day},VGH{year},{3500 + day.day}" for day in days))

    return prepare


def warnings(office):
    office.run("ASIA")
    return [alert for alert in office.alerts("ASIA") if alert.rule == "unconfirmed_calendar"]


@pytest.mark.parametrize(("calendar", "year"), [("XHKG", 2029), ("XTKS", 2041)])
def test_the_first_level_of_an_unconfirmed_year_has_the_one_warning(
    office, turn_of, calendar, year
):
    turn_of(year, calendar)
    [warning] = warnings(office)
    assert str(warning.day) == min(day for day in office.levels("ASIA") if day >= str(year))
    assert f"{calendar} in {year}" in warning.message
    assert not warning.blocking


@pytest.mark.parametrize(("calendar", "year"), [("XHKG", 2028), ("XTKS", 2040), ("XLON", 2041)])
def test_a_confirmed_year_has_none(office, turn_of, calendar, year):
    turn_of(year, calendar)
    assert warnings(office) == []
    assert max(office.levels("ASIA")) > str(year)


def test_an_imported_holiday_confirms_its_own_calendar_and_year_alone(office, turn_of):
    turn_of(2041, "XHKG", "XTKS")
    office.give("holidays", "2040-10-01,XHKG,closed", "2041-03-20,XTKS,closed")
    [warning] = warnings(office)
    assert "of XHKG in 2041" in warning.message
    office.give("holidays", "2041-10-01,XHKG,closed")
    assert warnings(office) == []
