"""Contents of files that several tests share."""

from datetime import date

from hypothesis import strategies as st

NOISE = st.text("0123456789.,-/'’ :%()eE+TZ#^=ESVGHMARdec²٣\x00", max_size=14) | st.text(max_size=8)

CLEAN = "date,contract,settlement\n2017-12-13,VGH2018,3565.5\n2017-12-14,VGH2018,3543\n"

STORED = CLEAN.splitlines()[1:]

HEADER = ["date", "index", "component", "weight"]

DAY = date(2017, 12, 13)

CLOSES = [["date", "instrument", "close"], [DAY, "EEM", 45]]


def weights(last):
    """Away from the sheet's corner, so that addresses can go wrong."""
    return [["Weights"], [None], *([None, *row] for row in (HEADER, [DAY, "SOLSTAE", "ES", last]))]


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
