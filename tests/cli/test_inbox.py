import pytest

from tests.importing.samples import CLEAN


@pytest.fixture
def folder(cli, tmp_path):
    (made := tmp_path / "in").mkdir()
    (made / "good.csv").write_text(CLEAN)
    cli("import", made / "good.csv")
    (made / "new.csv").write_text(CLEAN.replace("VGH", "VGM"))
    (made / "old.csv").write_text(CLEAN.replace("VGH", "VGM").replace("3543", "3534"))
    return made


def test_a_conflict_names_both_files_and_the_cure(cli, folder):
    refusal = cli("inbox", folder, status=1).err
    assert "--set-aside FILE for each bad or superseded file among new.csv" in refusal


def test_a_bad_file_is_named_in_the_cure(cli, folder):
    (folder / "old.csv").write_text("")
    assert "add --set-aside old.csv --reason TEXT" in cli("inbox", folder, status=1).err


def test_a_dry_run_sets_nothing_aside(cli, folder):
    assert "old.csv" not in cli("inbox --dry-run --set-aside old.csv", folder).out
    assert "old.csv" not in cli("inbox --list-aside", folder).out


def test_the_rest_is_imported_and_the_file_can_be_taken_back(cli, folder):
    assert "new.csv" in cli("inbox --set-aside old.csv --reason Superseded", folder).out
    assert "old.csv,Superseded" in cli("inbox --list-aside").out
    assert "Set old.csv aside: Superseded" in cli("audit").out
    cli("inbox --take-back old.csv")
    assert "old.csv" in cli("inbox --dry-run").out
