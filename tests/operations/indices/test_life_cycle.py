import pytest

from console.errors import ConsoleError
from console.operations.audit import trail
from console.operations.indices import life_cycle
from console.operations.publishing import exports
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import day


def test_an_index_cannot_end_before_its_last_approved_level(signed):
    with pytest.raises(ConsoleError, match="from 2017-12-20 on"):
        life_cycle.terminate(signed.operator, "SOF1VGS0", day("2017-12-19"), "Ended")


def test_a_terminated_index_stops(signed):
    signed.approve(life_cycle.terminate(signed.operator, "SOF1VGS0", day("2017-12-21"), "Ended"))
    signed.prices({21: 3560, 22: 3570})
    assert signed.run().last_day == day("2017-12-21")


@pytest.mark.parametrize(
    ("index", "suffix"),
    [("SOF1VGS0", "csv"), ("SOLSTAE", "xlsx"), ("WRLDINDU", "csv"), ("RICARDO", "xlsx")],
)
def test_an_index_taken_over_from_a_state_equals_the_full_run(
    demo, recent_inputs, office, index, suffix
):
    path = office.folder / f"state.{suffix}"
    with Workspace.open(demo) as ws:
        theirs = Office(ws, office.folder)
        state = life_cycle.state(ws, index, day("2026-09-10"))
        exports.save(theirs.operator, path, {"State": state}, "State")
        expected = {on: level for on, level in theirs.levels(index).items() if on >= "2026-09-10"}
    office.load(recent_inputs)
    office.approve(life_cycle.take_over(office.operator, index, path, "Handed over"))
    office.sign_off(index)
    assert office.levels(index) == expected
    assert trail.verify(office.ws) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("date,2017-12-14", "level"),
        ("level,100", "no date"),
        ("date,2017-12-16\nlevel,100", "no day of the index"),
        ("date,2017-12-14\nlevel,abc", "level"),
        ("family,target_weight_basket", "is a rolling_future"),
    ],
)
def test_a_bad_state_is_refused(office, content, message):
    with pytest.raises(ConsoleError, match=f"state.csv.*{message}"):
        life_cycle.take_over(office.operator, "SOF1VGS0", office.file(content, "state.csv"), "Why")
