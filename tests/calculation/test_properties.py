"""What holds for every family, on the demo's histories."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from console.calculation.blocks.volatility import ewma
from console.calculation.definition import Earlier
from console.calculation.index import Index
from console.calculation.model.inputs import Decisions
from console.operations.in_force import indices
from tests.calculation.desk import Given, assert_explained, bind, calculate, reference
from tests.support import day

FORMULA_INDICES = ("SOF1VGS0", "SOLSTAE", "WRLDINDU", "RICARDO")
END = day("2026-12-18")
DAYS = st.dates(date(2018, 1, 1), END)


@pytest.fixture(scope="module")
def full(synthetic):
    return {index: calculate(index, synthetic, END) for index in indices.BUILT_IN}


@pytest.mark.parametrize("index", FORMULA_INDICES)
@settings(max_examples=12)
@given(DAYS)
def test_cutting_the_inputs_changes_no_earlier_level(synthetic, full, index, last):
    cut = calculate(index, synthetic.cut(last), last)
    assert cut.blocked_on is None
    assert cut.levels.rows() == full[index].levels.between(last=last).rows()


@settings(max_examples=3)
@given(st.dates(date(1999, 3, 1), date(2012, 1, 1)))
def test_cutting_the_inputs_changes_no_earlier_level_of_the_tree(synthetic, full, last):
    cut = calculate("VPREX5", synthetic.cut(last), last)
    for name, own in cut.unrounded.items():
        whole = full["VPREX5"].unrounded[name].between(date.min, last).values
        assert own.values == pytest.approx(whole / whole[0] * 100, rel=1e-12)


@pytest.mark.parametrize(
    ("index", "market"),
    [
        ("SOF1VGS0", "VG"),
        ("SOLSTAE", "NIY"),
        ("SOLSTAE", "XLE"),
        ("WRLDINDU", "FMWO"),
        ("RICARDO", "ES"),
    ],
)
@settings(max_examples=3)
@given(st.sampled_from([0.125, 10, 100, 7]))
def test_scaling_a_market_changes_no_level(synthetic, full, index, market, factor):
    scaled = calculate(index, synthetic.scaled(market, factor), END).unrounded[index].values
    assert scaled == pytest.approx(
        full[index].unrounded[index].values, rel=1e-10, abs=0.0100001 * (index == "SOF1VGS0")
    )


@pytest.mark.parametrize("index", ["WRLDINDU", "RICARDO"])
def test_no_tranche_gains_more_than_its_cap_between_resets(full, index):
    calculation, gains = full[index], []
    states = [calculation.state(on).items for on in list(calculation.levels)[-300:]]
    for i in range(1, 21):
        references = np.array([float(state[f"tranche.{i}.reference"]) for state in states])
        gains.append(calculation.nodes[f"CFI.{i}"].values[-299:] / references[:-1])
        assert 13 <= len(set(references)) <= 17
    assert np.max(gains) == pytest.approx(1.04, abs=1e-12)


@pytest.mark.parametrize("index", FORMULA_INDICES)
@settings(max_examples=12)
@given(st.data())
def test_a_run_resumed_from_a_state_equals_the_full_run(synthetic, full, index, data):
    awkward = st.sampled_from(
        [day(d) for d in ("2023-10-17", "2024-03-11", "2022-11-25", "2024-04-02")]
    )
    on = full[index].levels.between(last=data.draw(DAYS | awkward)).last_day
    recent = {
        key: s.between(date.fromordinal(on.toordinal() - 8), END) for key, s in synthetic.items()
    }
    few = Given({key: series for key, series in recent.items() if len(series.days)})
    resumed = calculate(index, few, END, opening=full[index].state(on))
    assert resumed.levels.rows() == full[index].levels.between(on).rows()
    assert_explained(resumed, list(resumed.levels)[:3])


@pytest.mark.parametrize("index", indices.BUILT_IN)
def test_every_step_gives_its_value(full, index):
    days = list(full[index].levels)
    assert_explained(full[index], days[:3] + days[:: 700 if index == "VPREX5" else 41])


@pytest.mark.parametrize(
    ("index", "change"),
    [
        ("SOF1VGS0", {"market": "GX"}),
        ("SOLSTAE", {"etfs": ["GLD"], "transaction_cost": 0.001}),
        ("WRLDINDU", {"volatility_target": 0.1}),
        ("VPREX5", {"volatility_target": 0.02}),
    ],
)
def test_a_dated_version_leaves_earlier_levels_and_goes_on_from_them(
    synthetic, full, index, change
):
    since, old = day("2026-02-04"), indices.built_in(index)
    new = replace(bind(index, **change).definition, earlier=(Earlier(since, old.parameters),))
    dated = Index(new, reference(), Decisions()).calculate(synthetic.inputs(), END)
    assert since <= dated.levels.differing(full[index].levels)[0].item() <= day("2026-02-20")
    assert abs(dated.levels[since] / dated.levels.before(since) - 1) < 0.04
    assert_explained(dated, dated.levels.between(day("2026-02-03"), day("2026-02-05")))
    if index != "VPREX5":
        same = replace(old, earlier=(Earlier(since, old.parameters),))
        assert (
            Index(same, reference(), Decisions()).calculate(synthetic.inputs(), END).levels
            == full[index].levels
        )


@pytest.mark.parametrize("decay", [1e-9, 0.3, 0.9, 0.999999])
@pytest.mark.parametrize("length", [0, 1, 256, 1000])
def test_the_ewma_is_its_recursion(decay, length):
    returns, variances = np.random.RandomState(0).normal(0, 0.01, length), [0.2**2]
    returns[900:901] = np.nan
    for r in returns:
        variances.append(decay * variances[-1] + 252 * (1 - decay) * r**2)
    with np.errstate(all="ignore"):
        found = ewma(0.2, returns, decay, 252)
    np.testing.assert_allclose(found, np.sqrt(variances), rtol=1e-13)
