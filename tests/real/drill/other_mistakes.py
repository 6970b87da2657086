"""Mistakes in weights, dividends, VWAPs, fixings and rates."""

from tests.real.drill.trials import Mistake


def _lost_sign(world, on, chance):
    short = [key for key in world.read(on, "weights") if world.value(key, on) < 0]
    return [(key, on, -world.value(key, on)) for key in chance.sample(short, min(len(short), 1))]


MISTAKES = [Mistake("A weight's lost sign", ("basket", "SOLSTAE"), _lost_sign)]
