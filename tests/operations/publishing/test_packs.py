import pytest

from console.errors import ConsoleError
from console.operations.exceptions import alerts, proposals
from console.operations.publishing import packs
from tests.office import sheet
from tests.support import day

DAY = day("2017-12-21")


@pytest.fixture
def estimated(signed):
    """A missing price is cured by an estimate, whose warnings are acknowledged."""
    signed.run(to=DAY)
    signed.change(proposals.estimate(signed.ws, "SOF1VGS0", DAY, "VGH8", "3900"))
    signed.run()
    alerts.acknowledge_index(signed.operator, "SOF1VGS0", "=As the cash index")
    return signed


@pytest.fixture
def pack(estimated, tmp_path):
    estimated.approve(estimated.submit())
    packs.write(estimated.operator, path := tmp_path / "pack.xlsx", DAY)
    return path


def test_there_is_no_pack_before_the_day_is_approved(estimated, tmp_path):
    with pytest.raises(ConsoleError, match="approved yet"):
        packs.write(estimated.operator, tmp_path / "pack.xlsx", DAY)


def test_a_pack_says_how_each_alert_was_resolved(pack):
    assert {row["rule"]: row["resolution"] for row in sheet(pack, "Alerts")} == {
        "missing_price": "cured",
        "large_move": "acknowledged",
        "level_move": "acknowledged",
    }


def test_a_pack_lists_the_estimates(pack):
    assert sheet(pack, "Estimates and overrides")[0]["value"] == 3900


def test_a_pack_lists_the_approvals_of_its_day(pack):
    assert [row["request"] for row in sheet(pack, "Approvals")] == [2, 3]


def test_a_pack_names_the_source_files_with_their_digests(pack):
    files = sheet(pack, "Source files")
    assert [(row["source"], len(row["sha256"])) for row in files] == [("file1.csv", 64)]
