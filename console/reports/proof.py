"""A level's steps as live formulas, so that a checker need not trust the console."""

import io
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill

from console.calculation.model.steps import Step, spell
from console.reports.export import SYNTHETIC
from console.reports.workbook import add_table, heading_cells, new_book, set_up, typed_cell
from console.tables import Table

_COLUMNS = ("Step", "Value", "The console's value", "Difference", "Section", "Formula or source")
_WIDTHS = (58, 20, 20, 12, 9, 90)
_GIVEN = PatternFill("solid", fgColor="FFF7DB")
_KEY = (
    "Yellow cells are given: the state at the last close, and the day's inputs. The other values "
    "in column B are formulas."
)


def proof_bytes(
    lines: Sequence[tuple[int, Step, str]], notes: Sequence[str], about: Table, *, synthetic: bool
) -> bytes:
    """Each line is a depth, a step and its source. The first is the level."""
    book, root = new_book(), lines[0][1]
    sheet = book.create_sheet("Proof")
    notes = [*[f"{SYNTHETIC}."] * synthetic, *notes, _KEY]
    first = len(notes) + 7
    set_up(sheet, _WIDTHS, first - 1, SYNTHETIC * synthetic)
    sheet.freeze_panes = None
    rows = {step: row for row, (_, step, _) in enumerate(lines, start=first)}
    title = typed_cell(sheet, f"Proof of {root.label}")
    title.font = Font(bold=True, size=14)
    level = typed_cell(sheet, root.value)
    sheet.append([title])
    sheet.append(["Level by the formulas below", _formula(sheet, f"B{first}", level.number_format)])
    sheet.append(["Level by the console", level])
    sheet.append(["Do they agree?", _formula(sheet, 'IF(ABS(B2-B3)<1E-9,"Yes","NO")', "General")])
    for note in notes:
        sheet.append([typed_cell(sheet, note)])
    sheet.append([])
    sheet.append(heading_cells(sheet, _COLUMNS))
    for depth, step, source in lines:
        name = typed_cell(sheet, step.title)
        name.alignment = Alignment(indent=min(depth, 15))
        value = float(step.value) if isinstance(step.value, Decimal) else step.value
        cells: list[Any] = [typed_cell(sheet, value), None, None]
        if step.formula is not None:
            formula = _formula(
                sheet, spell(step.formula, lambda operand: f"B{rows[operand]}"), "General"
            )
            cells = [
                formula,
                cells[0],
                _formula(sheet, f"B{rows[step]}-C{rows[step]}", "0.0E+00;-0.0E+00;0"),
            ]
        elif step.symbol:
            cells[0].fill = _GIVEN
        else:
            name.font = Font(bold=True)
        how = "; ".join(filter(None, (step.in_symbols(), step.note, source)))
        sheet.append([name, *cells, typed_cell(sheet, step.section), typed_cell(sheet, how)])
    add_table(book, "About", about, SYNTHETIC * synthetic)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _formula(sheet: Any, text: str, number_format: str) -> Any:
    cell: Any = WriteOnlyCell(sheet, f"={text}")
    cell.number_format = number_format
    return cell
