"""Bloomberg Data License replies."""

import pytest

from console.errors import ConsoleError

SETTLE = "PX_SETTLE PX_SETTLE_LAST_DT"


def reply(fields, *rows, settings="PROGRAMNAME=getdata DATEFORMAT=yyyymmdd"):
    head = ["START-OF-FILE", "RUNDATE=20240117", *settings.split(), "START-OF-FIELDS"]
    data = ["END-OF-FIELDS", "START-OF-DATA", *rows, "END-OF-DATA", "END-OF-FILE"]
    return "\n".join([*head, "# Prices", *fields.split(), *data])


def load(office, text, **options):
    return " ".join(office.load(office.file(text, "reply.out"), **options).notes)


def test_a_settlement_is_dated_by_its_own_field_in_any_order(office):
    fields = "LAST_UPDATE_DT PX_LAST PX_SETTLE_LAST_DT PX_VOLUME PX_SETTLE"
    load(office, reply(fields, "VGH4 Index|0|5|20240117|4470|20240116|10|4458|"))
    assert office.stored("settlements") == ["2024-01-16,VGH2024,4458"]


@pytest.mark.parametrize(
    ("settings", "row"),
    [
        ("", "VGH4 Index|0|2|4458|01/02/2024|"),
        ("DATEFORMAT=ddmmyyyy", "VGH4 Index|0|2|4458|02/01/2024|"),
        ("DATEFORMAT=ddmmyy", "VGH4 Index|0|2|4458|020124|"),
        ("DATEFORMAT=dd-mmm-yy", "VGH4 Index|0|2|4458|02-Jan-24|"),
        ("DATEFORMAT=yyyyddmm", "VGH4 Index|0|2|4458|20240201|"),
        ("DELIMITER=,", '"VGH4 Index",0,2,4458,01/02/2024,'),
        ("COLUMNHEADER=yes", "SECURITIES|ERROR CODE|NUM FLDS|\nVGH4 Index|0|2|4458|01/02/2024|"),
    ],
)
def test_the_header_says_how_rows_are_written(office, settings, row):
    load(office, reply(SETTLE, row, settings=settings))
    assert office.stored("settlements") == ["2024-01-02,VGH2024,4458"]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("VGM4 Index|10|2| | |", "error code 10"),
        ("VGM4 Index|0|2|N.A.|N.A.|", "no value"),
        ("VGM4 Index|0|2|N.D.|20240116|", "no value"),
        ("VGM4 Index|0|2|N.S.|20240116|", "no value"),
        ("SMH4 Comdty|0|2|362.1|20240116|", "does not know"),
        ("ESH4C 4800 Index|0|2|51|20240116|", "options"),
        ("CLH4CLJ4 Comdty|0|2|-0.2|20240116|", "spreads"),
        ("ES1 Index|0|2|4790|20240116|", "generic"),
        ("ESZ3 Index|0|2|4700|20240116|", "had expired"),
    ],
)
def test_what_is_no_settlement_of_ours_is_left_out(office, row, reason):
    notes = load(office, reply(SETTLE, "VGH4 Index|0|2|4458|20240116|", row))
    assert office.stored("settlements") == ["2024-01-16,VGH2024,4458"]
    assert reason in notes


@pytest.mark.parametrize(
    ("ticker", "price", "stored"),
    [
        ("HGH4 Comdty", "376.65", "HGH2024,3.7665"),
        ("HGH4 Comdty", "3.7665", "HGH2024,3.7665"),
        ("JYH4 Curncy", "68.535", "JYH2024,0.0068535"),
        ("G H4 Comdty", "100.2", "GH2024,100.2"),
        ("NHH24 Index", "35700", "NIYH2024,35700"),
    ],
)
def test_bloombergs_roots_and_units_become_ours(office, ticker, price, stored):
    load(office, reply(SETTLE, f"{ticker}|0|2|{price}|20240116|"))
    assert office.stored("settlements") == [f"2024-01-16,{stored}"]


def test_one_reply_may_hold_closes_fixings_and_rates(office):
    prices = {"EEM US Equity": 38.1, "EURUSD WMCO Curncy": 1.08, "SOFRRATE Index": 5.3}
    rows = (f"{ticker}|0|4|N.A.|N.A.|{price}|20240116|" for ticker, price in prices.items())
    load(office, reply(f"{SETTLE} PX_LAST LAST_UPDATE_DT", *rows))
    assert [office.stored(kind) for kind in ("closes", "fx", "rates")] == [
        ["2024-01-16,EEM,38.1"],
        ["2024-01-16,EURUSD,1.08"],
        ["2024-01-16,SOFR,5.3"],
    ]


@pytest.mark.parametrize(
    "rows",
    [
        ["ESH4 Index|0|2|01/16/2024|4791|4790.25|", "ESH4 Index|0|2|01/17/2024|4771|N.A.|"],
        [
            "START SECURITY|ESH4 Index|PX_LAST|",
            "ESH4 Index|01/16/2024|4791|",
            "ESH4 Index|01/17/2024|4771|",
            "END SECURITY|ESH4 Index|PX_LAST|0|",
            "START SECURITY|ESH4 Index|PX_SETTLE|",
            "ESH4 Index|01/16/2024|4790.25|",
            "END SECURITY|ESH4 Index|PX_SETTLE|0|",
        ],
    ],
)
def test_a_history_gives_its_settlements_and_never_a_last_price_in_their_place(office, rows):
    load(office, reply("PX_LAST PX_SETTLE", *rows, settings="PROGRAMNAME=gethistory"))
    assert office.stored("settlements") == ["2024-01-16,ESH2024,4790.25"]


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (reply("PX_SETTLE", "VGH4 Index|0|1|4458|"), "Request PX_SETTLE_LAST_DT"),
        (reply("PX_VOLUME", "VGH4 Index|0|1|10|"), "Request PX_SETTLE or PX_LAST"),
        (reply("PX_YEST_CLOSE", settings="PROGRAMNAME=gethistory"), "Request PX_SETTLE or"),
        (reply(SETTLE, "VGH4 Index"), "import the reply"),
        (reply(SETTLE, "VGH4 Index|0|3|4458|20240116|10|"), "one value for each field"),
        (reply(SETTLE, "VGH4 Index|0|2|4458|20241316|"), "DATEFORMAT"),
        (reply(SETTLE, "VGH4 Index|0|2|4458|20240116|").partition("END-OF-DATA")[0], "cut short"),
    ],
)
def test_a_reply_that_cannot_be_trusted_is_refused(office, text, cure):
    with pytest.raises(ConsoleError, match=cure):
        load(office, text)


def test_the_user_may_name_the_field_that_dates_the_price(office):
    text = reply("PX_SETTLE LAST_UPDATE_DT", "VGH4 Index|0|2|4458|20240116|")
    load(office, text, roles={"date": "LAST_UPDATE_DT"})
    assert office.stored("settlements") == ["2024-01-16,VGH2024,4458"]
