"""ICE's end-of-day files."""

import pytest

HEADER = "TRADE DATE|PRODUCT|STRIP|CONTRACT|CONTRACT TYPE|STRIKE|SETTLEMENT PRICE|EXPIRATION DATE"


def load(office, *rows):
    return office.load(office.file("\n".join([HEADER, *rows]), "icecleared.dat"))


@pytest.mark.parametrize(
    ("row", "stored"),
    [
        ("12/1/2017|Brent Crude Futures|3/1/2018|B|F||63.5|1/31/2018", "COH2018,63.5"),
        ("01/12/2017|Brent Crude Futures|01/03/2018|B|F||63.5|31/01/2018", "COH2018,63.5"),
        ("12/1/2017|LS Gasoil Futures|Mar18|G|F||560.25|3/12/2018", "QSH2018,560.25"),
        ("12/1/2017|Long Gilt Future|Mar-18|R|F||124.5|", "GH2018,124.5"),
        ("2017-12-01|FTSE 100 Index Future|Mar18|Z|F||7300.5|", "ZH2018,7300.5"),
    ],
)
def test_the_strip_is_the_contracts_month(office, row, stored):
    load(office, row)
    assert office.stored("settlements") == [f"2017-12-01,{stored}"]


@pytest.mark.parametrize(
    "row",
    [
        "12/1/2017|Brent Crude Futures|3/1/2018|B|C|60|4.5|1/26/2018",
        "12/1/2017|Brent Crude Futures|3/5/2018|B|F||63.5|",
        "12/1/2017|Brent Crude Futures|Q1 18|B|F||63.5|",
        "12/1/2017|Brent Crude Futures|Mar18/Apr18|B|F||0.5|",
        "12/1/2017|NG Basis Futures|3/1/2018|R|F||110|",
        "12/1/2017|WTI Crude Futures|3/1/2018|T|F||58|",
    ],
)
def test_other_rows_are_left_out_and_counted(office, row):
    done = load(office, row)
    assert office.stored("settlements") == []
    assert ": 1 row (" in "\n".join(done.notes)


def test_it_is_taken_from_a_folder_and_other_dat_files_are_not(office, tmp_path):
    (folder := tmp_path / "delivery").mkdir()
    (folder / "oil.dat").write_text(f"{HEADER}\n12/1/2017|Brent|Mar18|B|F||63.5|")
    (folder / "winmail.dat").write_bytes(bytes(range(256)))
    office.load(folder)
    assert office.stored("settlements") == ["2017-12-01,COH2018,63.5"]
