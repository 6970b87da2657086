"""The workspace's tables, as numbered migrations. A released migration is never edited."""

from contextlib import closing

from sqlite_utils import Database
from sqlite_utils.migrations import Migrations

APPLICATION_ID = int.from_bytes(b"IdxC", "big")

migrations = Migrations("workspace")

_FORMAT_1 = """
CREATE TABLE properties (name TEXT PRIMARY KEY, value TEXT NOT NULL);

CREATE TABLE audit (
    id INTEGER PRIMARY KEY, at TEXT NOT NULL, user TEXT NOT NULL, action TEXT NOT NULL,
    subject TEXT NOT NULL, summary TEXT NOT NULL, details TEXT NOT NULL, hash TEXT NOT NULL
);

-- Files and other bulky things, compressed, in parts, and kept once under their SHA-256.
CREATE TABLE blobs (id INTEGER PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, size INTEGER NOT NULL);
CREATE TABLE blob_parts (
    id INTEGER PRIMARY KEY, blob_id INTEGER NOT NULL REFERENCES blobs, data BLOB NOT NULL
);
CREATE INDEX blob_parts_blob ON blob_parts (blob_id);

CREATE TABLE accounts (name TEXT PRIMARY KEY COLLATE NOCASE);
CREATE TABLE account_states (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL COLLATE NOCASE REFERENCES accounts,
    role TEXT NOT NULL, password_hash TEXT NOT NULL, active INTEGER NOT NULL,
    change TEXT NOT NULL, user TEXT NOT NULL, at TEXT NOT NULL
);
CREATE TABLE sign_ins (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL COLLATE NOCASE REFERENCES accounts,
    succeeded INTEGER NOT NULL, at TEXT NOT NULL
);

CREATE TABLE batches (
    id INTEGER PRIMARY KEY, origin TEXT NOT NULL, kind TEXT NOT NULL, source TEXT NOT NULL,
    blob_id INTEGER REFERENCES blobs, new INTEGER NOT NULL, revised INTEGER NOT NULL,
    user TEXT NOT NULL, at TEXT NOT NULL
);
CREATE TABLE series (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, name TEXT NOT NULL, field TEXT NOT NULL,
    subject TEXT NOT NULL, UNIQUE (kind, name, field)
);
CREATE INDEX series_subject ON series (kind, subject);
-- A value is a number, word or date. NULL takes back an earlier one. Contract dates have no day.
CREATE TABLE input_values (
    series_id INTEGER NOT NULL REFERENCES series, day TEXT NOT NULL,
    batch_id INTEGER NOT NULL REFERENCES batches, value, row INTEGER NOT NULL,
    PRIMARY KEY (series_id, day, batch_id)
) WITHOUT ROWID;
-- What each batch touched, so that "what has changed since" need not read the values.
CREATE TABLE batch_series (
    batch_id INTEGER NOT NULL REFERENCES batches, series_id INTEGER NOT NULL REFERENCES series,
    first_day TEXT NOT NULL, PRIMARY KEY (batch_id, series_id)
) WITHOUT ROWID;

CREATE TABLE calendars (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, edition TEXT NOT NULL,
    blob_id INTEGER NOT NULL REFERENCES blobs, UNIQUE (name, edition)
);

CREATE TABLE definitions (
    id INTEGER PRIMARY KEY, index_id TEXT NOT NULL, version INTEGER NOT NULL,
    document TEXT NOT NULL, user TEXT NOT NULL, at TEXT NOT NULL, UNIQUE (index_id, version)
);

CREATE TABLE runs (
    id INTEGER PRIMARY KEY, index_id TEXT NOT NULL,
    definition_id INTEGER NOT NULL REFERENCES definitions, scenario TEXT NOT NULL,
    as_of INTEGER NOT NULL, reference_id INTEGER NOT NULL REFERENCES blobs,
    to_day TEXT NOT NULL, last_day TEXT, last_level TEXT, blocked_on TEXT,
    levels_id INTEGER NOT NULL REFERENCES blobs, alerts_id INTEGER NOT NULL REFERENCES blobs,
    software TEXT NOT NULL, user TEXT NOT NULL, at TEXT NOT NULL
);
CREATE INDEX runs_index ON runs (index_id);

CREATE TABLE alerts (
    id INTEGER PRIMARY KEY, index_id TEXT NOT NULL, day TEXT NOT NULL, rule TEXT NOT NULL,
    blocking INTEGER NOT NULL, series TEXT NOT NULL, message TEXT NOT NULL,
    fingerprint TEXT NOT NULL UNIQUE
);
CREATE TABLE acknowledgements (
    alert_id INTEGER PRIMARY KEY REFERENCES alerts, reason TEXT NOT NULL,
    together INTEGER NOT NULL, user TEXT NOT NULL, at TEXT NOT NULL
);
CREATE TRIGGER only_warnings_are_acknowledged BEFORE INSERT ON acknowledgements
WHEN (SELECT blocking FROM alerts WHERE id = NEW.alert_id)
BEGIN SELECT RAISE(ABORT, 'a blocking alert can only be cured'); END;

CREATE TABLE requests (
    id INTEGER PRIMARY KEY, kind TEXT NOT NULL, index_id TEXT NOT NULL, summary TEXT NOT NULL,
    reason TEXT NOT NULL, proposal TEXT NOT NULL,
    user TEXT NOT NULL COLLATE NOCASE REFERENCES accounts, at TEXT NOT NULL
);
CREATE TABLE decisions (
    request_id INTEGER PRIMARY KEY REFERENCES requests, outcome TEXT NOT NULL,
    reason TEXT NOT NULL, review_id INTEGER REFERENCES blobs,
    user TEXT NOT NULL COLLATE NOCASE REFERENCES accounts, at TEXT NOT NULL
);
CREATE TRIGGER a_second_person_approves BEFORE INSERT ON decisions
WHEN NEW.outcome = 'approved' AND (SELECT user = NEW.user FROM requests WHERE id = NEW.request_id)
BEGIN SELECT RAISE(ABORT, 'nobody approves their own request'); END;

CREATE TABLE publications (
    request_id INTEGER PRIMARY KEY REFERENCES decisions, index_id TEXT NOT NULL,
    run_id INTEGER NOT NULL REFERENCES runs
);
CREATE INDEX publications_index ON publications (index_id);
CREATE TRIGGER only_an_approval_publishes BEFORE INSERT ON publications
WHEN (SELECT outcome FROM decisions WHERE request_id = NEW.request_id) IS NOT 'approved'
BEGIN SELECT RAISE(ABORT, 'only an approved request publishes levels'); END;
CREATE TABLE published_levels (
    index_id TEXT NOT NULL, series TEXT NOT NULL, day TEXT NOT NULL,
    request_id INTEGER NOT NULL REFERENCES publications, level TEXT NOT NULL, status TEXT NOT NULL,
    PRIMARY KEY (index_id, series, day, request_id)
) WITHOUT ROWID;
"""


