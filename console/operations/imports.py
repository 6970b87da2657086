"""Importing files: a preview, then all or nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from console.calculation.inputs import SeriesKey
from console.errors import ConsoleError
from console.importing.options import Options, Problem
from console.importing.reader import Part, Reading, read_files
from console.operations import reference
from console.operations.session import Session
from console.tables import Table
from console.store import audit, blobs, inputs
from console.store.inputs import Change, Value
from console.store.workspace import Workspace
from console.wording import count

_PROBLEMS_LISTED = 20


@dataclass(frozen=True)
class Effect:
    """What one table would do to the inputs."""

    part: Part
    values: dict[SeriesKey, list[tuple[str, Value, int]]]
    new: int
    unchanged: int
    revisions: list[Change]


@dataclass(frozen=True)
class Preview:
    reading: Reading
    effects: list[Effect]
    notes: list[str]
    as_of: int

    @property
    def problems(self) -> list[Problem]:
        return self.reading.problems

    @property
    def revisions(self) -> list[Change]:
        return [change for effect in self.effects for change in effect.revisions]

    @property
    def changes_anything(self) -> bool:
        return any(effect.values for effect in self.effects)

    def summary(self) -> str:
        new, unchanged = (sum(e.new for e in self.effects), sum(e.unchanged for e in self.effects))
        return (
            f"{count(new, 'new value')}, {len(self.revisions):,} revised, {unchanged:,} unchanged"
        )

    def table(self) -> Table:
        return Table(
            ("file", "kind", "new", "unchanged", "revised", "refused"),
            [
                (e.part.label, e.part.kind, e.new, e.unchanged, len(e.revisions), e.part.refused)
                for e in self.effects
            ],
        )

    def require_clean(self) -> None:
        if self.problems:
            lines = [str(problem) for problem in self.problems[:_PROBLEMS_LISTED]]
            lines.append(f"Nothing was imported: {count(len(self.problems), 'problem')} in all.")
            raise ConsoleError("\n".join(lines))


def preview(ws: Workspace, paths: Sequence[Path], options: Options | None = None) -> Preview:
    return _compare(ws, read_files(paths, options or Options(), reference.last_trade_dates(ws)))


def _compare(ws: Workspace, reading: Reading) -> Preview:
    as_of = inputs.latest_batch(ws)
    effects = [_effect(ws, part) for part in reading.parts]
    notes = [
        f"{effect.part.label} was imported before. Importing it again undoes "
        f"{count(len(effect.revisions), 'later correction')}."
        for effect in effects
        if effect.revisions and blobs.find(ws, effect.part.source.sha256)
    ]
    return Preview(reading, effects, reading.notes + notes, as_of)


def _effect(ws: Workspace, part: Part) -> Effect:
    given: dict[tuple[str, str], list[tuple[str, Value, int]]] = defaultdict(list)
    columns = (part.values[column].tolist() for column in ("name", "field", "day", "value", "row"))
    for name, field, day, value, row in zip(*columns, strict=True):
        given[name, field].append((day, value, row))
    values, new, unchanged, revisions = {}, 0, part.repeated, []
    for (name, field), rows in given.items():
        key = SeriesKey(part.kind, name, field)
        rows.sort()
        current = inputs.values_from(ws, key, rows[0][0])
        changed = [row for row in rows if current.get(row[0]) != row[1]]
        revised = [
            Change(key, day, current[day], value, part.label, "")
            for day, value, _ in changed
            if day in current
        ]
        new += len(changed) - len(revised)
        unchanged += sum(row[0] in current for row in rows) - len(revised)
        revisions += revised
        if changed:
            values[key] = changed
    return Effect(part, values, new, unchanged, revisions)


def commit(session: Session, shown: Preview) -> Preview:
    """Stores what a preview showed, and returns what was done."""
    shown.require_clean()
    ws, done = session.ws, shown
    with session.acting() as stamp:
        if inputs.latest_batch(ws) != shown.as_of:
            done = _compare(ws, shown.reading)
            if not set(done.revisions) <= set(shown.revisions):
                raise ConsoleError(
                    "Somebody imported the same inputs after this preview, with other values. "
                    "Nothing was imported. Preview the files again."
                )
        for effect in done.effects:
            if not effect.values:
                continue
            part, revised = effect.part, len(effect.revisions)
            batch = inputs.add_batch(
                ws,
                stamp,
                effect.values,
                origin="import",
                kind=part.kind,
                source=part.label,
                blob_id=blobs.put_file(ws, part.source.open(), part.source.sha256),
                new=effect.new,
                revised=revised,
            )
            summary = f"Imported {part.kind}: {effect.new:,} new, {revised:,} revised"
            audit.record(
                ws, stamp, "import", part.label, summary, batch=batch, sha256=part.source.sha256
            )
    return done


def import_files(
    session: Session, paths: Sequence[Path], options: Options | None = None
) -> Preview:
    session.require("operator")
    return commit(session, preview(session.ws, paths, options))
