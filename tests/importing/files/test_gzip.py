"""A gzip file is read as what it holds, and kept as it came."""

import gzip

import pytest

from console.errors import ConsoleError
from console.operations.inputs import imports
from console.store import batches, blobs
from tests.importing.books import spreadsheetml, xls, xlsx, zipped
from tests.importing.samples import CLOSES
from tests.importing.stored import stored

TEXT = b"date,instrument,close\n2017-12-13,EEM,45\n"


@pytest.mark.parametrize("write", [lambda _: TEXT, xlsx, xls, spreadsheetml])
def test_what_it_holds_is_read_and_its_own_bytes_are_kept(office, write):
    packed = gzip.compress(write(CLOSES))
    office.load(office.file(packed, "download"))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]
    assert blobs.get(office.ws, batches.every(office.ws)[0].blob) == packed


def test_the_name_inside_names_the_series(office):
    office.load(office.file(gzip.compress(b"Date,Close\n2017-12-13,45\n"), "EEM.csv.gz"))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]


def test_an_archive_gives_its_gzip_and_xml_workbooks_but_no_other_xml(office):
    members = {
        "a.csv.gz": gzip.compress(TEXT),
        "b.xml": spreadsheetml(CLOSES).replace(b"EEM", b"GLD"),
        "manifest.xml": "<files/>",
        "old.tar.gz": gzip.compress(bytes(600)),
    }
    done = office.load(office.file(zipped(members), "day.zip"))
    assert stored(office, "closes") == ["2017-12-13,EEM,45", "2017-12-13,GLD,45"]
    assert "manifest.xml" in done.notes[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(TEXT)[:-6], "cut short"),
        (gzip.compress(b""), "is empty"),
        (gzip.compress(gzip.compress(TEXT)), "inside an archive"),
    ],
    ids=["cut", "empty", "twice"],
)
def test_a_bad_one_is_refused(office, content, message):
    with pytest.raises(ConsoleError, match=message):
        office.load(office.file(content))


def test_a_file_packed_ahead_of_the_lock_is_kept_whole(office, monkeypatch):
    monkeypatch.setattr(imports, "_PACKED_AHEAD_BYTES", 0)
    monkeypatch.setattr(blobs, "_PART_BYTES", 7)
    office.load(office.file(packed := gzip.compress(TEXT)))
    assert blobs.get(office.ws, batches.every(office.ws)[0].blob) == packed
