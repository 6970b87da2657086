"""Decimal rounding, half up: 1.005 gives 1.01."""

from decimal import ROUND_HALF_UP, Context, Decimal

# Wide enough for any float at any published precision.
_HALF_UP = Context(prec=400, rounding=ROUND_HALF_UP)


def exact(value: float) -> Decimal:
    """The decimal that was written down, rather than its binary neighbour."""
    return Decimal(str(value))


def half_up(value: Decimal, decimals: int) -> Decimal:
    return _HALF_UP.quantize(value, Decimal(1).scaleb(-decimals))
