"""Plants everyday mistakes, and counts those that are raised: python -m tests.real.drill"""

from argparse import ArgumentParser

from tests.real.drill import other_mistakes
from tests.real.drill.trials import MATERIAL_BP, REPORTING, TUNING, trials

MISTAKES = [*other_mistakes.MISTAKES]

if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--tuning", action="store_true", help="use the years to 2016")
    parser.add_argument("--only", default="", help="the kinds whose name has this text")
    parser.add_argument("--trials", type=int, default=20, help="for each kind and index")
    parser.add_argument("--misses", action="store_true", help="list each mistake that is missed")
    options = parser.parse_args()
    for mistake in (m for m in MISTAKES if options.only.lower() in m.name.lower()):
        for name in mistake.worlds:
            found = trials(mistake, name, TUNING if options.tuning else REPORTING, options.trials)
            material = [t for t in found if t.effect_bp > MATERIAL_BP]
            missed = [t for t in material if not t.rules]
            print(f"{mistake.name}, {name}: {len(material) - len(missed)} of {len(material)}")
            for t in missed * options.misses:
                print(f"    {t.day} {t.effect_bp:.1f} bp", [(str(k), v) for k, _, v in t.wrong[:3]])
