import pytest
from openpyxl import load_workbook

from console.importing.layouts.canonical import LAYOUTS
from console.operations.inputs import imports
from console.operations.publishing import templates
from console.operations.runs import runs
from console.operations.today import today
from console.operations.today.standing import Stage
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import day

DAY = day("2026-12-17")


@pytest.fixture
def at_demo(demo, tmp_path):
    with Workspace.open(demo) as ws:
        yield Office(ws, tmp_path)


@pytest.fixture
def template(at_demo, tmp_path):
    templates.write(at_demo.operator, path := tmp_path / "template.xlsx", [], DAY)
    return path


def fill_in(path, preview):
    """Types the values of an import's preview into a template."""
    arrived = {
        (column.days[0], key.name, key.field): column.values[0]
        for effect in preview.effects
        for key, column in effect.values.items()
    }
    book = load_workbook(path)
    for own in book:
        layout, (header, *rows) = LAYOUTS[own.title], own.rows
        for row in rows:
            cells = {heading.value: cell for heading, cell in zip(header, row, strict=True)}
            dated, name, *part = (cells[key].value for key in layout.keys)
            field = layout.field("".join(map(str, part)), layout.values[0])
            cells[layout.values[0]].value = arrived.get((str(dated.date()), name, field))
    book.save(path)


def last_levels(office):
    return [run.last_level for run in runs.run(office.operator, [], DAY)]


def test_an_empty_template_changes_nothing(at_demo, template):
    assert not at_demo.load(template).changes_anything


def test_a_template_that_is_filled_in_is_all_that_the_day_needs(at_demo, template, demo):
    inbox = demo.parent / "demo-inbox"
    fill_in(template, imports.preview(at_demo.ws, [inbox]))
    at_demo.load(template)
    from_template = last_levels(at_demo)
    assert {row.stage for row in today.board(at_demo.ws, DAY)} == {Stage.READY}
    at_demo.load(inbox)
    assert from_template == last_levels(at_demo)
