"""Whole processes, on the demo's full histories."""

from tests.benchmarks.bench import console, python


def measure(bench):
    path, basket = bench.demo("processes"), bench.bt_basket
    pandas = python("-c", "import pandas", repeats=9).seconds
    for command in (("levels", "SOLSTAE"), ("alerts",), ("today",)):
        seconds = console(path, *command, repeats=9).seconds
        detail = f"{seconds:.2f} s against {pandas:.2f} s"
        bench.report(
            f"`{' '.join(command)}`, against importing pandas", seconds / pandas, 1.5, detail
        )
    run = console(path, "--user", "operator", "run", "--all", repeats=3)
    for name, process, limit in (
        ("`run --all`", run, 0.6),
        ("Building the demo", bench.demo_build, 2),
    ):
        detail = f"{process.seconds:.1f} s against {basket:.1f} s"
        bench.report(f"{name}, against bt's basket", process.seconds / basket, limit, detail)
        bench.report(f"{name}: memory", process.megabytes, 600, unit=" MB")
