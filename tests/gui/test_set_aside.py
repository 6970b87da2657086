from console.operations.inputs import inbox
from tests.importing.samples import CLEAN, STORED
from tests.importing.stored import stored


def test_a_superseded_file_is_set_aside_and_taken_back(at_office, office):
    d = at_office
    (folder := office.folder / "inbox").mkdir()
    (folder / "eurex.csv").write_text(CLEAN.replace("3543", "3534"))
    (folder / "eurex_v2.csv").write_text(CLEAN)
    inbox.set_folder(office.operator, folder)
    d.menu("Import from the inbox")
    assert "set a bad or superseded file aside" in d.text()
    d.click("Set a file aside…")
    d.choose("File", "eurex.csv")
    d.fill("Reason", "Superseded")
    d.click("Set aside")
    d.click("Import")
    assert stored(office, "settlements") == STORED
    d.menu("Files set aside…")
    assert d.columns("Set aside", "file", "reason") == [("eurex.csv", "Superseded")]
    d.click("Take back")
    assert list(inbox.offered(office.ws, None)) == ["eurex.csv"]
