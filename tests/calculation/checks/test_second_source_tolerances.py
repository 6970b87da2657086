from datetime import date

import numpy as np
import pytest

from console.calculation.checks.second_source import against_second_sources
from console.calculation.model.inputs import Inputs, Need, Series, SeriesKey
from console.calculation.model.settings import Checks
from console.market.calendars import to_days

DAY = date(2018, 3, 14)
NOTE, FUND = SeriesKey("settlements", "TYM2018"), SeriesKey("closes", "EEM")
VWAP, FX = SeriesKey("vwaps", "FMWOM2018", "3 trade_vwap"), SeriesKey("fx", "AUDUSD")
RATE, WEIGHT = SeriesKey("rates", "SOFR"), SeriesKey("weights", "BASKET", "ES")
DIVIDEND, SPLIT = (SeriesKey("corporate_actions", "EEM", name) for name in ("dividend", "split"))


def series(value):
    return Series(to_days([DAY]), np.array([float(value)]))


def expected(key, ours, theirs):
    held = {FUND: series(45)} | ({} if ours is None else {key: series(ours)})
    inputs = Inputs(lambda subject: {k: s for k, s in held.items() if k.subject == subject})
    needs = [Need.of(own, DAY) for own in held if own.kind != "corporate_actions"]
    second = {"B": {key: series(theirs)}}
    found = against_second_sources(inputs, second, lambda _: needs, DAY, Checks())
    return [suspect.expected for finding in found for suspect in finding.suspects]


@pytest.mark.parametrize(
    ("key", "ours", "theirs"),
    [
        (NOTE, 130.515625, 130.52),
        (NOTE, 130.5156, 130.515625),
        (VWAP, 6123.4567, 6123.46),
        (FX, 0.65434, 0.6543),
        (RATE, 1.8349, 1.83),
        (WEIGHT, 0.123456, 0.1235),
        (DIVIDEND, 0.26613, 0.266),
        (NOTE, None, 130),
    ],
)
def test_rounding_passes(key, ours, theirs):
    assert expected(key, ours, theirs) == []


@pytest.mark.parametrize(
    ("key", "ours", "theirs"),
    [
        (NOTE, 109.1328125, 109.13671875),
        (NOTE, 130.52, 130.515625),
        (FUND, 45.4, 45),
        (VWAP, 6123.45, 6123.54),
        (FX, 1.2345, 1.2346),
        (RATE, 1.83, 1.84),
        (WEIGHT, 0.1235, 0.1237),
        (DIVIDEND, 0.26, 0.27),
        (DIVIDEND, None, 0.005),
        (SPLIT, None, 2),
    ],
)
def test_a_small_mistake_is_raised_with_the_second_sources_value(key, ours, theirs):
    assert expected(key, ours, theirs) == [theirs]
