"""Vendors' layouts that are easily misread, each through the commands."""

import csv
import re
import shlex

import pytest

from console.importing.layouts.canonical import LAYOUTS
from tests.support import DATA


def cases():
    if DATA is None:
        return []
    with (DATA / "formats" / "expected.csv").open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("case", cases(), ids=lambda case: f"{case['file']} {case['flags']}")
def test_a_file_stores_exactly_its_expected_values(cli, data, case):
    expected = [tuple(row.split(",")) for row in case["values"].split("|") if row]
    flags = shlex.split(case["flags"])
    cli.add_staff()  # A refused import would create no workspace to look in.
    cli("import", data / "formats" / case["file"], *flags, status=0 if expected else 1)
    names = LAYOUTS[case["kind"]].columns[: len(expected[0]) if expected else None]
    assert cli(f"inputs {case['kind']}").columns(*names) == expected


@pytest.mark.parametrize(
    ("name", "flags", "status", "said"),
    [
        ("generics_unknown_root.xlsx", "--column PX_Last", 0, "Left out.*FV"),
        ("nymex_root_clash.csv", "", 0, "UB"),
        ("formula_stored_as_zero.xlsx", "", 1, "cell [A-Z][0-9]"),
        ("hidden_row.xlsx", "", 0, r"(?i)\b3\b.*hidden|hidden.*\b3\b"),
    ],
)
def test_the_import_says_what_it_left_out_or_refused(cli, data, name, flags, status, said):
    output = cli(f"import {flags}", data / "formats" / name, status=status)
    assert re.search(said, output.err)
