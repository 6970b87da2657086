"""One file of the inbox can be set aside without holding up the rest."""

import pytest

from console.errors import ConsoleError
from console.operations.inputs import imports, inbox
from tests.importing.samples import CLEAN


@pytest.fixture
def folder(office):
    (made := office.folder / "inbox").mkdir()
    (made / "good.csv").write_text(CLEAN)
    (made / "old.csv").write_text(CLEAN.replace("3543", "3534"))
    inbox.set_folder(office.operator, made)
    return made


def offered(office):
    return list(inbox.offered(office.ws, None))


def previewed(office):
    return imports.preview(office.ws, inbox.new_files(office.ws))


def test_both_files_of_a_conflict_are_at_fault(office, folder):
    (folder / "d.csv").write_text(CLEAN.replace("VGH", "VGM"))
    assert inbox.at_fault(previewed(office), offered(office)) == ["good.csv", "old.csv"]


def test_a_file_that_changes_is_offered_again(office, folder):
    inbox.put_aside(office.operator, ["old.csv"], "Superseded")
    assert offered(office) == ["good.csv"]
    (folder / "old.csv").write_text(CLEAN + "\n")
    assert (offered(office), inbox.aside(office.ws)) == (["good.csv", "old.csv"], [])


def test_a_change_after_the_preview_is_not_set_aside_unseen(office, folder):
    shown = previewed(office)
    (folder / "old.csv").write_text(CLEAN + "\n")
    inbox.put_aside(office.operator, ["old.csv"], "Superseded", shown=shown)
    assert "old.csv" in offered(office)


def test_an_earlier_preview_cannot_import_what_was_set_aside(office, folder):
    shown = imports.preview(office.ws, [folder / "old.csv"])
    inbox.put_aside(office.operator, ["old.csv"], "Superseded")
    with pytest.raises(ConsoleError, match="aside after this preview"):
        imports.commit(office.operator, shown, from_inbox=True)
    assert "old.csv" in [entry.file for entry in inbox.aside(office.ws)]


def test_a_second_source_s_file_is_set_aside_apart_from_its_namesake(office, folder):
    office.load(office.file(CLEAN), second_source="Vendor")
    (folder / "Vendor").mkdir()
    (folder / "Vendor" / "good.csv").write_text("nonsense")
    assert "Vendor/good.csv" in inbox.at_fault(previewed(office), offered(office))
    inbox.put_aside(office.operator, ["Vendor/good.csv"], "Garbled")
    assert offered(office) == ["good.csv", "old.csv"]


@pytest.mark.parametrize(
    ("names", "reason", "message"),
    [(["old.csv"], " ", "reason is empty"), (["old.csv", "odl.csv"], "Bad", "no new file")],
)
def test_a_refusal_sets_nothing_aside(office, folder, names, reason, message):
    with pytest.raises(ConsoleError, match=message):
        inbox.put_aside(office.operator, names, reason)
    assert inbox.aside(office.ws) == []
