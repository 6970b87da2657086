"""Which of several columns holds the value."""

import pytest

from console.errors import ConsoleError
from tests.importing.samples import STORED
from tests.importing.stored import stored

ONE_CONTRACT = "Date,Open,Last,Settle,Volume\n2017-12-14,1,2,3543,9\n2017-12-13,1,2,3565.5,9"


def test_a_file_of_one_contract_is_named_by_its_file(office):
    office.load(office.file(ONE_CONTRACT, "FESX_MAR18_daily.csv"))
    assert stored(office, "settlements") == STORED


def test_a_note_says_which_column_was_chosen(office):
    done = office.load(office.file(ONE_CONTRACT), series="VGH2018")
    assert "Settle is taken, not Last" in " ".join(done.notes)


def test_close_is_preferred_to_adjusted_close(office):
    office.load(office.file("Date,Adj Close,Close\n2017-12-13,40,45", "EEM.csv"))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]


@pytest.fixture
def history(office):
    content = "Date,Close,Dividends,Stock Splits\n2017-12-13,70,0,2\n2017-12-14,71,0.5,0"
    return office.file(content, "XLE.csv")


def test_closes_are_taken_from_beside_dividends_and_splits(office, history):
    office.load(history)
    assert stored(office, "closes") == ["2017-12-13,XLE,70", "2017-12-14,XLE,71"]
    assert stored(office, "corporate_actions") == []


@pytest.mark.parametrize(
    ("column", "action"),
    [("Dividends", "2017-12-14,XLE,dividend,0.5"), ("Stock Splits", "2017-12-13,XLE,split,2")],
)
def test_a_chosen_column_of_actions_gives_the_days_that_have_one(office, history, column, action):
    office.load(history, column=column)
    assert stored(office, "corporate_actions") == [action]
    assert stored(office, "closes") == []


def test_a_lone_column_of_dividends_is_not_taken_for_closes(office):
    office.load(office.file("Date,Dividends\n2017-12-19,0.7"), series="EEM")
    assert stored(office, "corporate_actions") == ["2017-12-19,EEM,dividend,0.7"]
    assert stored(office, "closes") == []


def test_dividends_cannot_be_imported_as_closes(office, history):
    with pytest.raises(ConsoleError, match="corporate actions in Dividends"):
        office.load(history, column="Dividends", kind="closes")
