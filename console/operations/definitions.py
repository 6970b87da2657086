"""Defining indices. A change under approved levels takes a second person."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from console.calculation.definition import Definition, from_document, from_toml
from console.errors import ConsoleError
from console.operations import clock, indices, runs
from console.operations.requests import Contents, RequestKind, propose
from console.operations.session import Session
from console.tables import Table
from console.store import audit, definitions, published
from console.store.workspace import Stamp, Workspace


@dataclass(frozen=True)
class Defined:
    index: str
    message: str
    request: int | None = None


def define_files(session: Session, paths: Sequence[Path], reason: str = "") -> list[Defined]:
    return define(session, [(path.name, _read(path)) for path in paths], reason)


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise ConsoleError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    except UnicodeDecodeError:
        raise ConsoleError(f"{path} is not UTF-8 text. Save it as UTF-8.") from None


def define(session: Session, files: Sequence[tuple[str, str]], reason: str = "") -> list[Defined]:
    """All of the (name, TOML) pairs or none. One may be based on an earlier one."""
    with session.acting() as stamp:
        return [_define(session.ws, stamp, name, text, reason) for name, text in files]


def _define(ws: Workspace, stamp: Stamp, where: str, text: str, reason: str) -> Defined:
    definition = from_toml(text, where, lambda index: indices.get(ws, index))
    index, old = definition.id, indices.find(ws, definition.id)
    if definition.live_date is None:  # What lies before an index existed is a back-test.
        definition = replace(definition, live_date=old.live_date if old else clock.today())
    indices.bind(ws, definition, where)
    if definition == old:
        return Defined(index, f"{index} is unchanged.")
    version = definitions.latest(ws, index)
    if version and published.last_day(ws, index):
        proposal = {"replaces": version.id, "definition": definition.document()}
        summary = f"Change the definition of {index}"
        number = propose(ws, stamp, DefinitionChange, index, summary, proposal, reason)
        return Defined(index, f"{index} has approved levels: request {number} is made.", number)
    number = definitions.add(ws, stamp, definition).number
    message = f"{index} is defined, as version {number}, live from {definition.live_date}."
    audit.record(ws, stamp, "define", index, message, definition=definition.document())
    return Defined(index, message)


class DefinitionChange(RequestKind):
    name = "definition"

    @cached_property
    def _new(self) -> Definition:
        return from_document(self.request.proposal["definition"], f"Request {self.request.id}")

    def outdated(self) -> str:
        latest = definitions.latest(self.ws, self.request.index)
        if latest is None or latest.id != self.request.proposal["replaces"]:
            return f"The definition of {self.request.index} has changed since."
        return ""

    def contents(self) -> Contents:
        old = definitions.get(self.ws, self.request.proposal["replaces"]).definition.settings()
        new = self._new.settings()
        rows = [(k, old.get(k), new.get(k)) for k in old | new if old.get(k) != new.get(k)]
        index = self._new.id
        calculation = runs.current_basis(self.ws, self._new).calculate(self.ws)
        moved = runs.departures(self.ws, index, runs.all_levels(index, calculation))
        unusual = [f"With this change, {finding.message}" for finding in moved]
        unusual += [
            f"With {switch}, the index can no longer be signed off."
            for switch in self._new.parameters.back_test_switches()
        ]
        return Contents(unusual, {"Changes": Table(("setting", "before", "after"), rows)})

    def carry_out(self, stamp: Stamp) -> None:
        definitions.add(self.ws, stamp, self._new)
