"""Which indices there are, and each one's definition in force."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

from console.calculation.definition import Definition, from_toml
from console.calculation.family import Family, ParameterError
from console.errors import ConsoleError
from console.market.reference import Reference
from console.market.table import markets
from console.operations import reference
from console.paths import resource
from console.store import definitions, inputs
from console.store.workspace import Workspace
from console.wording import suggestion

_BUILT_IN = ("SOF1VGS0",)


@cache
def _built_in(index: str) -> Definition:
    path = resource(f"indices/{index}.toml")
    return from_toml(path.read_text(encoding="utf-8"), path.name, _built_in)


def built_in() -> Mapping[str, Definition]:
    return {index: _built_in(index) for index in _BUILT_IN}


def ids(ws: Workspace) -> list[str]:
    return list(dict.fromkeys([*_BUILT_IN, *definitions.index_ids(ws)]))


def find(ws: Workspace, index: str) -> Definition | None:
    """A workspace takes its own copy of a built-in definition with the first run."""
    index = index.strip().upper()
    if version := definitions.latest(ws, index):
        return version.definition
    return _built_in(index) if index in _BUILT_IN else None


def get(ws: Workspace, index: str) -> Definition:
    definition = find(ws, index)
    if definition is None:
        raise ConsoleError(f"There is no index {index!r}. {suggestion(index, ids(ws))}")
    return definition


@contextmanager
def naming(where: str) -> Iterator[None]:
    try:
        yield
    except ParameterError as error:
        raise ConsoleError(f"{where}: {error}") from None


def standard_reference(ws: Workspace, definition: Definition) -> Reference:
    sources = definition.sources(markets())
    return reference.standard(ws, sources.calendars, sources.markets)


def bind(ws: Workspace, definition: Definition, where: str = "") -> Family[Any]:
    """The index's formulas under today's calendars, which also proves its parameters."""
    with naming(where or definition.id):
        standard = standard_reference(ws, definition)
        return definition.bind(reference.overridden(ws, standard, inputs.latest_batch(ws)))
