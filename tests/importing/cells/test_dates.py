"""A date is read right, or refused with a cure."""

from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from console.importing.cells.dates import DateReader, contract_month
from console.importing.options import NO_OPTIONS
from tests.importing.samples import NOISE

DAYS = st.dates(date(1995, 1, 1), date(2040, 12, 31))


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


@given(NOISE)
@settings(max_examples=1500)
def test_noise_gives_a_date_or_a_cure(text):
    with suppress(ValueError):
        assert 1900 <= DateReader([text], NO_OPTIONS).read(text).year < 2200
    with suppress(ValueError):
        assert 1 <= contract_month(text)[1] <= 12
