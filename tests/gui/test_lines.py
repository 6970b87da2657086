"""Thinning a curve for the screen hides nothing."""

import numpy as np
import pytest
from PySide6.QtGui import QPen

from console.gui.widgets.lines import Line, Lines


@pytest.mark.parametrize("step", [2, 7, 64, 5000])
def test_thinning_keeps_both_ends_and_every_spike(step):
    x, y = np.arange(1001.0), np.ones(1001)
    y[[100, 500, 999]] = 9, -9, 5
    thin = Line(x, y, QPen()).thinned(step)
    assert {0, 100, 500, 999, 1000} <= set(thin.x)
    assert (thin.y == y[thin.x.astype(int)]).all()
    assert (np.diff(thin.x) > 0).all()


def test_the_value_axis_fits_the_days_in_view(qapp):
    x = np.arange(5.0)
    lines = Lines([Line(x, np.array([1, np.nan, 3, 4, 50]), QPen()), Line(x, x * np.nan, QPen())])
    assert lines.dataBounds(1, orthoRange=(0, 3)) == (1, 4)
    assert lines.dataBounds(1, orthoRange=(8, 9)) == (None, None)
