"""The way into the demo, and back into it."""

import shutil

import pytest

from console import paths
from console.demo import PASSWORD, workspace
from console.gui.entrance import PreparingPage


@pytest.fixture
def builds(monkeypatch, demo_template):
    """Copies the demo that the test run has built, which spares building it again."""
    built = []

    def build(path):
        built.append(path)
        shutil.copytree(demo_template, path.parent, dirs_exist_ok=True)

    monkeypatch.setattr(workspace, "build", build)
    return built


def test_the_welcome_page_offers_the_demo(d, builds):
    d.click("Try the demo")
    assert builds == [paths.default_demo()]
    assert "This is the demo" in d.text()


def test_the_window_shows_progress_while_the_demo_is_built(d, builds):
    d.window.open_demo(paths.default_demo())
    assert d.window.findChild(PreparingPage)


def test_a_second_start_goes_on_where_the_user_stopped(d, demo, builds):
    d.window.open_demo(demo)
    d.settle()
    d.sign_in("operator", PASSWORD)
    assert builds == []


def test_the_demo_can_be_started_again(d, demo, monkeypatch):
    built = []
    monkeypatch.setattr(workspace, "build", built.append)
    d.window.open_demo(demo)
    d.settle()
    d.click("Start the demo again…")
    d.click("Start again")
    assert built == [demo]


def test_a_real_workspace_is_never_taken_for_the_demo(d, office):
    d.window.open_demo(office.ws.path)
    d.settle()
    assert "holds data that is not the demo's" in d.text()
    assert d.button("Try the demo")
