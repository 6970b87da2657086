"""What XML forbids becomes a space, wherever in a workbook it is."""

import io
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from openpyxl import load_workbook

from console.calculation.model.steps import Step
from console.reports.proof import proof_bytes
from console.reports.workbook import workbook_bytes
from console.tables import Table

CODES = (*range(9), 11, 12, *range(14, 32), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF)
ALL = "".join(map(chr, CODES))


def opened(content):
    with ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            ElementTree.fromstring(archive.read(name))
    return load_workbook(io.BytesIO(content))


def test_in_headings_and_cells():
    sheet = opened(workbook_bytes({"Audit": Table([f"a{ALL}b"], [(f"a{ALL}b",)])}))["Audit"]
    assert list(sheet.values) == [(f"a{' ' * len(ALL)}b",)] * 2


@pytest.mark.parametrize("code", [0, 0x1F, 0xD800, 0xFFFE, 0xFFFF])
def test_in_a_sheets_name_and_its_page_header(code):
    text = f"a{chr(code)}b"
    book = opened(workbook_bytes({text: Table(["reason"], [(text,)])}, banner=text))
    assert (book["a b"]["A2"].value, book["a b"].oddHeader.center.text) == ("a b", "a b")


def test_in_a_proof():
    lines = [(0, Step(ALL, ALL, value=100.0, note=ALL), ALL)]
    book = opened(proof_bytes(lines, [ALL], Table([ALL], [(ALL,)]), synthetic=False))
    assert book["Proof"]["A1"].value.strip() == "Proof of"


def test_other_characters_are_kept():
    text = "Zürich\t東京\n\ud7ff\ue000\ufffd\U0001f4c8"
    assert (
        opened(workbook_bytes({"Audit": Table(["reason"], [(text,)])})).active["A2"].value == text
    )
