from datetime import date

from console.store.batches import WITHDRAWAL
from console.store.inputs import Version, in_force


def test_a_withdrawal_is_the_source_of_a_value_whose_own_version_is_hidden():
    day = date(2018, 3, 13)
    first = Version(day, 1040.0, 6, 1, "import", "file1.csv", "operator", "")
    withdrawal = Version(day, 1041.5, 0, 3, WITHDRAWAL, "Withdrawal", "operator", "")
    assert in_force([first, withdrawal], {2}) == withdrawal
