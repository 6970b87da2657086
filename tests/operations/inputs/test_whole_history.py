from datetime import timedelta

import pytest

from console.operations.in_force import indices
from console.operations.in_force.basis import bound
from console.operations.indices import definitions
from console.operations.inputs import whole_history
from tests.office import columns
from tests.operations.rolling import INDEX, NEW, OLD, march
from tests.support import day


def listed(office, index=INDEX, to=19, **options):
    found = whole_history.of(office.ws, [index], day(march(to)))
    return columns(
        whole_history.table(found, **options), "series", "first", "last", "days", "missing"
    )


def test_each_contract_is_listed_for_the_days_that_it_is_held_or_bought(rolling):
    assert listed(rolling) == [
        (OLD, march(7), march(14), "6", "1"),
        (NEW, march(14), march(19), "4", "4"),
    ]


def test_a_series_that_is_whole_is_not_among_the_missing(rolling):
    rolling.settle(old={14: 1050})
    assert [row[0] for row in listed(rolling, only_missing=True)] == [NEW]


def test_a_dated_version_needs_its_own_inputs_from_the_close_before(rolling):
    change = definitions.derive(
        rolling.operator, INDEX, INDEX, ["parameters.market=GX"], "Why", day(march(19))
    )
    rolling.approve(change.request)
    assert ("GXM2018", march(16), march(19), "2", "2") in listed(rolling)


@pytest.mark.parametrize("name", indices.BUILT_IN)
def test_the_history_holds_all_that_its_single_days_need(office, name):
    index, first = bound(office.ws, indices.get(office.ws, name)), day("2023-11-24")
    wanted = {}
    for own in index.history(first + timedelta(30)):
        for key in (key for route in own.routes for key in route):
            wanted.setdefault(key, set()).update(own.days.tolist())
    needs = [need for n in range(1, 26) for need in index.needs(first + timedelta(n))]
    assert needs
    assert [need for need in needs if need.day not in wanted.get(need.routes[0][0], ())] == []
