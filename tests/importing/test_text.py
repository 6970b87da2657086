"""An ordinary text file gives the same result as a clean one."""

import pytest

from console.errors import ConsoleError

CLEAN = "date,contract,settlement\n2017-12-13,VGH2018,3565.5\n2017-12-14,VGH2018,3543\n"
STORED = CLEAN.splitlines()[1:]


def dated(first, second):
    return CLEAN.replace("2017-12-13", first).replace("2017-12-14", second)


def priced(first, second):
    return CLEAN.replace("3565.5", f'"{first}"').replace("3543", f'"{second}"')


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "code page": f"Échéances à Francfort\n{CLEAN}".encode("cp1252"),
    "full-width letters": CLEAN.replace("VGH", "\uff36\uff27\uff28"),
    "Windows lines": CLEAN.replace("\n", "\r\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " , "),
    "title": f"Eurex settlements\nPrinted on 2017-12-15\n\n{CLEAN}",
    "footer": f"{CLEAN}\nSource: the exchange\nTotal,,7108.5\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "repeated header": CLEAN + CLEAN,
    "index column": ",date,contract,settlement\n0,{}\n1,{}".format(*STORED),
    "order and case": "SETTLEMENT,Date,Contract\n3543,2017-12-14,vgh18\n3565.5,2017-12-13,VGH2018",
    "German": "Datum;Kontrakt;Abrechnungspreis\n13.12.2017;VGH18;3.565,5\n14.12.2017;VGH18;3.543",
    "French": "Date;Contrat;Compensation\n13 déc. 2017;VGH18;3 565,5\n14 déc. 2017;VGH18;3 543",
    "Bloomberg ticker": CLEAN.replace("VGH2018", "VGH8 Index"),
    "RIC": CLEAN.replace("VGH2018", "STXEH8^1"),
    "exchange code": CLEAN.replace("VGH2018", "FESX MAR18"),
    "day first": dated("13/12/2017", "14/12/2017"),
    "month first": dated("12/13/17", "12/14/17"),
    "month names": dated("13-Dec-17", '"December 14, 2017"'),
    "compact dates": dated("20171213", "20171214"),
    "times": dated("2017-12-13 00:00:00", "2017-12-14T00:00:00Z"),
    "serial dates": dated("43082", "43083"),
    "thousands": priced("3,565.50", "3,543.00"),
    "Swiss thousands": priced("3'565.50", "3'543"),
    "exponents": priced("3.5655E+03", "3.543e3"),
    "no-value markers": CLEAN
    + "".join(f"2017-12-{18 + n},VGH2018,{x}\n" for n, x in enumerate(["#N/A N/A", "-", ".", ""])),
    "wide": "Date,VGH2018,VGM2018\n2017-12-13,3565.5,\n2017-12-14,3543,",
    "dates across": "Contract,2017-12-13,2017-12-14\nVGH2018,3565.5,3543",
    "stacked": ",VGH8 Index,\nDates,PX_LAST,PX_SETTLE\n2017-12-13,1,3565.5\n2017-12-14,1,3543",
    "field above ticker": "Price,High,Close,Open\nTicker,VGH18,VGH18,VGH18\nDate,,,\n"
    "2017-12-13,1,3565.5,2\n2017-12-14,1,3543,2",
    "a row for each field": "date,ticker,field,value\n2017-12-13,VGH18,PX_LAST,1\n"
    "2017-12-13,VGH18,PX_SETTLE,3565.5\n2017-12-14,VGH18,PX_SETTLE,3543\n"
    "2017-12-15,VGH18,PX_VOLUME,900\n2017-12-15,VGM18,OPEN_INT,900",
    "generic with a month": "Date,Ticker,Contract Month,Settle\n"
    "2017-12-13,VG1 Index,MAR 18,3565.5\n2017-12-14,VG1 Index,MAR 18,3543",
}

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
    assert office.stored("settlements") == STORED


@pytest.mark.parametrize(("content", "message"), REFUSED.values(), ids=REFUSED)
def test_a_fault_is_named_and_no_file_is_imported(office, content, message):
    good = office.file("date,instrument,close\n2017-12-13,EEM,45")
    with pytest.raises(ConsoleError, match=f"prices.csv.*{message}"):
        office.load(good, office.file(content, "prices.csv"))
    assert office.stored("settlements") == office.stored("closes") == []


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
    assert office.stored("settlements")[0] == first


