"""The manual points only to what exists."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
ARCHITECTURE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def resolves(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_relative_links_lead_to_a_file_and_its_heading(page):
    links = re.findall(r"\]\((?!\w+:)([^)]+)\)", prose(page))
    assert [link for link in links if not resolves(page, link)] == []


def test_the_modules_that_the_architecture_names_exist():
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", ARCHITECTURE)
    assert paths
    assert [p for p in paths if not ((ROOT / "console" / p).exists() or (ROOT / p).exists())] == []


def test_the_diagram_shows_the_subpackages_that_there_are():
    (diagram,) = re.findall(r"```text(.*?)```", ARCHITECTURE, flags=re.DOTALL)
    packages = (init.parent for init in ROOT.glob("console/*/*/__init__.py"))
    assert set(re.findall(r"\w+/\w+", diagram)) == {f"{p.parent.name}/{p.name}" for p in packages}
