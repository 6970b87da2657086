from console.demo.files import SECOND_SOURCE


def test_a_file_is_imported_as_a_second_source_and_shown_beside_its_input(at_demo, tmp_path):
    (file := tmp_path / "bank.csv").write_text("date,contract,settlement\n2026-12-16,VGZ2026,1")
    at_demo.drop([file])
    at_demo.fill("Second source", "Bank")
    at_demo.click("Import")
    at_demo.go("Inputs")
    at_demo.tab("Second sources")
    found = at_demo.columns("Second sources", "second_source", "state")
    assert (found[0], found[1]) == (("Bank", "differs"), (SECOND_SOURCE, "confirms"))
