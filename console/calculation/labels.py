"""What people call each setting, from the labels that are declared beside the settings."""

from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin

from console.calculation.families.register import FAMILIES
from console.calculation.model.settings import Checks, Policy, Settings

_PARTICULARS = {
    "id": ("Id", "The index's short name."),
    "name": ("Name", "Its full name, for screens and exports."),
    "family": ("Family", "The formulas by which it is calculated."),
    "rulebook": ("Rulebook", "The title of its rulebook."),
    "live_date": ("Live date", "Levels before this date are marked as back-tested."),
    "end_date": ("Last day", "No level is calculated after this day."),
    "identifiers": ("Identifier", "A code under which the index is known."),
    "assumed": ("Assumed", "The parameters that its own rulebook does not give."),
    "opening": ("Opening state", "An item of the state from which it was taken over."),
    "uncharged_versions": ("Uncharged versions", "Dated versions that paid for no trades."),
}


class Label(NamedTuple):
    title: str
    unit: str = ""
    help: str = ""
    kind: Any = str  # The type of its values, without their limits.
    optional: bool = False


def models(family: str) -> dict[str, type[Settings]]:
    return {"parameters": FAMILIES[family].parameters_type, "checks": Checks, "policy": Policy}


def label(family: str, name: str) -> Label:
    """By the dotted name of `Definition.settings`. What is unknown keeps its name."""
    table, _, rest = name.partition(".")
    if table == "earlier" and "." in rest:
        period, _, rest = rest.partition(".")
        found = label(family, f"parameters.{rest}")
        return found._replace(title=f"{found.title}, {period}")
    if table in _PARTICULARS:
        title, text = _PARTICULARS[table]
        return Label(f"{title}: {rest.replace('.', ', ', 1)}" if rest else title, help=text)
    found = Label("", kind=models(family).get(table))
    for part in rest.split("."):
        if get_origin(found.kind) is dict:
            kind, _ = _bare(get_args(found.kind)[1])
            found = found._replace(title=f"{found.title} of {part}", kind=kind)
        elif field := fields(found.kind).get(part):
            inner = f"{found.title}: {field.title.lower()}"
            found = field._replace(title=inner) if found.title else field
        else:
            return Label(name)
    return found


def fields(kind: Any) -> dict[str, Label]:
    """Of a table of settings. Any other type has none."""
    found = {}
    for name, field in getattr(kind, "model_fields", {}).items():
        unit = (field.json_schema_extra or {}).get("unit", "")
        found[name] = Label(
            field.title or "", unit, field.description or "", *_bare(field.annotation)
        )
    return found


def by_market(family: str) -> list[str]:
    """The settings that can be given for one market, with `{}` in the place of its root."""
    names = []
    for name, field in fields(FAMILIES[family].parameters_type).items():
        if get_origin(field.kind) is dict:
            inner = [f".{own}" for own in fields(get_args(field.kind)[1])]
            names += [f"parameters.{name}.{{}}{own}" for own in inner or [""]]
    return names


def in_words(family: str, refusal: str) -> str:
    """A refusal of the form "INDEX: key: problem", with labels for its keys."""
    lines = []
    for line in refusal.splitlines():
        where, _, rest = line.partition(": ")
        key, _, problem = rest.partition(": ")
        names = (f"{table}.{key}" for table in models(family))
        titles = [title for name in names if (title := label(family, name).title) != name]
        lines.append(f"{titles[0]}: {problem}" if titles and where and problem else line)
    return "\n".join(lines)


def _bare(kind: Any) -> tuple[Any, bool]:
    """The type itself, and whether None is allowed too."""
    if get_origin(kind) is Annotated:
        return _bare(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        return _bare(next(own for own in get_args(kind) if own is not NoneType))[0], True
    return kind, False
