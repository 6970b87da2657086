"""The ECB's reference rates."""

import io
import zipfile

import pytest

from console.errors import ConsoleError

HISTORY = "Date,USD,JPY,CYP,\n2017-12-13,1.175,133.125,N/A,\n"
STORED = ["2017-12-13,EURJPY,133.125", "2017-12-13,EURUSD,1.175"]


@pytest.mark.parametrize(
    "content", [HISTORY, "Date, USD, JPY, \n13 December 2017, 1.175, 133.125, \n"]
)
def test_each_currency_is_so_much_for_one_euro(office, content):
    office.load(office.file(content))
    assert office.stored("fx") == STORED


def test_it_is_read_from_its_zip(office):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("eurofxref-hist.csv", HISTORY)
    office.load(office.file(packed.getvalue(), "rates.zip"))
    assert office.stored("fx") == STORED


@pytest.mark.parametrize("options", [{}, {"column": "USD", "kind": "fx"}])
def test_one_pair_can_be_chosen(office, options):
    office.load(office.file(HISTORY), series="EURUSD", **options)
    assert office.stored("fx") == STORED[1:]


def test_anybodys_table_of_currencies_is_not_taken_for_it(office):
    with pytest.raises(ConsoleError):
        office.load(office.file("Date,USD,JPY\n2017-12-13,1.5,0.1"))


def test_the_data_portals_averages_are_left_out(office):
    content = (
        "FREQ,CURRENCY,CURRENCY_DENOM,EXR_TYPE,EXR_SUFFIX,TIME_PERIOD,OBS_VALUE\n"
        "D,USD,EUR,SP00,A,2017-12-13,1.175\nM,USD,EUR,SP00,A,2017-11,1.16"
    )
    office.load(office.file(content))
    assert office.stored("fx") == STORED[1:]
