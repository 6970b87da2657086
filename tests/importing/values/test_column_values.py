"""The days and values that a column gives."""

import pytest

from tests.importing.samples import CLEAN
from tests.importing.stored import stored
from tests.office import records


@pytest.mark.parametrize(
    ("content", "kind", "expected"),
    [
        ("date,instrument,rate (bp)\n2017-12-13,SOFR,137.5", "rates", "SOFR,1.375"),
        ("date,instrument,rate_bps\n2017-12-13,SOFR,137.5", "rates", "SOFR,1.375"),
        ("date,SOFR in basis points\n2017-12-13,137.5", "rates", "SOFR,1.375"),
        ("date,SOFR\n,bp\n2017-12-13,137.5", "rates", "SOFR,1.375"),
        (
            "date,index,component,Weight [BP]\n2017-12-13,SOLSTAE,ES,25",
            "weights",
            "SOLSTAE,ES,0.0025",
        ),
        ("date,index,component,weight (%)\n2017-12-13,SOLSTAE,ES,25", "weights", "SOLSTAE,ES,0.25"),
        ("date,index,BP\n2017-12-13,SOLSTAE,0.25", "weights", "SOLSTAE,BP,0.25"),
    ],
)
def test_a_unit_in_the_header_is_followed(office, content, kind, expected):
    office.load(office.file(content), kind=kind)
    assert stored(office, kind) == [f"2017-12-13,{expected}"]


@pytest.mark.parametrize(
    ("kind", "row"),
    [
        ("weights", "2040-01-03,SOLSTAE,ES,0.1"),
        ("holidays", "2040-01-03,XEUR,closed"),
        ("corporate_actions", "2040-01-03,EEM,dividend,0.1"),
        ("contract_dates", "VGH2040,2040-03-15,"),
    ],
)
def test_what_is_known_early_may_be_dated_in_the_future(office, kind, row):
    office.give(kind, row)
    assert stored(office, kind) == [row]


def test_a_preview_gives_the_first_and_last_day(office):
    [row] = records(office.load(office.file(CLEAN)).table())
    assert (row["first"], row["last"]) == ("2017-12-13", "2017-12-14")


def test_a_preview_of_contract_dates_gives_no_days(office):
    [row] = records(office.give("contract_dates", "VGH2018,2018-03-16,").table())
    assert (row["first"], row["last"]) == ("", "")
