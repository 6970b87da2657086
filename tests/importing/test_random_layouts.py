"""Known values in random layouts come out as they went in, if need be after some questions."""

from console.importing.options import Options
from console.operations.inputs import imports
from tests.importing.adversary import Author
from tests.importing.random_layouts import ANSWERED, ASKED_AGAIN, RIGHT, outcome


def test_each_layout_gives_its_values_or_names_options_that_do(office):
    found = {seed: outcome(office.ws, Author(seed).write()) for seed in range(200)}
    assert {s: x for s, x in found.items() if x[0] not in (RIGHT, ANSWERED, ASKED_AGAIN)} == {}
    assert 80 < sum(result == RIGHT for result, _ in found.values()) < 160


def test_a_contracts_prices_that_rise_by_one_are_not_taken_for_row_numbers(office):
    text = "VGH4 Index,Date,ESH4 Index\n4461,2024-01-12,4793\n4462,2024-01-16,4799"
    (effect,) = imports.preview(office.ws, [office.file(text)], Options()).effects
    assert {key.name: list(own.values) for key, own in effect.values.items()} == {
        "VGH2024": [4461, 4462],
        "ESH2024": [4793, 4799],
    }
