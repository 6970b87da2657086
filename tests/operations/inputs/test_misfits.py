"""A series that does not fit its stored values, and what the preview takes it for."""

import pytest

from console.operations.inputs import doubts
from tests.operations.inputs.test_doubts import previewed


@pytest.fixture(autouse=True)
def history(office):
    closes = {"EEM": 45, "GLD": 120, "XLE": 47}
    rows = (f"2017-11-{d},{name},{x + d / 100}" for name, x in closes.items() for d in (13, 14, 15))
    office.give("closes", *rows)


def said(office, *rows):
    return " ".join(previewed(office, "closes", *rows).doubts.sentences())


@pytest.mark.parametrize(
    ("value", "likely"),
    [
        (120.4, "more likely GLD, whose stored values they continue"),
        (4520, "a factor of about 100"),
        (8_312_400, "more likely a volume"),
        (0.71, "more likely dividends"),
    ],
)
def test_what_a_value_more_likely_is(office, value, likely):
    assert likely in said(office, f"2017-11-16,EEM,{value}")


def test_a_copy_of_a_series_at_a_like_price(office):
    rows = (f"2017-11-{day},EEM,47.{day}" for day in (13, 14, 15))
    assert "more likely XLE, whose stored values they equal" in said(office, *rows)


def test_a_long_history_is_held_against_the_stored_values_too(office, monkeypatch):
    monkeypatch.setattr(doubts, "MOST_VALUES", 1)
    assert "100 times too large" in said(office, "2017-11-09,EEM,4490", "2017-11-10,EEM,4500")


def test_a_value_that_fits_is_not_doubted(office):
    assert said(office, "2017-11-16,EEM,45.3") == ""


def test_a_split_explains_a_new_level(office):
    office.give("corporate_actions", "2017-11-16,GLD,split,2.5")
    assert "more likely" not in said(office, "2017-11-16,GLD,47.2")
