"""The worked examples, from their files and through the commands."""

import pytest

SERIES = ("VPREX5", "VWRLDEQT", "GLBLMCRO", "GMATSMOM", "GMATSCAR", "GMAXSMOM", "GMAXSCAR")


def test_the_four_formula_indices(cli, data, read):
    cli("import", data / "worked")
    for index, days in {
        "SOF1VGS0": 2295,
        "SOLSTAE": 5135,
        "WRLDINDU": 2899,
        "RICARDO": 2899,
    }.items():
        cli(f"run {index}")
        expected = {row["date"]: row["level"] for row in read(f"worked/expected/{index}.csv")}
        assert len(expected) == days
        assert cli.levels(index) == expected


def test_the_seven_series_of_vprex5(cli, data, read):
    cli("import", data / "worked_five")
    cli("run VPREX5")
    expected = read("worked_five/expected/levels.csv")
    for name in SERIES:
        assert cli.levels(f"VPREX5 --node {name}") == {
            r["date"]: r[name] for r in expected if r[name]
        }
    flagged = [
        r["date"] for r in cli("levels VPREX5 --node GLBLMCRO").rows if "indicative" in r["flags"]
    ]
    assert flagged == [r["date"] for r in expected if r["indicative"] in ("1", "true", "True")]
    assert len(flagged) > 500


@pytest.mark.parametrize("number", range(8))
def test_a_vendors_download(cli, data, read, number):
    case = read("vendor/expected.csv")[number]
    flags = [
        x for name in ("kind", "series", "column") if case[name] for x in (f"--{name}", case[name])
    ]
    cli("import", data / "vendor" / case["file"], *flags)
    stored = {row["date"]: [*row.values()][-1] for row in cli(f"inputs {case['kind']}").rows}
    assert (len(stored), float(stored[case["date"]])) == (int(case["values"]), float(case["value"]))
