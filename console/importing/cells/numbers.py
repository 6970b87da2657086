"""Reading a column of numbers. ValueError gives the cure for a cell that is none."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from console.calculation.model.inputs import Numbers
from console.importing.cells.sheets import Cells, in_parts, text_of

MARKS = {"point": ".", "comma": ","}
PERCENT = {"weights": Decimal("0.01"), "rates": Decimal(1)}  # What 1% is worth, by kind.

_DRESSED = re.compile(
    r"""['=]?"?(?P<open>\()?(?P<sign>[-+−–])? ?[$€£¥]? ?(?P<late_sign>[-−–])?"""
    r"""(?P<digits>[0-9.,][0-9.,'’ ]*?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"""
    r""" ?(?P<percent>%)? ?[$€£¥s]?(?P<minus>-)?(?P<close>\))? ?(?P<late_percent>%)?"?"""
)
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_THIRTY_SECONDS = re.compile(
    r"([0-9]{2,3})([-'’])([0-2][0-9]|3[01])(?:([0-35-8])|(\+)|([.,][0-9]+)| ([1357])/([248]))?"
)
_NOT_PLAIN = re.compile(r"[^-0-9.\n]")
_NOT_A_NUMBER = "is not a number. Write digits and a decimal point, as in 3382.5"
# As an East Asian keyboard types them. NFKC would also turn 10² into 102.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_SMALLEST, _LARGEST = 1e-15, 1e15


def _written(cell: object) -> str:
    return text_of(cell).translate(_FULL_WIDTH)


def _digits(cell: object) -> str:
    match = _DRESSED.fullmatch(_written(cell)) if isinstance(cell, str) else None
    return match["digits"] if match else ""


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        digits = _digits(cell)
        return any(c.isdigit() for c in digits) or bool(_THIRTY_SECONDS.fullmatch(_written(cell)))
    return type(cell) in (int, float)


def number_key(cell: object) -> object:
    """The same for 4790.5 and 4790.50."""
    try:
        return float(text_of(cell)) if is_number(cell) else None
    except ValueError:
        return text_of(cell)


def _proven_mark(digits: str) -> str:
    marks = [c for c in digits if c in ".,"]
    if not marks or _AMBIGUOUS.fullmatch(digits):
        return ""
    if len(set(marks)) == 1 and len(marks) > 1:
        return "." if marks[0] == "," else ","
    return marks[-1]


@dataclass(frozen=True)
class Style:
    """How one column writes its numbers."""

    mark: str = ""  # The decimal mark, if it is known.
    groups: bool = False  # Whether the other mark is known to separate thousands.

    @classmethod
    def of(cls, cells: Iterable[object]) -> "Style":
        written = [digits for digits in map(_digits, cells) if digits]
        proofs = Counter(filter(None, map(_proven_mark, written)))
        mark = max(proofs, key=proofs.__getitem__, default="")
        grouped = (sum(map(digits.count, ".,")) > 1 for digits in written)
        return cls(mark, any(grouped))


@dataclass(frozen=True)
class NumberReader:
    style: Style
    percent: Decimal | None = None  # What 1% is worth, if the column may hold percentages.
    unit: Decimal | None = None  # In percent, if the header gives one.
    fractions: str = ""  # The signs that set 32nds off.
    apostrophes: bool = True  # Whether one that could set 32nds off separates thousands.

    def read(self, cell: object) -> float:
        if isinstance(cell, bool) or not isinstance(cell, str | int | float):
            raise ValueError(_NOT_A_NUMBER)
        if not isinstance(cell, str):
            number, is_percent = Decimal(repr(cell)), False
        elif (match := _THIRTY_SECONDS.fullmatch(text := _written(cell))) and match[
            2
        ] in self.fractions:
            return _thirty_seconds(match)
        elif match and match[2] != "-" and not self.apostrophes:
            raise ValueError("could be in 32nds or in thousands. Write it as a decimal")
        else:
            number, is_percent = self._from_text(text)
        if unit := Decimal(1) if is_percent else self.unit:
            if self.percent is None:
                what = "a percentage" if unit == 1 else "in basis points"
                raise ValueError(f"is {what}, which a price cannot be. Check the column")
            number *= unit * self.percent
        value = float(number) + 0
        if not math.isfinite(value) or (number and not _SMALLEST < abs(value) < _LARGEST):
            raise ValueError("is beyond any market's numbers. Correct it")
        return value

    def _from_text(self, text: str) -> tuple[Decimal, bool]:
        match = _DRESSED.fullmatch(text)
        signs = [match[name] for name in ("open", "sign", "late_sign", "minus")] if match else []
        if not match or bool(match["open"]) != bool(match["close"]) or sum(map(bool, signs)) > 1:
            raise ValueError(_NOT_A_NUMBER)
        digits = match["digits"]
        mark = self.style.mark or _proven_mark(digits)
        if _AMBIGUOUS.fullmatch(digits) and not (mark and (mark in digits or self.style.groups)):
            raise ValueError("could be thousands or a decimal. Give --decimal point or comma")
        whole, _, decimals = digits.partition(mark or ".")
        grouping = "[ '’.]" if mark == "," else "[ '’,]"
        if not (
            re.fullmatch(rf"[0-9]*|[1-9][0-9]{{0,2}}({grouping})[0-9]{{3}}(\1[0-9]{{3}})*", whole)
            and re.fullmatch("[0-9]*", decimals)
            and whole + decimals
        ):
            other = _proven_mark(digits) not in ("", mark)
            raise ValueError(
                "has another decimal mark than its column. Use one" if other else _NOT_A_NUMBER
            )
        number = Decimal(f"0{re.sub('[^0-9]', '', whole)}.{decimals}{match['exponent'] or ''}")
        negative = any(sign not in (None, "+") for sign in signs)
        return number.copy_negate() if negative else number, bool(
            match["percent"] or match["late_percent"]
        )


def _thirty_seconds(match: re.Match[str]) -> float:
    """A third digit is the first decimal of the eighths of a 32nd: 2 is 1/4 and 7 is 3/4."""
    whole, _, parts, eighths, half, decimal, above, below = match.groups()
    fraction = 0.5 if half else float(decimal.replace(",", ".")) if decimal else 0.0
    if eighths:
        fraction = "01235678".index(eighths) / 8
    elif above:
        fraction = int(above) / int(below)
    return int(whole) + (int(parts) + fraction) / 32


def plain_numbers(cells: Cells, *, points_are_decimal: bool) -> Numbers | None:
    """The quick way, for a column of nothing but ordinary numbers."""
    numbers = np.empty(len(cells))
    for part in in_parts(len(cells)):
        some = cells[part].tolist()
        types = set(map(type, some))
        if types == {str}:
            text = "\n".join(some)
            if _NOT_PLAIN.search(text) or ("." in text and not points_are_decimal):
                return None
        elif not types <= {int, float}:
            return None
        try:
            numbers[part] = list(map(float, some))
        except ValueError:
            return None
    sizes = np.abs(numbers[numbers != 0])
    return numbers + 0 if ((sizes > _SMALLEST) & (sizes < _LARGEST)).all() else None
