"""Workbooks that were once misread, or took gigabytes."""

from console.operations.inputs import imports


def previewed(office, data, name):
    return imports.preview(office.ws, [data / "formats" / name])


def test_stray_cells_on_twenty_sheets_leave_the_table(office, data):
    assert previewed(office, data, "stray_cells.xlsx").summary().startswith("1 new value,")


def test_xlsxwriter_s_zero_is_refused(office, data):
    problems = previewed(office, data, "formula_stored_as_zero.xlsx").problems
    assert [problem.cell for problem in problems] == ["cell D2"]


def test_a_hidden_row_is_named(office, data):
    assert "row 3 is hidden" in previewed(office, data, "hidden_row.xlsx").notes[0]
