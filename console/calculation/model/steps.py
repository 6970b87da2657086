"""Explanations as data. Arithmetic on steps records a formula, to be shown or put in a workbook."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from typing import Any, Union

from console.calculation.model.inputs import Observation
from console.calculation.model.rounding import exact, half_up
from console.wording import figure, plain

Operand = Union["Term", float]

_OPERATORS: dict[str, tuple[int, str, Callable[[Any, Any], Any]]] = {  # Precedence, as written.
    ">": (0, ">", operator.gt),
    ">=": (0, "≥", operator.ge),
    "+": (1, "+", operator.add),
    "-": (1, "−", operator.sub),
    "*": (2, "×", operator.mul),
    "/": (2, "/", operator.truediv),
    "^": (3, "^", operator.pow),
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "ABS": abs,
    "IF": lambda test, then, otherwise: then if test else otherwise,
    "LN": math.log,
    "MAX": lambda *terms: max(terms),
    "MIN": lambda *terms: min(terms),
    "ROUND": lambda value, places: half_up(Decimal(f"{value:.15g}"), int(places)),
    "SQRT": math.sqrt,
    "SUM": lambda *terms: math.fsum(terms),
}
_TERMS_SPELLED = 8  # A longer sum is not written out, except in a workbook.


class Term:
    def __add__(self, other: Operand) -> "Call":
        return call("+", self, other)

    def __radd__(self, other: float) -> "Call":
        return call("+", other, self)

    def __sub__(self, other: Operand) -> "Call":
        return call("-", self, other)

    def __rsub__(self, other: float) -> "Call":
        return call("-", other, self)

    def __mul__(self, other: Operand) -> "Call":
        return call("*", self, other)

    def __rmul__(self, other: float) -> "Call":
        return call("*", other, self)

    def __truediv__(self, other: Operand) -> "Call":
        return call("/", self, other)

    def __rtruediv__(self, other: float) -> "Call":
        return call("/", other, self)

    def __pow__(self, other: float) -> "Call":
        return call("^", self, other)


@dataclass(frozen=True, eq=False)
class Call(Term):
    """An operator or a function, under its spreadsheet name."""

    name: str
    arguments: tuple[Operand, ...]


def call(name: str, *arguments: Operand) -> Call:
    return Call(name, arguments)


def total(terms: Iterable[Operand]) -> Call:
    return Call("SUM", tuple(terms) or (0,))


@dataclass(frozen=True, eq=False)
class Step(Term):
    """One line: a formula's result, a given number, or a heading over other steps."""

    symbol: str
    label: str
    value: float | Decimal | str
    formula: Term | None = None
    section: str = ""
    _: KW_ONLY
    note: str = ""
    steps: tuple["Step", ...] = ()  # Shown below it, after the operands that have no other place.
    observation: Observation | None = None

    @property
    def title(self) -> str:
        return ": ".join(filter(None, (self.symbol, self.label)))

    @property
    def shown(self) -> str:
        if isinstance(self.value, str):
            return self.value
        if isinstance(self.value, Decimal):
            return f"{self.value:f}"
        return plain(self.value) if self.observation else figure(self.value)

    def in_symbols(self) -> str:
        return "" if self.formula is None else spell(self.formula, _symbol, brief=True)

    def working(self) -> str:
        """The formula in symbols and in numbers, and the note."""
        spelled = []
        if self.formula is not None:
            spelled = [spell(self.formula, name, brief=True) for name in (_symbol, _number)]
        return "; ".join(filter(None, (" = ".join(dict.fromkeys(spelled)), self.note)))


def worked(symbol: str, label: str, formula: Term, section: str = "", note: str = "") -> Step:
    """A step between two quantities that the calculation keeps."""
    return Step(symbol, label, evaluate(formula), formula, section, note=note)


def heading(label: str, steps: Iterable[Step], value: float | str = "", note: str = "") -> Step:
    return Step("", label, value, steps=tuple(steps), note=note)


def _symbol(step: Step) -> str:
    return step.symbol or step.label


def _number(step: Step) -> str:
    return f"({step.shown})" if step.shown.startswith("-") else step.shown


def evaluate(term: Operand) -> float:
    if isinstance(term, Call):
        function = _OPERATORS[term.name][2] if term.name in _OPERATORS else _FUNCTIONS[term.name]
        return float(function(*map(evaluate, term.arguments)))
    value: Any = term.value if isinstance(term, Step) else term
    return float(value)


def spell(term: Operand, name: Callable[[Step], str], *, brief: bool = False) -> str:
    """As a spreadsheet's formula, or `brief` for people."""
    if isinstance(term, Step):
        return name(term)
    if not isinstance(term, Call):
        text = plain(exact(evaluate(term)))
        return f"({text})" if text.startswith("-") else text
    parts = [spell(argument, name, brief=brief) for argument in term.arguments]
    if term.name not in _OPERATORS:
        if brief and len(parts) > _TERMS_SPELLED:
            return f"the sum of {len(parts)} terms"
        return f"{term.name}({(', ' if brief else ',').join(parts)})"
    rank, written, _ = _OPERATORS[term.name]
    for side, argument in enumerate(term.arguments):
        inner = _OPERATORS.get(argument.name) if isinstance(argument, Call) else None
        if inner and inner[0] < rank + side:
            parts[side] = f"({parts[side]})"
    return (f" {written} " if brief and rank < 3 else term.name).join(parts)


def operands(term: Operand | None) -> Iterator[Step]:
    if isinstance(term, Step):
        yield term
    elif isinstance(term, Call):
        for argument in term.arguments:
            yield from operands(argument)


def outline(root: Step) -> list[tuple[int, Step]]:
    """Every step once, with its depth: under its heading, or else under its first user."""
    placed: set[Step] = set()
    seen: set[Step] = set()

    def survey(step: Step) -> None:
        if step not in seen:
            seen.add(step)
            placed.update(step.steps)
            for inner in (*operands(step.formula), *step.steps):
                survey(inner)

    def lines(step: Step, depth: int) -> Iterator[tuple[int, Step]]:
        if step in seen:
            seen.remove(step)
            yield depth, step
            for inner in (*(s for s in operands(step.formula) if s not in placed), *step.steps):
                yield from lines(inner, depth + 1)

    survey(root)
    return list(lines(root, 0))
