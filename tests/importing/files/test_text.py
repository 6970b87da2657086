"""The quick way of reading text gives the cells that the csv module gives."""

import io

from hypothesis import given
from hypothesis import strategies as st

from console.importing.cells.sheets import grid
from console.importing.files.source import Source
from console.importing.files.text import Text


@given(st.lists(st.text("a1,; ", max_size=4), min_size=1), st.sampled_from(["\n", "\r\n", "\r"]))
def test_both_ways_agree(lines, end):
    text = Text(Source("a.csv", io.BytesIO(end.join(["a,1", *lines]).encode())))
    assert text.whole().cells.tolist() == grid(text.parts()).tolist()
