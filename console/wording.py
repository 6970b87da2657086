"""How numbers and lists are written in messages."""

from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def plain(value: float | Decimal) -> str:
    """The shortest exact spelling, never in exponent form."""
    text = format(Decimal(str(value)), "f")
    return text.rstrip("0").rstrip(".") if "." in text else text


def shown(value: float | str | None) -> str:
    """An input value of any kind."""
    return "empty" if value is None else value if isinstance(value, str) else plain(value)


def figure(value: float | Decimal) -> str:
    """A calculated number, to the 12 digits that a checker needs."""
    return plain(Decimal(f"{value:.12g}") + 0)


def fixed(value: float, decimals: int) -> Decimal:
    return Decimal(f"{value:.{decimals}f}") + 0


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else all of them."""
    names = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), names, n=1, cutoff=0.75):
        return f"Did you mean {names[close[0]]}?"
    return f"Choose from {', '.join(names.values())}."


def percent_change(before: Decimal | None, after: Decimal | None) -> Decimal | None:
    return round((after / before - 1) * 100, 2) + 0 if before and after is not None else None


def listed(names: Iterable[object], most: int = 6) -> str:
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest
