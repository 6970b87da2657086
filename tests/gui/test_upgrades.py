import pytest

from tests.later_release import library_closes
from tests.support import PASSWORD


@pytest.fixture
def upgraded(signed, monkeypatch, request):
    library_closes(monkeypatch, "XEUR", "2017-12-18")
    return request.getfixturevalue("at_signed")


def test_an_upgrade_is_announced_on_today_and_adopted_on_the_indices_screen(upgraded):
    d = upgraded
    assert "upgrades for SOF1VGS0" in d.text()
    d.click("See the upgrades")
    assert d.columns("Upgrades", "name", "status") == [("XEUR", "offered")]
    d.click("Adopt…")
    assert "It changes no level" in d.text()
    d.click("The whole history")
    assert "It changes 1 published day of SOF1VGS0" in d.text()
    d.fill("Reason", "Eurex was closed")
    d.click("Adopt")
    d.switch_to("approver", PASSWORD)
    d.go("Approvals")
    d.approve(PASSWORD)
    d.go("Today")
    assert "upgrades for" not in d.text()