@migrations()
def format_1(db: Database) -> None:
    db.executescript(_FORMAT_1)


def format_version() -> int:
    """The format that this release writes: the number of its migrations."""
    with closing(Database(memory=True, execute_plugins=False)) as empty:
        return len(migrations.pending(empty))


def upgrade(db: Database) -> None:
    """Applies the pending migrations. The caller holds the transaction."""
    migrations.apply(db)
    for table in db.table_names():
        if not table.startswith(("_", "sqlite_")):
            _protect(db, table)
    db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    db.execute(f"PRAGMA user_version = {format_version()}")


def _protect(db: Database, name: str) -> None:
    """Makes a table append-only. Done after every upgrade, as a rebuilt table loses triggers."""
    table = db.table(name)
    keys = {tuple(table.pks), *(tuple(index.columns) for index in table.indexes if index.unique)}
    # REPLACE deletes without firing a delete trigger, so it is stopped as an insert.
    taken = " OR ".join(
        f"EXISTS (SELECT 1 FROM {name} WHERE {' AND '.join(f'{c} = NEW.{c}' for c in key)})"
        for key in sorted(keys)
    )
    for event, condition in (("UPDATE", "1"), ("DELETE", "1"), ("INSERT", taken)):
        db.execute(
            f"CREATE TRIGGER IF NOT EXISTS {name}_guard_{event.lower()} BEFORE {event} ON {name} "
            f"WHEN {condition} BEGIN SELECT RAISE(ABORT, '{name} is append-only'); END"
        )
