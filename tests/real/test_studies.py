"""What the studies of the real market data find. They are costly, so they are made once."""

import json
import shutil

import pytest

from console.operations.exceptions import alerts
from console.store.workspace import Workspace
from tests.office import Office
from tests.real import studies
from tests.support import once


def study(office, data):
    studies.load(office, data)
    basket, back_test = studies.basket(office), studies.back_test(office)
    raised = alerts.of_run(office.ws, back_test.run)
    checks = list(studies.checks(office, planted=6))
    return {
        "basket_end": [basket.run.last_day, basket.run.blocked_on],
        "back_test_end": back_test.run.last_day,
        "missing_carry": [alert.series for alert in raised if alert.rule == "missing_carry"],
        "volatilities": list(back_test.volatilities.values()),
        "moves_a_year": [tuned.moves_a_year for tuned in checks],
        "caught_of_planted": [[tuned.caught, tuned.planted] for tuned in checks],
    }


@pytest.fixture(scope="module")
def studied(data, empty_template, tmp_path_factory):
    def build(folder):
        with Workspace.open(shutil.copyfile(empty_template, folder / "real.db")) as ws:
            found = study(Office(ws, folder), data)
        (folder / "found.json").write_text(json.dumps(found, default=str))

    return json.loads((once(tmp_path_factory, "studies", build) / "found.json").read_text())


def test_the_basket_runs_to_the_end_of_its_real_inputs(studied):
    assert studied["basket_end"] == ["2021-12-01", None]


def test_the_back_test_runs_to_the_end_of_its_real_inputs(studied):
    assert studied["back_test_end"] == "2023-08-31"


def test_a_gap_of_years_in_a_markets_prices_raises_one_alert(studied):
    assert studied["missing_carry"].count("JB") == 1


def test_the_back_test_keeps_near_its_volatility_target(studied):
    assert all(0.045 < volatility < 0.055 for volatility in studied["volatilities"])


def test_real_prices_raise_few_warnings(studied):
    assert max(studied["moves_a_year"]) <= 3


def test_every_planted_error_is_caught(studied):
    assert {tuple(counts) for counts in studied["caught_of_planted"]} == {(6, 6)}
