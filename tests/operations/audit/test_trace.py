import pytest

from console.operations.audit import trail
from tests.office import column, columns
from tests.support import day


@pytest.fixture
def traced(signed):
    return trail.trace(signed.ws, "SOF1VGS0", day("2017-12-15"))


def test_a_published_level_leads_to_its_approver(traced):
    assert column(traced["Versions"], "approved_by")[0] == "approver"


def test_a_published_level_leads_to_its_inputs_and_their_rows(traced):
    assert set(columns(traced["Inputs"], "value", "row")) == {
        ("3500", "2"),  # The units were bought at it.
        ("3510", "3"),
        ("3520", "4"),
    }


def test_a_published_level_leads_to_its_file(traced):
    assert column(traced["Files"], "source") == ["file1.csv"]
