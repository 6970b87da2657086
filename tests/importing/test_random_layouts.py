"""Known values in random layouts come out as they went in, if need be after some questions."""

from tests.importing.adversary import Author
from tests.importing.random_layouts import ANSWERED, ASKED_AGAIN, RIGHT, outcome


def test_each_layout_gives_its_values_or_names_options_that_do(office):
    found = {seed: outcome(office.ws, Author(seed).write()) for seed in range(200)}
    assert {s: x for s, x in found.items() if x[0] not in (RIGHT, ANSWERED, ASKED_AGAIN)} == {}
    assert 80 < sum(result == RIGHT for result, _ in found.values()) < 160
