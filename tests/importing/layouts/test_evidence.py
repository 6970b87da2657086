"""Nothing is taken from a position, a neighbour or a name if the file has another candidate."""

import pytest

from console.errors import ConsoleError
from console.operations.inputs import imports
from tests.importing.books import xlsx
from tests.importing.stored import stored

D, ES = "2017-12-13", ["2017-12-13,ESH2018,2660"]
SERIES = {"series": "ESH2018"}

# The file, what is given at first, what the refusal says, and the answer.
ASKED = {
    "two unknown dates": (
        f"RunDt,BizDt,Contract,Settle\n2017-12-14,{D},ESH18,2660",
        *({}, r"RunDt \(A\), BizDt \(B\).*--map date", {"roles": {"date": "B"}}),
    ),
    "a second date that starts no pair": (
        f"Date,Contract,Settle,Trade Date,Volume\n2017-12-15,ESH18,2660,{D},9",
        *({}, "--map date", {"roles": {"date": "D"}}),
    ),
    "a value beside a price": (
        f"Date,Contract,Value,Last\n{D},ESH18,91000,2660",
        *({}, r"Value \(C\), Last \(D\).*--column", {"column": "D"}),
    ),
    "two contracts in a row": (
        f"Date,Ticker,Symbol,Settle\n{D},ESZ17,ESH18,2660",
        *({}, "--map name", {"roles": {"name": "C"}}),
    ),
    "one month for two generics": (
        f"Date,ES1 Index,ES2 Index,Contract Month\n{D},2655,2660,MAR 18",
        *({}, "--column.*--map month", {"column": "C", "roles": {"month": "D"}}),
    ),
    "an unknown key": (
        f"Date,Leg,Settle\n{D},Front,2660\n2017-12-14,Back,2670",
        *(SERIES, "Front, Back with --rows B=TEXT", {"rows": "B=Front"}),
    ),
    "a row for each unknown field": (
        f"Date,Contract,Item,Value\n{D},ESH18,STL,2660\n{D},ESH18,QTY,9",
        *({}, "STL, QTY with --rows C", {"rows": "Item=stl"}),
    ),
    "prices or contract dates": (
        f"Date,Contract,Last Trade Date,EOD\n{D},ESH18,2018-03-16,2660",
        *({}, "--kind", {"kind": "settlements"}),
    ),
    "a title that says volume": (
        f"Volume\n\nDate,ESH18\n{D},2660",
        *({}, "volumes.*--kind settlements", {"kind": "settlements"}),
    ),
}
READ = {
    "a future's close": f"Date,Instrument,Close,Volume\n{D},ESH18,2660,9",
    "an exchange and a status": f"Date,Ticker,Exchange,Status,EOD\n{D},ESH18,CME,F,2660",
    "a day of delivery": f"Settle Date,Trade Date,Contract,Settle\n2017-12-15,{D},ESH18,2660",
    "a month marked as text": f"Date,Ticker,Month,Settle\n{D},ES1,'MAR 18,2660",
    "a maturity before the day": f"MatDt,BizDt,Contract,Settle\n2018-03-16,{D},ESH18,2660",
    "dates that agree": f"Date,Trade Date,Contract,Settle\n13/12/2017,{D},ESH18,2660",
    "values that agree": f"Date,Contract,Price,Value\n{D},ESH18,2660,2660.00",
    "a last trading day": f"Date,Contract,Last Trade Date,Settle\n{D},ESH18,2018-03-16,2660",
    "an unknown volume": f"Date,Contract,TotVol,EOD\n{D},ESH18,9,2660",
    "a put": f"Date,Contract,Put/Call,Settle\n{D},ESH18,,2660\n{D},ESM18,P,31",
    "a strike": f"date,contract,settlement,strike\n{D},ESH18,2660,0\n{D},ESM18,31,2600",
    "another currency": f"Date,Contract,Ccy,Settle\n{D},ESH18,USD,2660\n{D},UBH18,USD,128",
    "another exchange": f"Date,Contract,Exch,Settle\n{D},ESH18,CME,2660\n{D},UBH18,CBOT,128",
    "an unknown product": f"Date,Contract,Close\n{D},ESH18,2660\n{D},ZWH18,410",
}


