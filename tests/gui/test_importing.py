from PySide6.QtWidgets import (
    QApplication,
)


def drop_download(d, office, on):
    """A file of February 2018 that says neither whose prices it has, nor the order of its dates."""
    content = f"Gold\nTime,Open,Latest\n{on:02}/02/2018,61.2,61.9\n"
    d.drop([office.file(content, f"download_201802{on:02}.csv")])


def test_a_file_that_names_no_series_gets_a_question(at_office, office):
    drop_download(at_office, office, 1)
    assert "“Series”" in at_office.text()
    assert not at_office.button("Import").isEnabled()
    at_office.click("Cancel")


def test_an_ambiguous_date_is_read_as_the_operator_says(at_office, office):
    d = at_office
    drop_download(d, office, 1)
    d.fill("Series", "GLD")
    assert "“Date order”" in d.text()
    d.choose("Date order", "Day first")
    assert d.columns("As read", "series", "date", "value") == [("GLD", "2018-02-01", "61.9")]
    d.click("Cancel")


def test_all_of_a_files_questions_are_asked_together(at_office, office):
    d = at_office
    rows = "02/02/2018,01/02/2018,Front,61.9,900\n02/02/2018,01/02/2018,Back,70,800"
    d.drop([office.file(f"RunDt,BizDt,Leg,Price,Value\n{rows}")])
    fields = ["Date column", "Value column", "Series", "Only rows", "Date order"]
    assert [name for name in fields if f"“{name}”" in d.text()] == fields
    d.choose("Date column", "B: BizDt, 01/02/2018, 01/02/2018")
    d.choose("Value column", "D: Price, 61.9, 70")
    d.fill("Series", "GLD")
    d.fill("Only rows", "C=Front")
    d.choose("Date order", "Day first")
    d.click("Import")
    assert office.stored("closes") == ["2018-02-01,GLD,61.9"]


def test_the_answers_serve_tomorrows_file(at_office, office):
    d = at_office
    drop_download(d, office, 1)
    d.fill("Series", "GLD")
    d.choose("Date order", "Day first")
    d.click("Import")
    drop_download(d, office, 5)
    d.click("Import")
    assert office.stored("closes") == ["2018-02-01,GLD,61.9", "2018-02-05,GLD,61.9"]


def test_cells_pasted_from_excel(at_signed, signed):
    QApplication.clipboard().setText("Date\tVGH18\r\n21.12.2017\t3.560,5\r\n")
    at_signed.menu("Import from the clipboard")
    at_signed.click("Import")
    assert signed.stored("settlements")[-1] == "2017-12-21,VGH2018,3560.5"


def test_a_doubted_price_is_shown_first_and_can_still_be_imported(at_office, office):
    d = at_office
    office.give("closes", "2018-02-01,GLD,61.9")
    d.drop([office.file("date,instrument,close\n2018-02-02,GLD,620\n", "closes.csv")])
    assert "Ready" not in d.text()
    assert d.columns("Doubts", "row", "value", "expected") == [("2", "620", "61.9")]
    d.click("Import")
    assert office.stored("closes")[-1] == "2018-02-02,GLD,620"
