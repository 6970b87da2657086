"""Tables that are not in a canonical layout."""

import pytest

from tests.importing.stored import stored


def test_pairs_of_columns_keep_their_own_dates(office):
    content = (
        "EEM US Equity,,,GLD US Equity,\nDate,PX_LAST,,Date,PX_LAST\n"
        "2017-12-13,45,,2017-12-14,119\n2017-12-15,46,,,"
    )
    office.load(office.file(content))
    assert stored(office, "closes") == [
        "2017-12-13,EEM,45",
        "2017-12-14,GLD,119",
        "2017-12-15,EEM,46",
    ]


def test_a_wide_table_may_mix_kinds(office):
    office.load(office.file("Date,EEM,EURUSD,SOFR\n2017-12-13,45,1.17,1.3"))
    found = [stored(office, kind) for kind in ("closes", "fx", "rates")]
    assert found == [["2017-12-13,EEM,45"], ["2017-12-13,EURUSD,1.17"], ["2017-12-13,SOFR,1.3"]]


def test_wide_weights_in_percent(office):
    office.load(
        office.file("Date,ES (%),GLD (%)\n2017-12-13,12.5,-3"), kind="weights", series="SOLSTAE"
    )
    assert stored(office, "weights") == [
        "2017-12-13,SOLSTAE,ES,0.125",
        "2017-12-13,SOLSTAE,GLD,-0.03",
    ]


@pytest.mark.parametrize(
    ("header", "series", "note"),
    [("USD/EUR", "EURUSD", "USD/EUR is stored as EURUSD"), ("EEM (%)", "", "says percent")],
)
def test_a_header_at_odds_with_the_series_is_pointed_out(office, header, series, note):
    done = office.load(office.file(f"Date,{header}\n2017-12-13,0.85"), series=series)
    assert note in " ".join(done.notes)
