import numpy as np
import pytest

from console.calculation.blocks.quotes import single, slots_of
from console.calculation.checks.inputs import check_inputs
from console.calculation.checks.levels import check
from console.calculation.model.inputs import Series, SeriesKey
from console.calculation.model.settings import Checks
from tests.calculation.desk import Given, calculate, reference, sessions

DAYS = sessions("XNYS", "2024-01-02", "2024-06-28")


def rules(values, kind="closes", extra=None, **thresholds):
    days = DAYS[: len(values)]
    given = Given().put(kind, "X", days, values)
    given.put(kind, "X", *extra) if extra else None
    quotes = single(given.inputs(), SeriesKey(kind, "X"), reference().calendars["XNYS"])
    with np.errstate(all="ignore"):
        found = check_inputs([quotes.read(slots_of(days), days, carry=False)], Checks(**thresholds))
        return sorted(finding.rule for finding in found)


def wobbling(size):
    return [100 * (1 + size * (n % 2)) for n in range(41)]


@pytest.mark.parametrize(
    ("values", "kind", "expected"),
    [
        ([100, 105], "closes", []),
        ([100, 105.01], "closes", ["large_move"]),
        ([*wobbling(0.005), 104], "closes", ["large_move"]),  # Its own move must not hide it.
        ([*wobbling(0.02), 108], "closes", []),
        ([*wobbling(0.02), 109.5], "closes", ["large_move"]),
        ([*wobbling(0.0001), 100.9], "closes", []),
        ([100, 10100], "settlements", ["large_move", "scale_slip"]),
        ([100, 10.1], "settlements", ["large_move", "scale_slip"]),
        ([100, 50.5], "closes", ["large_move", "unrecorded_split"]),
        ([1.1, 0.91], "fx", ["inverted_fx", "large_move"]),
        ([150, 0.00667], "fx", ["inverted_fx", "large_move"]),
        ([0.01, 0.05, -0.4], "rates", []),
        ([4.3, -4.3], "rates", ["large_move"]),
        ([4.3, 0.043], "rates", ["large_move", "scale_slip"]),
        ([100] * 5, "closes", []),
        ([100] * 30, "closes", ["stale_input"]),
        ([4.3] * 30, "rates", []),
    ],
)
def test_input_checks(values, kind, expected):
    assert rules(values, kind) == expected


def test_thresholds_are_settings():
    assert rules([100, 103], large_move_pct=2.0) == ["large_move"]


def test_a_price_on_a_closed_day_is_reported_and_not_used():
    assert rules(wobbling(0.01), extra=(["2024-01-15"], [500])) == ["closed_day_price"]


def test_level_moves_and_reference_levels():
    days = sessions("XEUR", "2017-12-13", "2017-12-20")
    given = Given().put("settlements", "VGH2018", days, [100, 105, 110.3, 110.4, 110.5, 110.6])
    calculation = calculate("SOF1VGS0", given, "2017-12-20", start_level=100)
    theirs = Series(days, np.array([100, 105.01, 110.35, 110.45, 110.5, 111]))
    found = [
        (str(f.day)[-2:], f.rule)
        for f in check(calculation, Checks(), theirs)
        if f.series == "SOF1VGS0"
    ]
    assert found == [
        ("15", "level_move"),
        ("15", "reference_level_differs"),
        ("20", "reference_level_differs"),
    ]
