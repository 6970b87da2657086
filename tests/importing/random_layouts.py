"""Previews files in random layouts, answers what is asked, and reports the shares of each outcome.

python -m tests.importing.random_layouts [NUMBER [FIRST_SEED]]
"""

import io
import re
import sys
from collections import Counter
from dataclasses import replace

from console.importing.files.source import Source
from console.importing.options import Options
from console.operations.access import workspaces
from console.operations.inputs import imports
from tests.importing.adversary import Author

RIGHT, ANSWERED = "right at once", "refused, and right with the options that it named"
ASKED_AGAIN, STUCK, WRONG = "right after further questions", "refused with no cure", "wrong"


def outcome(ws, layout):
    """With the last refusal or the wrong values, if there are any."""
    options = Options(series=layout.series)
    for result in (RIGHT, ANSWERED, ASKED_AGAIN, ASKED_AGAIN):
        shown = imports.preview(ws, [Source(layout.name, io.BytesIO(layout.content))], options)
        if not shown.problems:
            found = _values(shown)
            return (result, options) if found == layout.truth else (WRONG, (options, found))
        refusal = " ".join(problem.message for problem in shown.problems)
        for option in re.findall(r"--map \w+|--[a-z-]+", refusal):
            options = _given(options, option, layout.answers.get(option))
    return STUCK, (options, refusal)


def _given(options, option, answer):
    if answer is None:
        return options
    if option.startswith("--map"):
        return replace(options, roles={**options.roles, option.split()[1]: answer})
    return replace(options, **{option[2:].replace("-", "_"): answer})


def _values(shown):
    return {
        (key.kind, key.name, day): value
        for effect in shown.effects
        for key, column in effect.values.items()
        for day, value in zip(column.days, column.values, strict=True)
    }


def main(number=5000, first=0):
    shares = Counter(dict.fromkeys((RIGHT, ANSWERED, ASKED_AGAIN, STUCK, WRONG), 0))
    with workspaces.scratch() as ws:
        for seed in range(first, first + number):
            result, _ = outcome(ws, Author(seed).write())
            shares[result] += 1
            if result in (STUCK, WRONG):
                print(f"Seed {seed}: {result}")
    for result, layouts in shares.items():
        print(f"{result}: {layouts:,} ({layouts / number:.1%})")
    return bool(shares[STUCK] or shares[WRONG])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
