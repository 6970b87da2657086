"""A workspace written by commit a05efc2 opens, whole, and work goes on in it.

record_specimen.py says what happened in it on each day.
"""

import json

import pytest

from console import api
from tests.released.printed import HERE, INDICES, NEXT_DAY, rows, step_numbers

PRINTED = json.loads((HERE / "specimen" / "printed.json").read_text(encoding="utf-8"))
WAITING = PRINTED["requests"]["waiting"]


def levels(table):
    return {(row["index"], str(row["date"])): (str(row["level"]), row["status"]) for row in table}


def recorded(name):
    return levels(rows((HERE / "specimen" / name).read_text(encoding="utf-8")))


def approved(cli):
    """Every series: the five indices and the published sub-indices."""
    frames = (api.approved_levels(cli.db, index) for index in INDICES)
    return levels(row for frame in frames for row in frame.to_dict("records"))


def test_it_verifies_against_its_recorded_head(specimen):
    specimen(f"verify --head {PRINTED['audit_head']}")


@pytest.mark.parametrize("index", INDICES)
def test_it_prints_the_published_levels(specimen, index):
    printed = specimen(f"levels {index} --published").rows
    own = {key: level for key, level in recorded("published.csv").items() if key[0] == index}
    assert levels({"index": index} | row for row in printed) == own


def test_the_api_gives_the_published_levels_of_every_series(specimen):
    assert approved(specimen) == recorded("published.csv")


def test_it_exports_the_published_levels(specimen, tmp_path):
    specimen("export", tmp_path / "levels.csv")
    exported = rows((tmp_path / "levels.csv").read_text(encoding="utf-8"))
    assert levels(exported) == recorded("published.csv")


def test_it_keeps_both_versions_of_a_restated_level(specimen):
    versions = [[row["date"], row["level"]] for row in specimen("history SOF1VGS0").rows]
    assert versions == PRINTED["restated"]


def test_its_requests_stand_as_they_stood(specimen):
    states = {row["id"]: row["state"] for row in specimen("requests").rows}
    assert states == PRINTED["request_states"]


def test_it_keeps_the_evidence_of_a_disruption(specimen, tmp_path):
    specimen("disruption evidence 1", tmp_path)
    (saved,) = tmp_path.glob("*synthetic_notice.txt")
    assert "GLD did not trade" in saved.read_text(encoding="utf-8")


@pytest.mark.parametrize("level", PRINTED["explanations"])
def test_it_explains_an_old_level_with_the_same_numbers(specimen, level):
    shown = step_numbers(specimen(f"explain {level} --published").out)
    expected = PRINTED["explanations"][level]
    assert shown[0] == expected[0]
    assert [x for x in set(expected) - set(shown) if pytest.approx(x, rel=1e-8) not in shown] == []


def test_its_waiting_request_can_be_approved(specimen):
    specimen(f"approve {WAITING}", user="approver")
    day = ("SOF1VGS0", "2026-12-16")
    assert approved(specimen)[day] == recorded("published_next.csv")[day]


def test_the_next_day_is_signed_off_at_the_recorded_levels_with_no_restatement(specimen):
    specimen(f"approve {WAITING}", user="approver")
    specimen("import next_day")
    specimen(f"run --all --to {NEXT_DAY}")
    for index in sorted({alert["index"] for alert in specimen("alerts").rows}):
        specimen(f"ack --index {index} --reason 'Synthetic data'")
    specimen("approve", *specimen("submit", *INDICES).out.split(), user="approver")
    assert approved(specimen) == recorded("published.csv") | recorded("published_next.csv")
    specimen(f"verify --head {PRINTED['audit_head']}")
