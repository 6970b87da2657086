"""An ordinary file gives the same result as a clean one, and a faulty one is refused."""

import random

import pytest

from console.errors import ConsoleError
from console.operations.inputs import imports
from tests.importing.books import xlsx
from tests.importing.samples import CLEAN, CLOSES, DAY, SAME, STORED, dated, priced, weights
from tests.importing.stored import stored

REFUSED = {
    "either order": (dated("01/02/2018", "02/03/2018"), "cell A2.*--date-order"),
    "both orders": (dated("13/12/2017", "12/14/2017"), "cell A2.*Use one format"),
    "no such day": (dated("2017-02-30", "2017-12-14"), "cell A2.*no day of the calendar"),
    "no date": (dated("2017-12-13", ""), "cell A3.*is empty"),
    "future": (dated("2017-12-13", "2071-12-14"), "cell A3.*in the future"),
    "thousands or decimals": (priced("3,565", "3,543"), "cell C2.*--decimal"),
    "two decimal marks": (priced("3565.5", "3543,5"), "cell C3.*another decimal mark"),
    "unquoted comma": (CLEAN.replace("3565.5", "3565,5"), "cell D2.*separator inside a number"),
    "a letter": (priced("3565.5", "35O3"), "cell C3.*not a number"),
    "infinity": (priced("3565.5", "1e999"), "cell C3"),
    "percent price": (priced("3565.5", "35%"), "cell C3.*percentage"),
    "price in bp": (CLEAN.replace("settlement", "settle (bp)"), "cell C2.*basis points"),
    "error saved as text": (priced("3565.5", "#REF!"), "cell C3.*#REF!"),
    "32nds of no bond": (priced("3565.5", "110-16"), "cell C3.*not a number"),
    "two values": (f"{CLEAN}2017-12-13,VGH18,3566", "cell C4.*3566 here.*3565.5 in.*cell C2"),
    "unknown root": (CLEAN.replace("VGH", "QQH"), "cell B2.*QQ"),
    "unclosed quote": (CLEAN.replace("3565.5", '"3565.5'), "quotation mark"),
    "two candidates": ("Date,Contract,Price,Value\n2017-12-13,VGH18,1,2", "Price.*Value.*--column"),
    "generic without a month": ("Date,VG1 Index\n2017-12-13,3565.5", "contract months"),
    "no name": ("Date,Settle\n2017-12-13,3565.5", "--series"),
    "Cyrillic name": ("date,instrument,close\n2017-12-13,Газпром,1".encode("cp1251"), "B2.*UTF-8"),
    "dividend of nothing": ("date,instrument,action,value\n2017-12-13,EEM,dividend,", "D2.*empty"),
    "text among contract dates": (
        "contract,last_trade\nVGH2018,2018-03-16\nsee,below\nVGM2018,2018-06-15",
        "B3",
    ),
    "empty": ("", "is empty"),
    "web page": ("<html><table>", "web page"),
    "binary": (bytes(range(256)), "neither a workbook nor text"),
    "prose": ("Dear all,\nno prices today.", "no table"),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_it_reads_as_the_clean_file_does(office, content):
    office.load(office.file(content))
    assert stored(office, "settlements") == STORED


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_a_fault_is_named_and_no_file_is_imported(office, content, message):
    good = office.file("date,instrument,close\n2017-12-13,EEM,45")
    with pytest.raises(ConsoleError, match=f"prices.csv.*{message}"):
        office.load(good, office.file(content, "prices.csv"))
    assert stored(office, "settlements") == stored(office, "closes") == []


@pytest.mark.parametrize(
    ("content", "options", "first"),
    [
        (dated("01/02/2018", "02/03/2018"), {"date_order": "dmy"}, "2018-02-01,VGH2018,3565.5"),
        (dated("01/02/2018", "02/03/2018"), {"date_order": "mdy"}, "2018-01-02,VGH2018,3565.5"),
        (dated("41620", "41621"), {"date_system": "1904"}, STORED[0]),
        (priced("3,565", "3,543"), {"decimal": "point"}, "2017-12-13,VGH2018,3565"),
        (priced("3,565", "3,543"), {"decimal": "comma"}, "2017-12-13,VGH2018,3.565"),
        ("Date,Contract,Price,Value\n2017-12-13,VGH18,1,3565.5", {"column": "value"}, STORED[0]),
        ("Date,Settle\n2017-12-13,3565.5", {"series": "VGH8"}, STORED[0]),
    ],
)
def test_the_flag_that_a_refusal_names_cures_it(office, content, options, first):
    office.load(office.file(content), **options)
    assert stored(office, "settlements")[0] == first


def test_a_damaged_file_gives_values_or_problems(office):
    chance = random.Random(0)
    samples = [x if isinstance(x, bytes) else x.encode() for x in SAME.values()]
    refused = 0
    for sample in [*samples, xlsx(weights(0.1))] * 20:
        content = bytearray(sample)
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            noise = bytes(chance.choices(b',;\t\n"-./09Az#\xff\0', k=chance.randint(0, 3)))
            content[at : at + chance.randint(0, 6)] = noise
        preview = imports.preview(office.ws, [office.file(bytes(content), "fuzzed.csv")])
        refused += bool(preview.problems)
        assert preview.problems or preview.table().rows, content
    assert 100 < refused < 700


@pytest.fixture
def book(office):
    old = [CLOSES[0], [DAY, "EEM", 44]]
    return office.file(xlsx(weights(0.1), Closes=CLOSES, Old=old, Notes=[["Hi"]], hidden=["Old"]))


def test_all_visible_sheets_are_read(office, book):
    office.load(book)
    assert stored(office, "weights") == ["2017-12-13,SOLSTAE,ES,0.1"]
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]


def test_a_hidden_sheet_is_left_out_with_a_note(office, book):
    assert "[Old]: It is hidden" in " ".join(office.load(book).notes)


def test_a_sheet_that_is_named_is_read_alone_even_if_hidden(office, book):
    office.load(book, sheet="old")
    assert stored(office, "closes") == ["2017-12-13,EEM,44"]
    assert stored(office, "weights") == []


def test_a_misspelt_sheet_gets_a_suggestion(office, book):
    with pytest.raises(ConsoleError, match="no sheet 'Close'. Did you mean Closes"):
        office.load(book, sheet="Close")


def test_a_sheet_of_volumes_is_not_taken_for_prices(office):
    prices, volumes = ([["Date", "EEM"], ["2017-12-13", n]] for n in (45, 9000))
    done = office.load(office.file(xlsx(prices, Volume=volumes), "etfs.xlsx"))
    assert stored(office, "closes") == ["2017-12-13,EEM,45"]
    assert "[Volume]: By its name" in " ".join(done.notes)
