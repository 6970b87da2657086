"""What the preview of an import doubts."""

import pytest

from console.importing.layouts.canonical import LAYOUTS
from console.operations.inputs import doubts, imports
from tests.calculation.desk import sessions
from tests.office import columns

DAYS = sessions("XNYS", "2017-10-02", "2017-11-15")


def previewed(office, kind, *rows):
    file = office.file("\n".join([",".join(LAYOUTS[kind].columns), *rows]), "today.csv")
    return imports.with_doubts(office.ws, imports.preview(office.ws, [file]))


@pytest.mark.parametrize(
    ("kind", "series", "usual", "wrong"),
    [
        ("closes", "UNREAD", "61", "610"),
        ("settlements", "CLF2018", "55", "550"),
        ("fx", "EURUSD", "1.25", "0.8"),
        ("rates", "SOFR", "0.5", "0.005"),
        ("weights", "SOLSTAE,ES", "-0.2", "0.2"),
    ],
)
def test_a_mistake_in_a_series_that_no_index_has_run_on(office, kind, series, usual, wrong):
    office.give(kind, *(f"{on},{series},{usual}" for on in DAYS))
    table = previewed(office, kind, f"2017-11-16,{series},{wrong}").doubts.table()
    assert columns(table, "file", "row", "value", "expected") == [("today.csv", "2", wrong, usual)]


def test_a_dividend_in_cents(office):
    office.give("closes", "2017-11-15,XLE,70")
    (doubt,) = previewed(office, "corporate_actions", "2017-11-16,XLE,dividend,45").doubts.values
    assert doubt.expected == 0.45


def test_a_vwap_outside_its_quotes(office):
    (doubt,) = previewed(office, "vwaps", "2017-11-16,FMWOZ2017,2,3030,2999,3001").doubts.values
    assert doubt.expected == 3000


def test_a_stored_mistake_is_not_laid_at_the_new_file(office):
    office.give("closes", "2017-11-13,GLD,6.1", "2017-11-14,GLD,61", "2017-11-15,GLD,61.2")
    assert not previewed(office, "closes", "2017-11-16,GLD,61.5").doubts.values


def test_history_is_left_to_the_run(office, monkeypatch):
    monkeypatch.setattr(doubts, "MOST_VALUES", 1)
    found = previewed(office, "closes", "2017-11-15,GLD,61", "2017-11-16,GLD,610").doubts
    assert (list(found.values), "left to the run" in found.note) == ([], True)
