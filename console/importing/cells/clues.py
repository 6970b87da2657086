"""What a header or a title suggests, where it is not one of the known words."""

import re

from console.importing.cells.vocabulary import words

_OTHER_DATE = re.compile(
    r"\b(mat|matur\w*|exp|expir\w*|deliv\w*|record|pay\w*|declar\w*|announce\w*|notice|"
    r"last (trd|trad\w+)|verfall\w*|fallig\w*|echeance|issue|inception)\b"
)
_STATISTIC = re.compile(
    r"\b(vol|volumes?|oi|open int\w*|chg|change|turnover|qty|trades|delta|strike|strk|"
    r"prev\w*|prior|high|low|opening)\b"
)
_DIVIDENDS = re.compile(
    r"\b(divs?|dividend\w*|distributions?|ausschuttung\w*|ex (eff )?date|exdate|record date|"
    r"pay\w* date)\b"
)
_VOLUMES = re.compile(r"\b(volumes?|open interest|turnover)\b")
_PRICES = re.compile(r"\b(prices?|px|clos\w+|settl\w*|sett|last|nav|kurs\w*|cours)\b")
_SPECIFICATION = re.compile(r"\b(multiplier|size|tick|point|lot|year|month|days?|no|id)\b")
_LOOSE_DATES = ("settlement date", "settle date")
_LOOSE_VALUES = ("value", "amount", "wert", "betrag", "valeur", "montant", "rate", "yield")


def is_other_date(title: str) -> bool:
    """Such as a maturity, which is not the day of a row's value."""
    return bool(_OTHER_DATE.search(words(title)))


def is_loose_date(title: str) -> bool:
    """A settlement date is the day of the price to some, and that of delivery to others."""
    return words(title) in _LOOSE_DATES


def is_loose_value(title: str) -> bool:
    """Beside a price, a value may be the turnover."""
    return words(title) in _LOOSE_VALUES


def says_statistic(title: str) -> bool:
    return bool(_STATISTIC.search(words(title)))


def says_specification(title: str) -> bool:
    return bool(_SPECIFICATION.search(words(title)))


def says_dividends(title: str) -> bool:
    return bool(_DIVIDENDS.search(words(title)))


def says_volumes(title: str) -> bool:
    return bool(_VOLUMES.search(words(title)))


def says_prices(title: str) -> bool:
    return bool(_PRICES.search(words(title)))


def says_settlement(title: str) -> bool:
    return words(title).startswith(("sett", "stl")) and not says_statistic(title)


def term_of(title: str) -> str:
    """Which term of a contract a column gives: strike, right, type, currency or exchange."""
    terms = {
        "strike": r"(strike|strk|exercise)( ?(px|price))?|basispreis",
        "right": r"put ?(or )?call( ind\w*| flag)?|call ?(or )?put|[pc] ?[pc]|opt\w* type|right",
        "type": r"((sec|security|instrument|product|contract|asset) ?)?(typ|type|class)",
        "currency": r"((price|quote|trading) )?(currency|ccy|crncy|curr?)( code)?|wahrung|devise",
        "exchange": r"(exchange|exch|venue|mic)( code| name| id)?|market|borse|bourse",
    }
    return next((term for term, said in terms.items() if re.fullmatch(said, words(title))), "")
