"""Which files are of a second source, and how its values stand beside the inputs."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from console.calculation.checks.second_source import differ, ours_on
from console.calculation.model.inputs import Series, SeriesKey, second_kind, split_kind
from console.calculation.model.settings import COMPARED_KINDS, Checks
from console.errors import ConsoleError
from console.importing.contents import Contents
from console.importing.files.source import Source, pattern_of
from console.importing.options import Options
from console.importing.problems import UnreadableError
from console.operations.in_force import indices, second_source
from console.operations.in_force.view import Moment, View
from console.store import batches, inputs
from console.store.workspace import Workspace
from console.tables import Cell, Table
from console.wording import listed

File = Path | Source


def _known(ws: Workspace, name: str) -> str:
    return next((own for own in second_source.names(ws) if own.lower() == name.lower()), "")


def spelled(ws: Workspace, name: str) -> str:
    """As it was first given. It has to be fit to name a folder."""
    if name and not re.fullmatch(r"\w([\w .&-]{0,38}\w)?", name):
        raise ConsoleError(
            f"{name!r} cannot name a second source. Use up to 40 letters, digits and spaces."
        )
    return _known(ws, name) or name


def of_folder(ws: Workspace, folder: Path, inbox: Path | None) -> str:
    """Only a source that is known has a folder, or an archive of old files would pass for one."""
    name = _known(ws, folder.name)
    return name if name and inbox and folder.parent.resolve() == inbox.resolve() else ""


def assigned(
    ws: Workspace, files: Sequence[File], options: Options | Sequence[Options], inbox: Path | None
) -> tuple[list[File], list[Options]]:
    """Each file with its second source. One from the inbox is named with its folder."""
    each = [options] * len(files) if isinstance(options, Options) else options
    named, given = [], []
    for file, own in zip(files, each, strict=True):
        name, item = spelled(ws, own.second_source), file
        if isinstance(file, Path):
            folder = file if file.is_dir() else file.parent
            if source := of_folder(ws, folder, inbox):
                name = name or source
                with suppress(UnreadableError):  # Reading it says what is wrong.
                    item = file if file.is_dir() else Source.of(file, f"{folder.name}/{file.name}")
        named.append(item)
        given.append(replace(own, second_source=name))
    return named, given


def keep_names_apart(ws: Workspace, contents: Contents) -> None:
    """A name that files of inputs have too must not make the next such file a second source's."""
    of_second = [own for own in contents.mappings.values() if any(s.is_by_name for s in own)]
    if of_second:
        labels = [(b.kind, b.source) for b in batches.every(ws)]
        labels += [(part.kind, part.label) for part in contents.parts]
        taken = {pattern_of(n.partition(" [")[0]) for kind, n in labels if not split_kind(kind)[1]}
        for own in of_second:
            own[:] = [s.not_by_name() if s.file_pattern in taken else s for s in own]


def notes(contents: Contents) -> Iterator[str]:
    labels: dict[str, list[str]] = {}
    for part in contents.parts:
        labels.setdefault(split_kind(part.kind)[1], []).append(part.label)
    for source, own in labels.items():
        if source:
            yield (
                f"Of the second source {source}, to compare with and never to enter a level: "
                f"{listed(dict.fromkeys(label.removeprefix(f'{source}/') for label in own), 2)}."
            )


def table(ws: Workspace, kind: str) -> Table:
    """Their current values of a kind, newest first, by the tolerances of the first reader."""
    rows: list[tuple[Cell, ...]] = []
    with ws.reading():
        view = View.at(ws, Moment.now(ws))
        for source, key, theirs in _stored(ws, view, kind):
            readers = indices.reading(ws, [key.subject])
            wrong = differ(view.inputs, key, theirs, readers[0].checks if readers else Checks())
            ours = ours_on(view.inputs, key, theirs.days)
            states = np.where(np.isnan(ours), "no input", np.where(wrong, "differs", "confirms"))
            columns = (theirs.days, ours, theirs.values, states)
            rows += [
                (day, str(key), None if state == "no input" else own, other, source, state)
                for day, own, other, state in zip(*(c.tolist() for c in columns), strict=True)
            ]
    rows.sort(key=lambda row: (str(row[0]), row[-1] == "differs"), reverse=True)
    return Table(("date", "series", "input", "value", "second_source", "state"), rows)


def _stored(ws: Workspace, view: View, kind: str) -> Iterator[tuple[str, SeriesKey, Series]]:
    for source in second_source.names(ws) if kind in COMPARED_KINDS else ():
        for subject in inputs.subjects(ws, second_kind(kind, source)):
            for key, theirs in view.inputs.of(subject).items():
                yield source, key.compared_with, theirs
