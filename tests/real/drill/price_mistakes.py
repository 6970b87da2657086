"""Mistakes in settlements and closes."""

from console.market.table import markets
from console.wording import plain
from tests.real.drill.trials import Mistake

_PRICES = ("settlements", "closes")
_FUTURES = ("basket", "future", "strategy", "SOF1VGS0")
# The market table has calendars, on which these two exchanges are one.
_CBOT = ("TY", "TU", "US", "DM")


def _one(world, on, chance, *kinds):
    """A list of one series that the day reads, or of none."""
    keys = world.read(on, *kinds)
    return chance.sample(keys, min(len(keys), 1))


def _months(world, on, key):
    return [other for other in world.stored(on, key.kind) if other.subject == key.subject]


def _as_on(world, keys, on, earlier):
    return [(k, on, value) for k in keys if (value := world.value(k, earlier)) is not None]


def _earlier(world, on, back=1):
    return world.days[max(world.days.index(on) - back, 0)]


def _exchange(key):
    if key.kind == "closes":
        return "shares"
    return "CBOT" if key.subject.name in _CBOT else markets()[key.subject.name].calendar


def _old_file(kinds, first, last):
    def plant(world, on, chance):
        earlier = _earlier(world, on, chance.randint(first, last))
        return _as_on(world, world.stored(on, *kinds), on, earlier)

    return plant


def _exchange_not_updated(world, on, chance):
    for key in _one(world, on, chance, *_PRICES):
        own = [k for k in world.stored(on, *_PRICES) if _exchange(k) == _exchange(key)]
        return _as_on(world, own, on, _earlier(world, on))
    return None


def _market_not_updated(world, on, chance):
    own = [k for key in _one(world, on, chance, "settlements") for k in _months(world, on, key)]
    return _as_on(world, own, on, _earlier(world, on))


def _not_updated(kind):
    return lambda world, on, chance: _as_on(
        world, _one(world, on, chance, kind), on, _earlier(world, on)
    )


def _changed(kinds, change):
    """One price that the day reads becomes change(price, chance)."""

    def plant(world, on, chance):
        keys = _one(world, on, chance, *kinds)
        return [(key, on, change(world.value(key, on), chance)) for key in keys]

    return plant


def _exchanging(places):
    """Two neighbouring digits, at one of places(digits before the point, all digits)."""

    def change(value, chance):
        whole, _, part = plain(round(value, 7)).partition(".")
        digits = list(whole + part.ljust(2, "0"))
        at = chance.choice(places(len(whole), len(digits)))
        digits[at : at + 2] = digits[at + 1], digits[at]
        digits.insert(len(whole), ".")
        return float("".join(digits))

    return change


def _wrong_digit(value, chance):
    """A neighbouring key, in one of the first three digits."""
    place = 10.0 ** (int(f"{value:e}".partition("e")[2]) - chance.randint(0, 2))
    return round(value + chance.choice((-1, 1)) * place, 10)


def _exchanged(world, on, one, other):
    return [(one, on, world.value(other, on)), (other, on, world.value(one, on))]


def _with_next_month(plant):
    def both(world, on, chance):
        for key in _one(world, on, chance, "settlements"):
            if others := [other for other in _months(world, on, key) if other != key]:
                return plant(world, on, key, chance.choice(others))
        return None

    return both


def _swapped_instruments(world, on, chance):
    keys = world.read(on, chance.choice(_PRICES))
    pair = chance.sample(keys, 2) if len(keys) > 1 else ()
    return _exchanged(world, on, *pair) if len({key.subject for key in pair}) > 1 else None


def _in_32nds(world, on, chance):
    wrong = []
    for key in world.stored(on, "settlements"):
        if key.subject.name in ("TY", "TU", "US"):
            whole, part = divmod(world.value(key, on), 1)
            wrong.append((key, on, round(whole + int(part * 320) / 1000, 3)))
    return wrong


def _during_the_day(world, on, key, share):
    """The data has neither opens nor last trades. This is a share of the way to yesterday."""
    value, tick = world.value(key, on), 0.01
    if key.kind == "settlements":
        tick = markets()[key.subject.name].tick_size
    step = share * ((world.before(key, on) or value) - value)
    return key, on, round(value + round(step / tick) * tick, 10)


def _open(world, on, chance):
    keys = _one(world, on, chance, "settlements")
    return [_during_the_day(world, on, key, chance.uniform(0.6, 1.2)) for key in keys]


def _last_trades(world, on, chance):
    share = chance.uniform(-0.3, 0.3)
    return [_during_the_day(world, on, key, share) for key in world.stored(on, "settlements")]


def _before_the_close(world, on, chance):
    share = chance.uniform(0.1, 0.5)
    return [_during_the_day(world, on, key, share) for key in world.stored(on, "closes")]


_ANY_DIGITS = _exchanging(lambda _, digits: range(digits - 1))
_DOLLARS = _exchanging(lambda whole, _: range(whole))
_CENTS = _exchanging(lambda whole, _: [whole])
_BASKETS = ("basket", "SOLSTAE")

MISTAKES = [
    Mistake(
        "Yesterday's prices under today's date", (*_FUTURES, "SOLSTAE"), _old_file(_PRICES, 1, 1)
    ),
    Mistake("Yesterday's file of closes", _BASKETS, _old_file(("closes",), 1, 1)),
    Mistake("A file of the last weeks", _FUTURES, _old_file(("settlements",), 2, 20)),
    Mistake("One exchange not updated", _FUTURES, _exchange_not_updated),
    Mistake("One market not updated", ("basket", "future"), _market_not_updated),
    Mistake("One contract not updated", ("basket", "future"), _not_updated("settlements")),
    Mistake("Swapped digits in a settlement", _FUTURES, _changed(("settlements",), _ANY_DIGITS)),
    Mistake("Swapped digits in a close's dollars", ("basket",), _changed(("closes",), _DOLLARS)),
    Mistake(
        "A wrong digit in a settlement",
        ("basket", "future"),
        _changed(("settlements",), _wrong_digit),
    ),
    Mistake("Swapped contract months", _FUTURES, _with_next_month(_exchanged)),
    Mistake(
        "Another month's price",
        ("basket", "future"),
        _with_next_month(lambda world, on, key, other: [(key, on, world.value(other, on))]),
    ),
    Mistake("Two instruments swapped", ("basket", "strategy"), _swapped_instruments),
    Mistake("32nds read as decimals", ("basket",), _in_32nds),
    Mistake("The open for one settlement", ("basket", "future"), _open),
    Mistake(
        "A slipped decimal point",
        ("basket", "future"),
        _changed(_PRICES, lambda value, chance: value * chance.choice((0.01, 0.1, 10, 100))),
    ),
    Mistake("A price left out", ("basket", "future"), _changed(_PRICES, lambda *_: None)),
    # Each of these gives prices that the market might well have had.
    Mistake("Swapped digits in a close's cents", ("basket",), _changed(("closes",), _CENTS), True),
    Mistake("One close not updated", ("basket",), _not_updated("closes"), True),
    Mistake("Last trades for all settlements", ("basket", "future"), _last_trades, True),
    Mistake("Closes taken before the close", ("basket",), _before_the_close, True),
]
