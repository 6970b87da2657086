import pytest

from console.operations.exceptions import proposals
from console.operations.runs import comparison, reconciliation
from tests.office import column, columns
from tests.support import day


def scenario(office):
    return office.run(settings=["start_level=1675.13"], what_if=["VGH8@2017-12-20=3621"])


@pytest.fixture
def compared(signed):
    return comparison.compare(signed.ws, "published", str(scenario(signed).id))


def test_a_scenario_changes_no_input_and_no_level(signed):
    before = signed.stored("settlements")
    comparison.compare(signed.ws, "published", str(scenario(signed).id))
    assert (signed.stored("settlements"), signed.levels()["2017-12-20"]) == (before, "1682.24")


def test_a_comparison_finds_the_days_that_differ(compared):
    assert (len(compared.days), str(compared.days[0])) == (6, "2017-12-13")


def test_a_comparison_names_its_causes(compared):
    assert column(compared.causes, "cause") == [
        "Settlements: VGH2018 on 2017-12-20, 3550 against 3621",
        "Parameter: start_level 1658.54 against 1675.13",
    ]


def test_a_comparison_splits_the_difference_between_its_causes(compared):
    effects = [float(effect) for effect in column(compared.causes, "effect_bp")]
    whole = float(column(compared.table(), "difference_bp")[-1])
    assert effects == pytest.approx([200, 102], abs=0.2)
    assert sum(effects) == pytest.approx(whole, abs=0.011)


def test_a_comparison_names_a_decision(signed):
    signed.change(proposals.suspension(signed.ws, "SOF1VGS0", day("2017-12-19")))
    found = comparison.compare(signed.ws, "1", str(signed.run().id))
    days = columns(found.table(), "date", "left", "right", "difference_bp")
    assert days[0] == ("2017-12-19", "1677.50", "", "")
    assert "suspended" in column(found.causes, "cause")[0]


def test_reconciling_ranks_the_closest_reading_first(signed):
    signed.give("reference_levels", "2017-12-13,THEIRS,1658.54", "2017-12-20,THEIRS,1682.23")
    found = reconciliation.reconcile(signed.ws, "SOF1VGS0", "theirs", ["chain=rounded,unrounded"])
    assert columns(found, "chain", "max_abs_bp") == [("unrounded", "0.0000"), ("rounded", "0.0594")]
