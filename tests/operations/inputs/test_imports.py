import pytest

from console import progress
from console.calculation.model.inputs import SeriesKey
from console.errors import ConsoleError
from console.importing.files.source import Source
from console.operations.audit import trail
from console.operations.exceptions import proposals
from console.operations.inputs import imports, inbox, mappings, stored_inputs
from console.store import audit, batches
from tests.office import column, columns, records
from tests.support import day

ODD = "When,What,Px1,Px2\n{}/12/2017,VGH18,1,{}"
ROLES = {"date": "When", "name": "What", "value": "Px2"}


def test_a_preview_counts_and_stores_nothing(office):
    office.prices({13: 1, 14: 2})
    rows = [f"2017-12-{d},VGH18,{p}" for d, p in {13: 1, 14: 3, 15: 4, 18: "x"}.items()]
    path = office.file("\n".join(["date,contract,settlement", *rows]))
    (counts,) = records(imports.preview(office.ws, [path]).table())
    assert [counts[name] for name in ("new", "unchanged", "revised", "refused")] == ["1"] * 4
    assert len(office.stored("settlements")) == 2


def test_the_same_file_twice_changes_nothing(office):
    office.prices({13: 1})
    head = audit.head(office.ws)
    assert not office.prices({13: 1}).changes_anything
    assert audit.head(office.ws) == head


@pytest.fixture
def corrected(office):
    office.prices({13: 1})
    office.prices({13: 2})
    return office


def test_a_correction_keeps_the_old_value(corrected):
    history = stored_inputs.history(corrected.ws, SeriesKey("settlements", "VGH2018"))
    assert columns(history, "value", "state") == [("2", "current"), ("1", "replaced")]


def test_a_correction_keeps_the_old_file(corrected, tmp_path):
    trail.save_original(corrected.operator, 1, tmp_path / "again.csv")
    assert (tmp_path / "again.csv").read_bytes() == (tmp_path / "file1.csv").read_bytes()


def test_an_old_file_that_undoes_a_correction_says_so(corrected):
    assert "undoes 1 later revision" in corrected.prices({13: 1}).notes[0]


def test_a_preview_is_refused_after_somebody_imported_other_values(office):
    shown = imports.preview(office.ws, [Source.pasted("date\tVGH18\n2017-12-13\t1")])
    office.prices({13: 2})
    with pytest.raises(ConsoleError, match="Preview the files again"):
        imports.commit(office.operator, shown)
    assert office.stored("settlements") == ["2017-12-13,VGH2018,2"]


def test_cancelling_while_storing_leaves_nothing(office):
    def cancel(doing, _):
        if doing == "Storing the values":
            raise progress.CancelledError

    with progress.watched(cancel), pytest.raises(progress.CancelledError):
        office.prices({13: 1})
    assert not batches.every(office.ws)


def test_a_mapping_serves_tomorrows_file(office):
    office.load(office.file(ODD.format(13, 3500), "desk_20171213.csv"), roles=ROLES)
    office.load(office.file(ODD.format(14, 3510), "desk_20171214.csv"))
    assert office.stored("settlements")[1] == "2017-12-14,VGH2018,3510"


def test_a_forgotten_mapping_is_asked_for_again(office):
    office.load(office.file(ODD.format(13, 3500), "desk_20171213.csv"), roles=ROLES)
    mappings.forget(office.operator, column(mappings.table(office.ws), "shape")[0])
    with pytest.raises(ConsoleError, match="--column"):
        office.load(office.file(ODD.format(15, 3520), "desk_20171215.csv"))


def test_a_saved_series_is_not_given_to_another_file_of_that_shape(office):
    office.load(office.file("Date,Close\n2017-12-13,45", "em (1).csv"), series="EEM")
    office.load(office.file("Date,Close\n2017-12-14,46", "em (2).csv"))
    with pytest.raises(ConsoleError, match="--series"):
        office.load(office.file("Date,Close\n2017-12-15,119", "gold.csv"))
    assert office.stored("closes") == ["2017-12-13,EEM,45", "2017-12-14,EEM,46"]


def test_the_inbox_offers_what_is_new_by_content(office, tmp_path):
    inbox.set_folder(office.operator, tmp_path)
    office.file("date,EEM\n2017-12-13,45", "a.csv")
    office.file("date;EEM\n2017-12-13;45", "b.csv")
    shown = imports.preview(office.ws, inbox.new_files(office.ws))
    imports.commit(office.operator, shown, from_inbox=True)
    assert inbox.new_files(office.ws) == []
    changed = office.file("date,EEM\n2017-12-14,46.5", "a.csv")
    assert inbox.new_files(office.ws) == [changed]


@pytest.fixture
def overridden(office):
    office.prices({13: 35000})
    office.change(proposals.override(office.ws, "VGH18", day("2017-12-13"), "3500"))
    return office


def test_a_vendor_that_repeats_itself_does_not_undo_an_override(overridden):
    assert "that stands" in overridden.prices({13: 35000, 14: 3510}).notes[0]
    assert overridden.stored("settlements")[0] == "2017-12-13,VGH2018,3500"


def test_a_vendors_new_value_replaces_an_override(overridden):
    overridden.prices({13: 35000, 14: 3510})
    overridden.prices({13: 3501})
    assert overridden.stored("settlements")[0] == "2017-12-13,VGH2018,3501"


def test_coverage_shows_the_open_days_without_a_price(office):
    office.prices({20: 1, 27: 1, 29: 1})
    (found,) = stored_inputs.coverage(office.ws, "settlements")
    assert [(str(a), str(b), n) for a, b, n in found.gaps()] == [
        ("2017-12-21", "2017-12-22", 2),
        ("2017-12-28", "2017-12-28", 1),
    ]


def test_a_mistyped_date_on_the_last_row_of_a_file_without_a_header_is_refused(office):
    rows = "".join(f"2017-12-{number},48\n" for number in range(11, 15))
    with pytest.raises(ConsoleError, match="2O17-12-19"):
        office.load(office.file(f"{rows}2O17-12-19,49", "EEM.csv"), kind="closes", series="EEM")


def test_an_exchanges_file_of_options_alone_is_not_the_days_settlements(office):
    header = "BizDt,Sym,ID,StrkPx,SecTyp,MMY,MatDt,PutCall,Exch,SettlePrice"
    option = "2024-01-16,ES,ES,4800,OOF,202403,2024-03-15,1,CME,61.5"
    done = office.load(office.file(f"{header}\n{option}", "cme.settle.20240116.csv"))
    assert not [note for note in done.notes if "counts as the file" in note]
    assert office.stored("settlements") == []


def test_a_plain_table_of_closes_by_ric_stores_any_fund(office):
    office.load(office.file("RIC,Trade Date,Close Price\nSPY.P,2024-01-16,470.1"))
    assert office.stored("closes") == ["2024-01-16,SPY,470.1"]
