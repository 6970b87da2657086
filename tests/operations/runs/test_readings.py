"""Measuring readings, and a futures strategy's scale and curve, in a workspace."""

import pytest

from console import progress
from console.calculation.model.inputs import Subject
from console.demo.market import Synthetic
from console.operations.exceptions import alerts, estimates
from console.operations.publishing import templates
from console.operations.runs import comparison, readings
from console.operations.today.standing import Stage
from tests.office import column, sheet
from tests.support import day

OIL = """
id = "OIL"
based_on = "VPREX5"
[parameters]
markets = ["CL", "ES"]
currency = "USD"
start_date = 2020-01-02
base_date = 2020-09-01
decimals = 6
"""


@pytest.fixture(scope="module")
def prices():
    """Of 2019 and most of 2020, as rows to import."""
    return [
        f"{on},{rows.key[0]},{price}"
        for rows in Synthetic().rows()
        if rows.kind == "settlements" and rows.key[0][:-5] in ("CL", "ES")
        for on, price in zip(rows.days, rows.values[0], strict=True)
        if "2019" < str(on) < "2020-10-10"
    ]


@pytest.fixture
def oil(office, prices):
    office.give("settlements", *prices)
    office.define(OIL)
    return office


@pytest.fixture
def short(oil):
    """The curve of October's rebalancing has two contracts, and both are near."""
    oil.give("settlements", "2020-09-29,CLZ2020,50")
    return oil


def approve_to_june(oil):
    oil.run("OIL")
    alerts.acknowledge_index(oil.operator, "OIL", "Checked")
    oil.approve(oil.submit("OIL", day("2020-06-30")))


def test_a_reading_is_measured_as_its_scenario_differs(signed):
    (found,) = readings.measure(signed.ws, "SOF1VGS0")
    compared = comparison.compare(signed.ws, "1", str(signed.run(settings=[found.setting]).id))
    moves = [row[-1] for row in compared.table().rows]
    assert (found.first_day, found.latest_bp) == (compared.days[0], moves[-1])
    assert abs(found.largest_bp) == max(map(abs, moves))


def test_readings_are_listed_largest_first(oil):
    sizes = [abs(found.largest_bp) for found in readings.measure(oil.ws, "OIL")]
    assert sizes == sorted(sizes, reverse=True)
    assert sizes[0] > 0


def test_a_reading_without_its_inputs_says_what_is_missing(office):
    found = readings.measure(office.ws, "RICARDO")
    assert {(x.result, x.largest_bp) for x in found} == {("cannot be calculated", None)}
    assert "RICARDO stops on 2015-02-26" in found[0].note


def test_a_blocked_index_is_measured_up_to_its_gap(signed):
    signed.prices({22: 3600})
    (found,) = readings.measure(signed.ws, "SOF1VGS0")
    assert (found.result, str(found.last_day)) == ("measured in part", "2017-12-20")


def test_measuring_can_be_cancelled(signed):
    def watch(doing, _):
        if doing.startswith("Trying"):
            raise progress.CancelledError

    with progress.watched(watch), pytest.raises(progress.CancelledError):
        readings.measure(signed.ws, "SOF1VGS0")


def test_causes_before_the_base_date_have_their_true_size(oil, prices):
    price = next(float(r.split(",")[2]) for r in prices if r.startswith("2020-02-03,ESH2020"))
    approve_to_june(oil)
    scenario = oil.run("OIL", what_if=[f"ESH2020@2020-02-03={price * 1.01}"])
    found = comparison.compare(oil.ws, "published", str(scenario.id))
    assert found.days[-1] < day("2020-09-01")
    assert column(found.causes, "effect_bp") == column(found.table(), "difference_bp")[-1:]


def test_a_run_that_ends_before_the_base_date_differs_by_its_scale(oil):
    left, right = oil.run("OIL", day("2020-06-30")), oil.run("OIL")
    found = comparison.compare(oil.ws, str(left.id), str(right.id))
    assert [cause[:6] for cause in column(found.causes, "cause")] == ["Scale:"]


def test_a_run_that_ends_before_a_published_base_date_is_no_correction(oil):
    oil.sign_off("OIL")
    oil.run("OIL", day("2020-06-30"))
    assert "published_level_differs" not in oil.rules("OIL")


def test_levels_approved_up_to_before_the_base_date_keep_their_scale(oil):
    approve_to_june(oil)
    oil.give("settlements", "2020-03-10,ESZ2021,3000")  # Of a contract that is not held.
    assert oil.standing("2020-06-30", "OIL").stage == Stage.APPROVED


def test_an_estimates_proposals_have_the_scale_of_the_run(oil):
    oil.run("OIL")
    found = estimates.suggestions(oil.ws, "OIL", day("2020-02-03"), "ESH2020")
    level = float(oil.levels("OIL")["2020-02-04"])
    assert float(column(found, "level")[0]) == pytest.approx(level, rel=0.005)


def test_a_short_curve_warns_and_does_not_block(short):
    assert short.run("OIL").blocked_on is None
    alert = max((a for a in short.alerts("OIL") if a.rule == "short_curve"), key=lambda a: a.day)
    assert (str(alert.day), "CLZ2021" in alert.message) == ("2020-10-01", True)


def test_far_contracts_are_listed_as_missing_but_not_waited_for(short):
    short.run("OIL")
    standing = short.standing("2020-10-01", "OIL")
    assert standing.stage == Stage.ALERTS
    far = [s.key.name for s in standing.missing if s.key.subject == Subject("settlements", "CL")]
    assert far == ["CLX2021", "CLZ2021"]


def test_the_template_has_the_far_contracts_before_any_run(short):
    path = short.folder / "template.xlsx"
    templates.write(short.operator, path, ["OIL"], day("2020-10-01"), only_missing=True)
    assert [row["contract"] for row in sheet(path, "settlements")] == ["CLX2021", "CLZ2021"]
