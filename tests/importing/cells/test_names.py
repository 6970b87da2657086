"""The spellings of contracts, pairs and instruments."""

from contextlib import suppress
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from console.market import symbols
from console.market.contracts import Contract
from console.market.table import markets
from tests.calculation.desk import reference
from tests.importing.samples import NOISE
from tests.importing.stored import stored


@given(st.sampled_from(sorted(markets())), st.integers(2000, 2035), st.integers(0, 3000))
def test_a_contract_is_known_by_any_length_of_year(root, year, days_before):
    contract, last_trade = Contract(root, year, 12), reference().last_trade
    on = last_trade(contract) - timedelta(days_before)
    for digits in (4, 2, 1):
        assert symbols.contract(f"{root}Z{str(year)[-digits:]}", on, last_trade) == contract


@given(NOISE)
@settings(max_examples=1500)
def test_noise_gives_a_symbol_or_a_cure(text):
    with suppress(ValueError):
        assert symbols.contract(text, date(2020, 1, 2), reference().last_trade).root in markets()
    for spell in (symbols.pair, symbols.instrument, symbols.component):
        with suppress(ValueError):
            assert spell(text)


@pytest.mark.parametrize(
    ("kind", "written", "expected"),
    [
        ("fx", "USD per EUR,1.18", "EURUSD,1.18"),
        ("closes", "XLE.US,70", "XLE,70"),
        ("settlements", "TYH2018,110-16", "TYH2018,110.5"),
        ("settlements", "TYH2018,110'165", "TYH2018,110.515625"),
        ("settlements", "TUH2018,107-022", "TUH2018,107.0703125"),
        ("settlements", "CLF2018,(37.63)", "CLF2018,-37.63"),
        ("settlements", "ZH2018,7400", "ZH2018,7400"),
        ("settlements", "ESZ7,2600", "ESZ2017,2600"),
        ("settlements", "ESU7,2600", "ESU2027,2600"),
        ("closes", "eem.p,$45.10", "EEM,45.1"),
        ("fx", "EUR/USD,1.175", "EURUSD,1.175"),
        ("fx", "AUDUSD3M,0.76", "AUDUSD3M,0.76"),
        ("rates", "USDSOFR=,1.25%", "SOFR,1.25"),
        ("weights", "SOLSTAE,0#STXE:,12.5%", "SOLSTAE,VG,0.125"),
        ("corporate_actions", "EEM,Special Dividend,0.5", "EEM,special_dividend,0.5"),
        ("vwaps", "ESH18,3,,2600,2600.25", "ESH2018,3,,2600,2600.25"),
        ("holidays", "xeur,Closed", "XEUR,closed"),
        ("reference_levels", "spxfp,283.1", "SPXFP,283.1"),
    ],
)
def test_spellings_are_stored_in_their_canonical_form(office, kind, written, expected):
    office.give(kind, f"2017-12-13,{written}")
    assert stored(office, kind) == [f"2017-12-13,{expected}"]
