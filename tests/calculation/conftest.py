import numpy as np
import pytest

from console.calculation.model.inputs import Series, SeriesKey
from console.demo.market import Synthetic
from console.importing.layouts.canonical import LAYOUTS
from tests.calculation.desk import Given


@pytest.fixture(scope="session")
def synthetic():
    """The demo's full histories."""
    given = Given()
    for rows in Synthetic().rows():
        layout = LAYOUTS[rows.kind]
        for column, values in zip(layout.values, rows.values, strict=True):
            if len(rows.days) and not np.isnan(values).any():
                field = layout.field("".join(rows.key[1:]), column)
                given[SeriesKey(rows.kind, rows.key[0], field)] = Series(rows.days, values)
    return given
