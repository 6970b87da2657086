import pytest

from console.errors import ConsoleError
from console.operations.audit import trail
from console.operations.exceptions import disruptions, proposals
from tests.office import records
from tests.support import day

GAP = day("2017-12-21")


@pytest.fixture
def waiting(signed):
    """A request to approve the levels of the 21st and the 22nd."""
    signed.prices({21: 3555, 22: 3570})
    signed.run()
    return signed.submit()


@pytest.fixture
def halt(signed, waiting):
    evidence = signed.file("Trading was halted", "notice.txt")
    return disruptions.record(signed.operator, "early closure", "VG", GAP, GAP, "Halt", [evidence])


def test_a_disruption_raises_an_alert(signed, halt):
    assert signed.rules() == ["disruption"]


def test_a_disruption_holds_back_a_request_that_was_waiting(signed, waiting, halt):
    with pytest.raises(ConsoleError, match="It has to end in"):
        signed.approve(waiting)


def test_a_disruption_holds_back_a_new_sign_off(signed, halt):
    with pytest.raises(ConsoleError, match="It has to end in"):
        signed.sign_off()


@pytest.mark.parametrize("ending", ["estimate", "suspension", "no effect"])
def test_a_day_is_signed_off_once_its_disruption_has_ended(signed, halt, ending):
    if ending == "no effect":
        signed.approve(disruptions.request_no_effect(signed.operator, halt, "It settled"))
    elif ending == "estimate":
        signed.change(proposals.estimate(signed.ws, "SOF1VGS0", GAP, "VGH8", "3560"))
    else:
        signed.change(proposals.suspension(signed.ws, "SOF1VGS0", GAP))
    signed.sign_off()
    assert records(disruptions.table(signed.ws))[0]["outcome"].startswith(ending)


def test_the_evidence_of_a_disruption_can_be_saved_again(signed, halt, tmp_path):
    (saved,) = trail.save_evidence(signed.operator, halt, tmp_path)
    assert saved.read_text() == "Trading was halted"
