import pytest

from console.errors import ConsoleError
from console.operations.exceptions import alerts
from tests.support import day


@pytest.fixture
def troubled(office):
    """A jump on the 15th, and no price on the 18th."""
    office.prices({13: 3500, 14: 3510, 15: 3900, 19: 3910})
    assert office.run().blocked_on == day("2017-12-18")
    return office


def test_a_blocked_run_still_warns_of_its_earlier_days(troubled):
    assert troubled.rules() == ["large_move", "level_move", "missing_price"]


def test_an_open_warning_holds_its_day_back(troubled):
    with pytest.raises(ConsoleError, match="2 open alerts.*submit up to 2017-12-14"):
        troubled.submit()


def test_a_block_cannot_be_acknowledged(troubled):
    with pytest.raises(ConsoleError, match="can only be cured"):
        alerts.acknowledge(troubled.operator, [alert.id for alert in troubled.alerts()], "Fine")
    assert len(troubled.alerts()) == 3


def test_a_block_holds_back_only_its_own_and_later_days(troubled):
    assert alerts.acknowledge_index(troubled.operator, "SOF1VGS0", "The rally is real") == 2
    troubled.approve(troubled.submit())
    assert max(troubled.published()) == "2017-12-15"


def test_the_approver_is_told_of_warnings_acknowledged_in_bulk(troubled):
    alerts.acknowledge_index(troubled.operator, "SOF1VGS0", "The rally is real")
    unusual = troubled.approve(troubled.submit()).contents.unusual
    assert "2 warnings acknowledged in bulk by operator: The rally is real" in unusual


def test_an_acknowledgement_needs_a_reason(troubled):
    with pytest.raises(ConsoleError, match="reason is empty"):
        alerts.acknowledge_index(troubled.operator, "SOF1VGS0", " ")


@pytest.fixture
def acknowledged(office):
    office.prices({13: 3500, 14: 3900})
    office.run()
    alerts.acknowledge_index(office.operator, "SOF1VGS0", "Real")
    return office


def test_an_acknowledgement_survives_a_rerun(acknowledged):
    acknowledged.prices({15: 3910})
    acknowledged.run()
    assert acknowledged.rules() == []


def test_an_acknowledgement_lapses_when_its_numbers_change(acknowledged):
    acknowledged.prices({14: 3901, 15: 3910})
    acknowledged.run()
    assert acknowledged.rules() == ["large_move", "level_move"]
