"""A number is read right, or refused with a cure."""

from contextlib import suppress
from math import isfinite

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from console.importing.cells.numbers import NumberReader, Style
from tests.importing.samples import NOISE


@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=5),
    st.integers(0, 5),
    st.sampled_from([(".", ""), (".", ","), (",", ""), (",", "."), (",", " "), (".", "'")]),
)
@settings(max_examples=400)
def test_a_column_of_numbers_is_read_right_or_refused(units, decimals, marks):
    values = [n / 10**decimals for n in units]
    swap = {ord("."): marks[0], ord(","): marks[1]}
    cells = [f"{value:,.{decimals}f}".translate(swap) for value in values]
    proven, stated = NumberReader(Style.of(cells)), NumberReader(Style(marks[0], groups=True))
    for cell, value in zip(cells, values, strict=True):
        assert stated.read(cell) == value
        with suppress(ValueError):
            assert proven.read(cell) == value


@given(NOISE)
@settings(max_examples=1500)
def test_noise_gives_a_number_or_a_cure(text):
    with suppress(ValueError):
        assert isfinite(NumberReader(Style.of([text]), fractions="-'").read(text))


def test_full_width_digits_are_digits():
    assert NumberReader(Style()).read("\uff14\uff10\uff0e\uff16\uff18") == 40.68


def test_superscripts_are_not_digits():
    with pytest.raises(ValueError, match="not a number"):
        NumberReader(Style()).read("10²")
