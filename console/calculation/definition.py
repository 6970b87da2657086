"""An index definition: a family, its parameters, and the index's own particulars."""

import json
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

from pydantic import Field, ValidationError, field_validator
from pydantic_core import ErrorDetails

from console.calculation.checks import Checks
from console.calculation.families import FAMILIES
from console.calculation.family import Family, Parameters, Settings
from console.calculation.inputs import Sources
from console.errors import ConsoleError
from console.market.contracts import Market
from console.market.reference import Reference
from console.wording import suggestion

Document = dict[str, Any]
S = TypeVar("S", bound=Settings)


class _File(Settings):
    id: str
    name: str = Field(min_length=1, max_length=200)
    family: str = ""
    based_on: str = ""
    rulebook: str = ""
    live_date: date | None = None
    identifiers: dict[str, str] = Field(default_factory=dict)
    parameters: Document = Field(default_factory=dict)
    checks: Document = Field(default_factory=dict)

    @field_validator("id")
    @classmethod
    def _plain_id(cls, text: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}", text):
            raise ValueError("must be up to 40 letters, digits, _ and -")
        return text.upper()


@dataclass(frozen=True)
class Definition:
    """Complete in itself: what `based_on` gave was copied in, so a base's change leaves it be."""

    id: str
    name: str
    family: str
    rulebook: str
    live_date: date | None
    identifiers: Mapping[str, str]
    parameters: Parameters
    checks: Checks

    def sources(self, markets: Mapping[str, Market]) -> Sources:
        return FAMILIES[self.family].sources(self.id, self.parameters, markets)

    def bind(self, reference: Reference) -> Family[Any]:
        return FAMILIES[self.family](self.id, self.parameters, reference)

    def is_back_tested(self, day: date) -> bool:
        return self.live_date is not None and day < self.live_date

    def document(self) -> Document:
        return {
            **vars(self),
            "live_date": self.live_date and str(self.live_date),
            "parameters": self.parameters.model_dump(mode="json"),
            "checks": self.checks.model_dump(mode="json"),
        }

    def settings(self) -> dict[str, str]:
        """Every setting as text, by its dotted name."""
        return dict(_flattened(self.document()))

    def with_parameters(self, changes: Document, where: str) -> "Definition":
        document = self.document()
        return from_document({**document, "parameters": document["parameters"] | changes}, where)


def _flattened(document: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value if isinstance(value, str) else json.dumps(value)


def from_toml(text: str, where: str, find: Callable[[str], Definition]) -> Definition:
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ConsoleError(f"{where} is not valid TOML: {error}. Correct that line.") from None
    file = _validated(_File, document, where)
    if file.based_on:
        try:
            base = find(file.based_on)
        except ConsoleError as error:
            raise ConsoleError(f"{where}: based_on: {error}") from None
        if file.family not in ("", base.family):
            raise ConsoleError(f"{where}: family: {base.id} is a {base.family}. Remove this line.")
        inherited = base.document()
        if base.id != file.id:  # Another index's ISIN and live date are not this one's.
            inherited |= {"identifiers": {}, "live_date": None}
        merged = {key: inherited[key] | document.get(key, {}) for key in ("parameters", "checks")}
        document = inherited | document | merged
    return from_document(document, where)


def from_document(document: Document, where: str) -> Definition:
    file = _validated(_File, document, where)
    if file.family not in FAMILIES:
        problem = f"{file.family!r} is unknown" if file.family else "is missing, and so is based_on"
        raise ConsoleError(f"{where}: family: {problem}. {suggestion(file.family, FAMILIES)}")
    return Definition(
        file.id,
        file.name,
        file.family,
        file.rulebook,
        file.live_date,
        file.identifiers,
        _validated(FAMILIES[file.family].parameters_type, file.parameters, where),
        _validated(Checks, file.checks, where),
    )


def parse_settings(settings: list[str], definition: Definition) -> Document:
    """KEY=VALUE pairs. A value is TOML, but words need no quotes and lists no brackets."""
    current = definition.parameters.model_dump(mode="json")
    changes: Document = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or not key:
            raise ConsoleError(f"{setting!r} is no setting. Write KEY=VALUE: roll_interval=3.")
        if key in changes:
            raise ConsoleError(f"{key} is set twice. Give it once.")
        if isinstance(current.get(key), list) and not text.startswith("["):
            changes[key] = [_value(word.strip()) for word in text.split(",") if word.strip()]
        else:
            changes[key] = _value(text)
    return changes


def _value(text: str) -> object:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text


def _validated(model: type[S], document: Document, where: str) -> S:
    try:
        # Through JSON, where strict validation takes a list for a tuple and text for a date.
        return model.model_validate_json(json.dumps(document, default=str))
    except ValidationError as error:
        problems = (f"{where}: {_problem(model, details)}" for details in error.errors())
        raise ConsoleError("\n".join(problems)) from None


def _problem(model: type[Settings], details: ErrorDetails) -> str:
    place = details["loc"]
    name = ".".join(str(part + 1 if isinstance(part, int) else part) for part in place)
    if details["type"] == "extra_forbidden":
        cure = suggestion(name, model.model_fields) if len(place) == 1 else "Remove it."
        return f"{name}: there is no such setting. {cure}"
    if details["type"] == "missing":
        return f"{name}: is missing. Add it."
    problem = re.sub(r"^(Value error,|Input|String|Tuple) ", "", details["msg"]).rstrip(".")
    text = f"{name}: {details['input']!r} {problem}" if place else problem
    return text if text.endswith("?") else f"{text}."
