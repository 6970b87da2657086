"""XML Spreadsheet 2003, as funds' sites write it."""

import pytest

from console.errors import ConsoleError
from tests.importing.books import edited, spreadsheetml
from tests.importing.samples import CLOSES, DAY
from tests.importing.stored import stored

TITLED = spreadsheetml([["S&P, Dow &amp; Co"], *CLOSES])


@pytest.mark.parametrize(
    "content", [b"\xef\xbb\xbf" * 2 + TITLED, TITLED.decode().encode("utf-16")], ids=["8", "16"]
)
def test_byte_order_marks_and_stray_ampersands_are_borne(office, content):
    office.load(office.file(content, "fund.xls"))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]


@pytest.mark.parametrize(
    "edit",
    [
        ('<Cell><Data ss:Type="Number"', '<Cell ss:Index="3"><Data ss:Type="Number"'),
        ('<Cell><Data ss:Type="DateTime"', '<Cell ss:MergeAcross="1"><Data ss:Type="DateTime"'),
    ],
)
def test_a_skipped_or_merged_cell_keeps_the_next_in_its_column(office, edit):
    office.load(office.file(edited(spreadsheetml([["date", "EEM", "GLD"], [DAY, 120]]), *edit)))
    assert stored(office, "closes") == ["2017-12-13,GLD,120"]


def test_a_value_under_a_merged_cell_is_refused(office):
    with pytest.raises(ConsoleError, match="cell A2 lies under a merged cell"):
        office.load(office.file(edited(spreadsheetml(CLOSES), "<Cell>", '<Cell ss:MergeDown="1">')))


def test_no_entity_is_expanded(office):
    declared = '<!DOCTYPE Workbook [<!ENTITY e "EEM">]><Workbook'
    with pytest.raises(ConsoleError, match="DOCTYPE"):
        office.load(office.file(edited(spreadsheetml(CLOSES), "EEM", "&e;", "<Workbook", declared)))
