"""Properties of the number, date and symbol parsers, and a short fuzzing run."""

import random
from contextlib import suppress
from datetime import date, timedelta
from math import isfinite

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from console.importing.dates import DateReader, contract_month
from console.importing.numbers import NumberReader, Style
from console.importing.options import NO_OPTIONS
from console.market import symbols
from console.market.contracts import Contract
from console.market.table import markets
from console.operations.inputs import imports
from tests.calculation.desk import reference
from tests.importing.books import xlsx
from tests.importing.test_text import SAME
from tests.importing.test_workbooks import weights

NOISE = st.text("0123456789.,-/'’ :%()eE+TZ#^=ESVGHMARdec²٣\x00", max_size=14) | st.text(max_size=8)
DAYS = st.dates(date(1995, 1, 1), date(2040, 12, 31))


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


@given(
    st.lists(DAYS, min_size=1, max_size=5),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y%m%d", "%a, %B %d, %Y"]),
)
@settings(max_examples=400)
def test_a_column_of_dates_is_read_right_or_refused(days, form):
    cells = [on.strftime(form) for on in days]
    reader = DateReader(cells, NO_OPTIONS)
    for cell, on in zip(cells, days, strict=True):
        if "/" in form and on.day != on.month and all(other.day <= 12 for other in days):
            with pytest.raises(ValueError, match="--date-order"):
                reader.read(cell)
        else:
            assert reader.read(cell) == on


@given(st.sampled_from(sorted(markets())), st.integers(2000, 2035), st.integers(0, 3000))
def test_a_contract_is_known_by_any_length_of_year(root, year, days_before):
    contract, last_trade = Contract(root, year, 12), reference().last_trade
    on = last_trade(contract) - timedelta(days_before)
    for digits in (4, 2, 1):
        assert symbols.contract(f"{root}Z{str(year)[-digits:]}", on, last_trade) == contract


@given(NOISE)
@settings(max_examples=1500)
def test_noise_gives_a_value_or_a_cure(text):
    with suppress(ValueError):
        assert isfinite(NumberReader(Style.of([text]), fractions="-'").read(text))
    with suppress(ValueError):
        assert 1900 <= DateReader([text], NO_OPTIONS).read(text).year < 2200
    with suppress(ValueError):
        assert 1 <= contract_month(text)[1] <= 12
    with suppress(ValueError):
        assert symbols.contract(text, date(2020, 1, 2), reference().last_trade).root in markets()
    for spell in (symbols.pair, symbols.instrument, symbols.component):
        with suppress(ValueError):
            assert spell(text)


def test_a_damaged_file_gives_values_or_problems(office):
    chance = random.Random(0)
    samples = [x if isinstance(x, bytes) else x.encode() for x in SAME.values()]
    refused = 0
    for sample in [*samples, xlsx(weights(0.1))] * 20:
        content = bytearray(sample)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            noise = bytes(chance.choices(b',;\t\n"-./09Az#\xff\0', k=chance.randint(0, 3)))
            content[at : at + chance.randint(0, 6)] = noise
        preview = imports.preview(office.ws, [office.file(bytes(content), "fuzzed.csv")])
        refused += bool(preview.problems)
        assert preview.problems or preview.table().rows, content
    assert 100 < refused < 700


def test_full_width_digits_are_digits_and_superscripts_are_not():
    reader = NumberReader(Style())
    assert reader.read("\uff14\uff10\uff0e\uff16\uff18") == 40.68
    with pytest.raises(ValueError, match="not a number"):
        reader.read("10²")
