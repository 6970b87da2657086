"""A file that is too large is refused before it fills the memory."""

import io

import pytest
from openpyxl import Workbook

from console.errors import ConsoleError
from console.importing import limits
from tests.importing.books import xlsx, zipped
from tests.importing.samples import CLOSES


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("FILE_BYTES", "x" * 200, "the limit is"),
        ("WORKBOOK_BYTES", xlsx(CLOSES), "unpacks to"),
        ("ROWS", "date,EEM\n" + "2017-12-13,45\n" * 200, "The limits are"),
        ("ARCHIVE_MEMBERS", zipped({f"{n}.csv": "" for n in range(101)}), "more than 100 files"),
    ],
    ids=lambda value: str(value)[:15] if isinstance(value, str) else "file",
)
def test_each_limit_refuses(office, monkeypatch, limit, content, message):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(ConsoleError, match=message):
        office.load(office.file(content))


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(office):
    book, content = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(content)
    with pytest.raises(ConsoleError, match="clear stray cells"):
        office.load(office.file(content.getvalue()))
