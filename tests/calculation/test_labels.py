from typing import get_args

import pytest

from console.calculation import labels
from console.calculation.families.register import FAMILIES
from console.operations.in_force import indices


def declared(kind):
    for name, field in labels.fields(kind).items():
        yield name, field
        for inner in (field.kind, *get_args(field.kind)):
            yield from declared(inner)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_setting_has_a_label_and_help(family):
    found = [pair for model in labels.models(family).values() for pair in declared(model)]
    assert len(found) > 40
    assert [name for name, field in found if not (field.title and field.help)] == []


@pytest.mark.parametrize("family", FAMILIES)
def test_every_measure_has_a_unit(family):
    found = [pair for model in labels.models(family).values() for pair in declared(model)]
    assert {name for name, field in found if field.kind is float and not field.unit} <= {"decay"}


@pytest.mark.parametrize("index", indices.BUILT_IN)
def test_each_setting_of_an_index_has_a_label_of_its_own(index):
    definition = indices.built_in(index)
    titles = {labels.label(definition.family, name).title for name in definition.settings()}
    assert len(titles - definition.settings().keys()) == len(definition.settings())


def test_an_earlier_value_is_labelled_with_its_period():
    found = labels.label("target_weight_basket", "earlier.before 2027-01-04.rolls.ES.days")
    assert (found.title, found.unit) == ("Own roll of ES: length, before 2027-01-04", "days")
