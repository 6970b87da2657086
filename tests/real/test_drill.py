"""A small drill, on the years that the checks were not tuned on."""

import pytest

from tests.real.drill.price_mistakes import MISTAKES
from tests.real.drill.trials import MATERIAL_BP, REPORTING, TUNING, alert_days, trials

KINDS = {mistake.name: mistake for mistake in MISTAKES}


@pytest.mark.parametrize(
    "kind",
    [
        "Yesterday's prices under today's date",
        "One exchange not updated",
        "Swapped digits in a settlement",
        "Swapped contract months",
    ],
)
def test_an_everyday_mistake_is_raised(data, kind):
    found = [t for t in trials(KINDS[kind], "basket", REPORTING, 3) if t.effect_bp > MATERIAL_BP]
    assert found
    assert all(t.rules and t.sources_differ for t in found)


def test_true_prices_of_the_tuning_years_raise_an_alert_on_at_most_twelve_days_a_year(data):
    assert 0 < len(alert_days("basket", TUNING)) <= 12 * 6


def test_true_prices_of_later_years_raise_an_alert_on_at_most_twelve_days_a_year(data):
    assert len(alert_days("basket", REPORTING)) <= 12 * 5
