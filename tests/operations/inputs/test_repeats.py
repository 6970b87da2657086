"""Files that repeat what an earlier one brought."""

import os

import pytest

from console.operations.exceptions import proposals
from console.operations.inputs import imports, inbox
from console.operations.runs import explaining
from tests.operations.rolling import march
from tests.support import day

GOOD = ["2017-12-13,EEM,dividend,0.5", "2017-12-14,XLE,dividend,0.6"]


@pytest.fixture(params=[["2017-12-15,XME,dividend,0.1"], []], ids=["corrected", "left out"])
def replaced(office, request):
    """The second file repeats the first one's good rows."""
    office.give("corporate_actions", *GOOD, "2017-12-15,XME,dividend,10")
    office.give("corporate_actions", *GOOD, *request.param)
    office.expected = GOOD + request.param
    return office


def test_a_value_that_a_later_file_repeats_outlasts_a_withdrawal(replaced):
    replaced.change(proposals.withdrawal(replaced.ws, 1))
    assert replaced.stored("corporate_actions") == replaced.expected


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
def test_it_goes_when_both_files_are_withdrawn(replaced, order):
    for number in order:
        replaced.change(proposals.withdrawal(replaced.ws, number))
    assert replaced.stored("corporate_actions") == []


def test_its_source_is_then_the_later_file(rolling):
    rolling.settle(old={13: 1040, 7: 1000, 8: 1010, 9: 1020, 12: 1030})
    rolling.change(proposals.withdrawal(rolling.ws, 1))
    lines = explaining.explain(rolling.ws, rolling.run(), day(march(13))).lines
    assert [x.origin.partition(";")[0] for x in lines if x.step.symbol == "Px(t)"] == [
        "file2.csv, row 2"
    ]
    assert rolling.notes() == {}


@pytest.mark.parametrize("names", ["abc", "aaa"])
def test_the_inbox_offers_an_earlier_content_that_comes_again_as_a_revision(office, names):
    (folder := office.folder / "inbox").mkdir()
    for name, price in zip(names, (3500, 3600, 3500), strict=True):
        (folder / f"{name}.csv").write_text(f"date,contract,settlement\n2017-12-13,VGH2018,{price}")
        os.utime(folder / f"{name}.csv", (price, price))  # However coarse the file times are.
        shown = imports.preview(office.ws, inbox.new_files(office.ws, folder))
        imports.commit(office.operator, shown, from_inbox=True)
    assert [change.after for change in shown.revisions] == [3500]
    assert inbox.new_files(office.ws, folder) == []
