"""A place where a rulebook can be read in two ways, and the switch that chooses between them."""

from collections.abc import Mapping
from typing import NamedTuple


class Reading(NamedTuple):
    topic: str
    section: str
    switch: str  # A parameter's dotted name.
    ways: Mapping[str, str]  # What each value means, by the value as `--set` takes it.
    rulebook: str = ""  # A word of its title, if the question arises in only one of the family's.
