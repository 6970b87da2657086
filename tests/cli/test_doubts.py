import pytest


@pytest.mark.parametrize("command", ["import", "import --dry-run", "inbox"])
def test_doubts_go_to_standard_error_and_refuse_nothing(cli, tmp_path, command):
    (folder := tmp_path / "in").mkdir()
    (first := tmp_path / "first.csv").write_text("date,instrument,close\n2018-02-01,GLD,61.9\n")
    (folder / "closes.csv").write_text("date,instrument,close\n2018-02-02,GLD,620\n")
    cli("import", first)
    assert "Doubt: closes.csv, row 2: GLD went from 61.9" in cli(command, folder).err