@pytest.mark.parametrize(("content", "given", "question", "answer"), ASKED.values(), ids=ASKED)
def test_the_option_that_a_question_names_imports_the_file(
    office, content, given, question, answer
):
    with pytest.raises(ConsoleError, match=question):
        office.load(office.file(content), **given)
    office.load(office.file(content), **given, **answer)
    assert stored(office, "settlements") == ES


@pytest.mark.parametrize("content", READ.values(), ids=READ)
def test_what_the_file_settles_needs_no_question(office, content):
    office.load(office.file(content))
    assert (stored(office, "settlements"), stored(office, "closes")) == (ES, [])


def test_all_questions_are_asked_at_once_and_once_each(office):
    rows = "01/02/2018,02/02/2018,'1,234','1,235'\n02/03/2018,03/03/2018,'1,236','1,237'"
    file = office.file("Date,Trade Date,Price,Level\n" + rows.replace("'", '"'))
    problems = [problem.message for problem in imports.preview(office.ws, [file]).problems]
    options = ["--map date", "--column", "--series", "--date-order", "--decimal"]
    assert [o for o, said in zip(options, problems, strict=True) if o in said] == options


def test_two_unknown_columns_of_a_named_file_ask_for_the_column(office):
    file = office.file(f"Date,Mark,Lots\n{D},45,9000", "EEM.csv")
    with pytest.raises(ConsoleError, match=r"Mark \(B\), Lots \(C\). Choose one with --column"):
        office.load(file)
    office.load(file, column="B")
    assert stored(office, "closes") == [f"{D},EEM,45"]


def test_dividends_are_not_taken_for_closes(office):
    file = office.file(f"Ex Date,Amount\n{D},0.7", "EEM.csv")
    with pytest.raises(ConsoleError, match="--kind corporate_actions"):
        office.load(file)
    office.load(file, kind="corporate_actions")
    assert stored(office, "corporate_actions") == [f"{D},EEM,dividend,0.7"]


def test_each_generic_has_the_month_that_takes_turns_with_it(office):
    office.load(office.file(f"Date,ES1,Month,ES2,Month\n{D},2655,DEC 17,2660,MAR 18"))
    assert stored(office, "settlements") == [*ES, f"{D},ESZ2017,2655"]


def test_a_sheet_does_not_name_the_market_of_an_unknown_generic(office):
    book = xlsx([], T_SF=[["Date", "FV1 Comdty", "Month"], [D, 116, "MAR 18"]])
    with pytest.raises(ConsoleError, match="FV1"):
        office.load(office.file(book, "basis.xlsx"))


def test_rows_that_are_all_one_series_can_be_said_to_be(office):
    file = office.file(f"Date,Desk,Close\n{D},London,45\n2017-12-14,Paris,46")
    with pytest.raises(ConsoleError, match="--rows all"):
        office.load(file, series="EEM")
    office.load(file, series="EEM", rows="all")
    assert stored(office, "closes") == [f"{D},EEM,45", "2017-12-14,EEM,46"]


def test_a_remark_beside_a_named_column_is_no_key(office):
    office.load(office.file(f"Date,Regime,EEM\n{D},Bull,45\n2017-12-14,Bear,44"))
    assert stored(office, "closes") == [f"{D},EEM,45", "2017-12-14,EEM,44"]


def test_two_columns_of_one_series_are_told_apart_by_an_option(office):
    file = office.file(f"Date,ESH18,ESH2018\n{D},2661,2660")
    with pytest.raises(ConsoleError, match="--column"):
        office.load(file)
    office.load(file, column="C")
    assert stored(office, "settlements") == ES


def test_a_file_of_another_market_alone_is_refused(office):
    with pytest.raises(ConsoleError, match=r"Exch is NYMEX, unlike UB \(Euro-Buxl\)"):
        office.load(office.file(f"Date,Contract,Exch,Settle\n{D},UBH18,NYMEX,61"))


def test_a_one_digit_year_after_its_expiry_is_left_out(office):
    done = office.give("settlements", "2017-12-15,ESZ7,2675", "2017-12-18,ESZ7,2675")
    assert stored(office, "settlements") == ["2017-12-15,ESZ2017,2675"]
    assert "ESZ2017 expired on 2017-12-15" in " ".join(done.notes)


def test_a_one_digit_year_may_come_round_again_in_a_long_history(office):
    office.give("settlements", "2007-12-13,ESZ7,1490", f"{D},ESZ7,2660")
    assert stored(office, "settlements") == ["2007-12-13,ESZ2007,1490", f"{D},ESZ2017,2660"]
