"""Plants everyday mistakes, and counts those that are raised: python -m tests.real.drill"""

from argparse import ArgumentParser
from collections import Counter
from functools import partial
from multiprocessing import Pool

from tests.real.drill import other_mistakes, price_mistakes
from tests.real.drill.trials import MATERIAL_BP, REPORTING, TUNING, alert_days, trials

MISTAKES = [*price_mistakes.MISTAKES, *other_mistakes.MISTAKES]
_SLOW = {"strategy": 5}  # Gets that many times fewer trials.


def _options():
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true", help="use the years to 2016")
    parser.add_argument("--only", default="", help="the kinds whose name has this text")
    parser.add_argument("--worlds", nargs="+", help="only these, such as basket or SOF1VGS0")
    parser.add_argument("--trials", type=int, default=10, help="for each kind and index")
    parser.add_argument("--misses", action="store_true", help="list each mistake that is missed")
    return parser.parse_args()


def _row(name, found):
    raised = sum(bool(t.rules) for t in found)
    seconded = sum(bool(t.rules) or t.sources_differ for t in found)
    missed = [t.effect_bp for t in found if not t.rules]
    worst = f"{max(missed):.1f}" if missed else ""
    print(f"| {name} | {len(found)} | {raised} | {seconded} | {worst} |", flush=True)


def _material(options, number):
    """The trials of one kind of mistake that moved a level by more than 1 bp."""
    mistake, years = MISTAKES[number], TUNING if options.tuning else REPORTING
    return [
        trial
        for name in mistake.worlds
        if name in (options.worlds or mistake.worlds)
        for trial in trials(mistake, name, years, -(-options.trials // _SLOW.get(name, 1)))
        if trial.effect_bp > MATERIAL_BP
    ]


def main(options, pool):
    years = TUNING if options.tuning else REPORTING
    print("| Mistake | Over 1 bp | Raised | With a second source | Worst missed, bp |")
    print("| --- | --- | --- | --- | --- |")
    for needs_second, title in ((False, "one source can"), (True, "only a second source can")):
        every = []
        chosen = [
            number
            for number, m in enumerate(MISTAKES)
            if m.needs_second_source == needs_second and options.only.lower() in m.name.lower()
        ]
        for number, found in zip(
            chosen, pool.imap(partial(_material, options), chosen), strict=True
        ):
            _row(MISTAKES[number].name, found)
            for t in (t for t in found if options.misses and not t.rules):
                values = ", ".join(f"{key} {value}" for key, _, value in t.wrong[:3])
                print(f"    {t.world} {t.day} {t.effect_bp:.1f} bp: {values}")
            every += found
        _row(f"**All that {title} show**", every)
    by_year = Counter(day.year for day in alert_days("basket", years))
    print("\nDays on which the basket's true prices raise an alert:", dict(sorted(by_year.items())))


if __name__ == "__main__":
    with Pool() as workers:
        main(_options(), workers)
