import pytest

from console.operations.audit import replays, trail
from console.operations.runs import runs


@pytest.fixture
def daily(signed):
    for on, price in {21: 3560, 22: 3570, 27: 3580}.items():
        signed.prices({on: price})
        signed.sign_off()
    return signed


@pytest.fixture
def restated(daily):
    daily.prices({21: 3565})
    daily.decide()
    daily.prices({28: 3590})
    daily.sign_off()
    return daily


def replayed(office, monkeypatch):
    numbers, replay = [], runs.replay
    monkeypatch.setattr(runs, "replay", lambda ws, run: numbers.append(run.id) or replay(ws, run))
    assert trail.verify(office.ws) == []
    return numbers


def test_one_replay_serves_an_unbroken_stretch_of_sign_offs(daily, monkeypatch):
    assert replayed(daily, monkeypatch) == [4]


def test_a_superseded_level_takes_a_replay_of_its_own_stretch(restated, monkeypatch):
    assert len(replayed(restated, monkeypatch)) == 2


@pytest.mark.parametrize("level", ["'1'", "NULL"])
@pytest.mark.parametrize("publication", range(1, 7))
def test_any_altered_version_is_caught_without_its_digest(restated, tamper, publication, level):
    sql = f"UPDATE published_levels SET level = {level} WHERE publication_id = {publication}"
    tamper(restated.ws.path, sql)
    assert "The published level of SOF1VGS0" in next(replays.problems(restated.ws, "SOF1VGS0"))


def test_a_level_that_was_altered_together_with_its_run_is_caught(restated, tamper):
    """The restated level of the 21st is made to look like the one that it superseded."""
    first_day = "day = '2017-12-21' AND publication_id"
    for sql in (
        f"UPDATE published_levels SET level = (SELECT level FROM published_levels WHERE {first_day}"
        f" = 2) WHERE {first_day} = 5",
        "UPDATE runs SET levels_id = (SELECT levels_id FROM runs WHERE id = 4) "
        "WHERE id = (SELECT run_id FROM publications WHERE id = 5)",
    ):
        tamper(restated.ws.path, sql)
    assert "no longer gives" in next(replays.problems(restated.ws, "SOF1VGS0"))
