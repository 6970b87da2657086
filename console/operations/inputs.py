"""Looking at the stored inputs."""

from collections import defaultdict

from console.calculation.inputs import SeriesKey
from console.importing.layouts import layout_of
from console.tables import Cell, Table
from console.store import inputs
from console.store.workspace import Workspace


def canonical(ws: Workspace, kind: str) -> Table:
    """The current values in the canonical layout, sorted by its key columns."""
    layout = layout_of(kind)
    records: dict[tuple[str, ...], dict[str, Cell]] = defaultdict(dict)
    with ws.reading():
        for key, rows in inputs.values(ws, inputs.subjects(ws, kind)):
            qualifier, column = layout.split_field(key.field)
            for day, value in rows:
                records[tuple(filter(None, (day, key.name, qualifier)))][column] = value
    return Table(
        layout.columns, [(*key, *map(records[key].get, layout.values)) for key in sorted(records)]
    )


def series(ws: Workspace, kind: str) -> tuple[Table, list[SeriesKey]]:
    """The series of one kind, the most recently priced first."""
    found = sorted(inputs.coverage(ws, kind), key=lambda c: c.last_day, reverse=True)
    rows = [(str(c.key), c.first_day, c.last_day, c.days) for c in found]
    return Table(("series", "first", "last", "values"), rows), [c.key for c in found]


def history(ws: Workspace, key: SeriesKey) -> Table:
    """Every value that a series has had, newest first."""
    rows, newer = [], None
    for v in reversed(inputs.versions(ws, key)):
        state = "replaced" if v.day == newer else "current"
        rows.append((v.day, v.value, state, v.source, v.row, v.user, v.at))
        newer = v.day
    return Table(("date", "value", "state", "source", "row", "by", "at"), rows)


def batches(ws: Workspace) -> Table:
    return Table(
        ("id", "source", "kind", "new", "revised", "by", "at", "sha256"),
        [
            (b.id, b.source, b.kind, b.new, b.revised, b.user, b.at, b.sha256)
            for b in reversed(inputs.batches(ws))
        ],
    )
