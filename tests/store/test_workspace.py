import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from console.errors import ConsoleError
from console.operations.access import backups
from console.operations.access.session import Session
from console.operations.audit import trail
from console.operations.in_force import view
from console.operations.runs import levels, runs
from console.store import location, schema
from console.store.workspace import Workspace
from tests.office import Office
from tests.support import day


def test_the_database_itself_keeps_every_table_append_only(signed):
    with closing(sqlite3.connect(signed.ws.path)) as db:
        names = [
            name for (name,) in db.execute("SELECT name FROM sqlite_master WHERE type='table'")
        ]
        filled = [n for n in names if n[0] != "_" and db.execute(f"SELECT 1 FROM {n}").fetchall()]
        assert {"audit", "input_values", "published_levels", "runs", "decisions"} <= set(filled)
        for name in filled:
            column = db.execute(f"PRAGMA table_info({name})").fetchall()[-1][1]
            for sql in (
                f"DELETE FROM {name}",
                f"UPDATE {name} SET {column} = 1",
                f"REPLACE INTO {name} SELECT * FROM {name}",
            ):
                with pytest.raises(sqlite3.IntegrityError, match="append-only"):
                    db.execute(sql)


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("decisions VALUES (9, 2, 'approved', '', NULL, 'Operator', '')", "their own request"),
        ("publications VALUES (9, 2, 'SOF1VGS0', 2, '')", "only an approved request"),
        ("input_values VALUES (99, '2018-01-02', 1, 1, 1)", "FOREIGN KEY"),
    ],
)
def test_the_database_itself_refuses_a_way_round(signed, sql, message):
    signed.prices({21: 3560})
    signed.run()
    signed.submit()
    with pytest.raises(sqlite3.IntegrityError, match=message), signed.ws.writing():
        signed.ws.rows(f"INSERT INTO {sql}")


def test_a_change_without_an_audit_entry_is_rolled_back(office):
    with pytest.raises(RuntimeError, match="without an audit entry"), office.ws.writing():
        office.ws.set_property("inbox", "somewhere")
    assert office.ws.property_called("inbox") == ""


@pytest.mark.parametrize("kind", ["newer", "foreign", "text"])
def test_a_file_that_is_not_ours_to_open_is_refused_untouched(office, tmp_path, kind):
    path = office.ws.path if kind == "newer" else office.file("", "other.db")
    with closing(sqlite3.connect(path)) as db:
        db.execute("PRAGMA user_version = 99")
    if kind == "text":
        path.write_text("date,contract,settlement\n")
    before = path.read_bytes()
    with pytest.raises(ConsoleError, match="newer" if kind == "newer" else "not an Index Console"):
        Workspace.open(path)
    assert path.read_bytes() == before


def test_a_migration_backs_up_first_and_keeps_the_protections(signed, monkeypatch):
    def format_next(db):
        db["runs"].add_column("note", str)

    old = schema.format_version()
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, format_next])
    with Workspace.open(signed.ws.path) as ws:
        assert ws.value("PRAGMA user_version") == old + 1
        assert ws.value("SELECT count(*) FROM published_levels") == 6
    monkeypatch.undo()
    with Workspace.open(signed.ws.path.with_name(f"workspace.format-{old}.db")) as kept:
        assert trail.verify(kept) == []


def test_a_migration_that_fails_changes_nothing(signed, monkeypatch):
    def format_next(db):
        db["runs"].add_column("note", str)
        raise ConsoleError("It failed")

    before = signed.ws.path.read_bytes()
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, format_next])
    with pytest.raises(ConsoleError, match="It failed"):
        Workspace.open(signed.ws.path)
    assert signed.ws.path.read_bytes() == before


def test_a_run_replays_after_the_calendar_library_has_changed(signed, monkeypatch):
    real, holiday = view.library_calendar, day("2017-12-18")
    monkeypatch.setattr(
        view, "library_calendar", lambda n: replace(real(n), closed=real(n).closed | {holiday})
    )
    for module in (view, runs):
        monkeypatch.setattr(module, "library_edition", lambda: "next")
    with Workspace.open(signed.ws.path) as ws:
        office = Office(ws, signed.folder)
        office.run()
        assert "published_level_differs" in office.rules()
        assert (
            str(levels.explain(ws, runs.choose(ws, "SOF1VGS0", 1), holiday).lines[0].step.value)
            == "1672.76"
        )
        assert trail.verify(ws) == []


def test_a_daily_run_of_a_long_history_adds_little(demo, tmp_path):
    with Workspace.open(demo) as ws:
        office = Office(ws, tmp_path)
        office.load(demo.parent / "demo-inbox")
        before = ws.value("SELECT sum(length(data)) FROM blob_parts")
        office.run("VPREX5")
        assert ws.value("SELECT sum(length(data)) FROM blob_parts") - before < 30_000


def test_restoring_a_backup_keeps_what_it_replaces(signed, tmp_path):
    backups.backup(signed.operator, copy := tmp_path / "backup.db")
    signed.prices({21: 3560})
    with pytest.raises(ConsoleError, match="never overwritten"):
        backups.backup(signed.operator, copy)
    with pytest.raises(ConsoleError, match="needs the role admin"):
        backups.restore(signed.ws.path, copy, lambda ws: Session(ws, "approver"))
    kept = backups.restore(signed.ws.path, copy, lambda ws: Session(ws, "admin"))
    for path, prices in ((signed.ws.path, 6), (kept, 7)):
        with Workspace.open(path) as ws:
            assert (len(Office(ws, tmp_path).stored("settlements")), trail.verify(ws)) == (
                prices,
                [],
            )


def test_a_damaged_workspace_is_restored_and_an_altered_backup_is_not(signed, tmp_path, tamper):
    backups.backup(signed.operator, copy := tmp_path / "backup.db")
    (broken := tmp_path / "broken.db").write_bytes(copy.read_bytes()[:9000])
    assert backups.restore(broken, copy, Session).stat().st_size == 9000
    with Workspace.open(broken) as ws:
        assert trail.verify(ws) == []
    tamper(copy, "UPDATE published_levels SET level = '1'")
    with pytest.raises(ConsoleError, match="does not verify"):
        backups.restore(tmp_path / "new.db", copy, Session)
    assert not (tmp_path / "new.db").exists()


def test_a_network_share_is_recognised(tmp_path):
    (mounts := tmp_path / "mounts").write_text(f"a / ext4 rw\nb {tmp_path}/our\\040share cifs rw\n")
    assert location.is_on_network(tmp_path / "our share" / "x.db", mounts)
    assert not location.is_on_network(tmp_path / "x.db", mounts)
