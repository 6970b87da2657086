"""Settings as people write them, and refusals that name the setting."""

import json
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from console.calculation.model.settings import Settings
from console.errors import ConsoleError
from console.wording import suggestion

Document = dict[str, Any]
S = TypeVar("S", bound=Settings)


def flattened(document: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in document.items():
        if isinstance(value, dict) and value:
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def as_written(value: object) -> str:
    """In a spelling that `parse_settings` reads back."""
    if isinstance(value, list):
        return ",".join(map(as_written, value))
    return value if isinstance(value, str) else "" if value in (None, {}) else json.dumps(value)


def changed(document: Document, changes: Mapping[str, Any]) -> Document:
    """A copy with new values under dotted names."""
    result = dict(document)
    for name, value in changes.items():
        key, dot, rest = name.partition(".")
        inner = result.get(key)
        result[key] = (
            changed(inner if isinstance(inner, dict) else {}, {rest: value}) if dot else value
        )
    return result


def parse_settings(settings: Iterable[str], current: Document) -> Document:
    """KEY=VALUE pairs. A value is TOML, but words need no quotes and lists no brackets."""
    known = dict(flattened(current))
    changes: Document = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or not key:
            raise ConsoleError(f"{setting!r} is no setting. Write KEY=VALUE: roll_interval=3.")
        if key in changes:
            raise ConsoleError(f"{key} is set twice. Give it once.")
        if isinstance(known.get(key), list) and not text.startswith("["):
            changes[key] = [_value(word.strip()) for word in text.split(",") if word.strip()]
        else:
            changes[key] = _value(text)
    plain: Document = json.loads(json.dumps(changes, default=str))
    return plain


def _value(text: str) -> object:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return {"true": True, "false": False}.get(text.lower(), text)


def validated(model: type[S], document: Document, where: str) -> S:
    try:
        # Through JSON, where strict validation takes a list for a tuple and text for a date.
        return model.model_validate_json(json.dumps(document, default=str))
    except ValidationError as error:
        problems = (f"{where}: {_problem(model, details)}" for details in error.errors())
        raise ConsoleError("\n".join(problems)) from None


def _problem(model: type[Settings], details: ErrorDetails) -> str:
    place = [part for part in details["loc"] if isinstance(part, int) or "[" not in part]
    name = ".".join(str(part + 1 if isinstance(part, int) else part) for part in place)
    if details["type"] == "extra_forbidden":
        cure = suggestion(name, model.model_fields) if len(place) == 1 else "Remove it."
        return f"{name}: there is no such setting. {cure}"
    if details["type"] == "missing":
        return f"{name}: is missing. Add it."
    problem = re.sub(r"^(Value error,|Input|String|Tuple) ", "", details["msg"]).rstrip(".")
    text = f"{name}: {details['input']!r} {problem}" if place else problem
    return text if text.endswith("?") else f"{text}."