@pytest.mark.parametrize(
    ("kind", "written", "stored"),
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
def test_spellings_are_stored_in_their_canonical_form(office, kind, written, stored):
    office.give(kind, f"2017-12-13,{written}")
    assert office.stored(kind) == [f"2017-12-13,{stored}"]


def test_what_is_known_early_may_be_dated_in_the_future(office):
    office.give("weights", "2040-01-03,SOLSTAE,ES,0.1")
    office.give("holidays", "2040-01-03,XEUR,closed")
    office.give("corporate_actions", "2040-01-03,EEM,dividend,0.1")
    office.give("contract_dates", "VGH2040,2040-03-15,")
    assert office.stored("contract_dates") == ["VGH2040,2040-03-15,"]


def test_a_file_of_one_contract_is_named_by_its_file_and_says_what_was_chosen(office):
    content = "Date,Open,Last,Settle,Volume\n2017-12-14,1,2,3543,9\n2017-12-13,1,2,3565.5,9"
    notes = " ".join(office.load(office.file(content, "FESX_MAR18_daily.csv")).notes)
    assert office.stored("settlements") == STORED
    assert "Settle is taken, not Last" in notes


def test_close_is_preferred_to_adjusted_close(office):
    office.load(office.file("Date,Adj Close,Close\n2017-12-13,40,45", "EEM.csv"))
    assert office.stored("closes") == ["2017-12-13,EEM,45"]


def test_pairs_of_columns_keep_their_own_dates(office):
    content = (
        "EEM US Equity,,,GLD US Equity,\nDate,PX_LAST,,Date,PX_LAST\n"
        "2017-12-13,45,,2017-12-14,119\n2017-12-15,46,,,"
    )
    office.load(office.file(content))
    assert office.stored("closes") == [
        "2017-12-13,EEM,45",
        "2017-12-14,GLD,119",
        "2017-12-15,EEM,46",
    ]


def test_a_wide_table_may_mix_kinds(office):
    office.load(office.file("Date,EEM,EURUSD,SOFR\n2017-12-13,45,1.17,1.3"))
    found = [office.stored(kind) for kind in ("closes", "fx", "rates")]
    assert found == [["2017-12-13,EEM,45"], ["2017-12-13,EURUSD,1.17"], ["2017-12-13,SOFR,1.3"]]


def test_wide_weights_in_percent(office):
    office.load(
        office.file("Date,ES (%),GLD (%)\n2017-12-13,12.5,-3"), kind="weights", series="SOLSTAE"
    )
    assert office.stored("weights") == [
        "2017-12-13,SOLSTAE,ES,0.125",
        "2017-12-13,SOLSTAE,GLD,-0.03",
    ]


@pytest.mark.parametrize(
    ("content", "kind", "stored"),
    [
        ("date,instrument,rate (bp)\n2017-12-13,SOFR,137.5", "rates", "SOFR,1.375"),
        ("date,instrument,rate_bps\n2017-12-13,SOFR,137.5", "rates", "SOFR,1.375"),
        ("date,SOFR in basis points\n2017-12-13,137.5", "rates", "SOFR,1.375"),
        ("date,SOFR\n,bp\n2017-12-13,137.5", "rates", "SOFR,1.375"),
        ("date,index,component,Weight [BP]\n2017-12-13,SOLSTAE,ES,25", "weights", "ES,0.0025"),
        ("date,index,component,weight (%)\n2017-12-13,SOLSTAE,ES,25", "weights", "ES,0.25"),
        ("date,index,BP\n2017-12-13,SOLSTAE,0.25", "weights", "BP,0.25"),
    ],
)
def test_a_unit_in_the_header_is_followed(office, content, kind, stored):
    office.load(office.file(content), kind=kind)
    assert [row.split(",", 1)[1].removeprefix("SOLSTAE,") for row in office.stored(kind)] == [
        stored
    ]


def test_a_column_of_dividends_is_never_taken_for_closes(office):
    content = "Date,Close,Dividends,Stock Splits\n2017-12-13,70,0,2\n2017-12-14,71,0.5,0"
    history = office.file(content, "XLE.csv")
    office.load(history)
    office.load(history, column="Dividends")
    office.load(history, column="Stock Splits")
    office.load(office.file("Date,Dividends\n2017-12-19,0.7"), series="EEM")
    with pytest.raises(ConsoleError, match="corporate actions in Dividends"):
        office.load(history, column="Dividends", kind="closes")
    assert office.stored("closes") == ["2017-12-13,XLE,70", "2017-12-14,XLE,71"]
    assert office.stored("corporate_actions") == [
        "2017-12-13,XLE,split,2",
        "2017-12-14,XLE,dividend,0.5",
        "2017-12-19,EEM,dividend,0.7",
    ]


@pytest.mark.parametrize(
    ("header", "series", "note"),
    [("USD/EUR", "EURUSD", "USD/EUR is stored as EURUSD"), ("EEM (%)", "", "says percent")],
)
def test_a_header_at_odds_with_the_series_is_pointed_out(office, header, series, note):
    done = office.load(office.file(f"Date,{header}\n2017-12-13,0.85"), series=series)
    assert note in " ".join(done.notes)
