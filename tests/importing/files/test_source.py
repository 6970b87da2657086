"""Folders and archives."""

from tests.importing.books import ods, xlsx, zipped
from tests.importing.samples import CLOSES, weights
from tests.office import records


def test_a_zip_and_a_folder_leave_litter_out(office, tmp_path):
    members = {"a/w.xlsx": xlsx(weights(0.1)), "__MACOSX/._w.xlsx": "x", "about.pdf": "%PDF"}
    (folder := tmp_path / "drop").mkdir()
    (folder / "day.zip").write_bytes(zipped(members))
    (folder / "closes.ods").write_bytes(ods(CLOSES))
    (folder / "~$closes.xlsx").write_text("Excel's lock")
    files = [row["file"] for row in records(office.load(folder).table())]
    assert files == ["closes.ods [Data]", "day.zip/a/w.xlsx [Data]"]
