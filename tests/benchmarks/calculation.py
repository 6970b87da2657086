"""Calculation alone: inputs in memory to rounded levels, with nothing kept from an earlier run."""

from datetime import date, timedelta

from console.calculation.model.inputs import Inputs
from console.operations.in_force import indices
from console.operations.in_force.basis import Basis
from console.store.workspace import Workspace
from tests.benchmarks.bench import console, timed


def _seconds(ws, index, share=1.0, repeats=15):
    basis = Basis.current(ws, indices.get(ws, index))
    loaded, bound, first = basis.view(ws).inputs, basis.index(ws), basis.definition.first_day
    to = min(first + timedelta((basis.to - first).days * share), date.max)

    def calculate():
        return bound.calculate(Inputs(loaded.of), to).published

    assert len(calculate()[index]) > 100
    return timed(calculate, repeats)


def measure(bench):
    path = bench.demo("calculation")
    with Workspace.open(path) as ws:
        for index, what in (("SOLSTAE", "20 years"), ("WRLDINDU", "20,000 observations")):
            whole, tenth = _seconds(ws, index), _seconds(ws, index, 0.1)
            detail = f"{whole * 1000:.0f} ms against {bench.bt_basket:.1f} s"
            name = f"{index}, {what}: faster than bt's basket"
            bench.report(name, bench.bt_basket / whole, 100, detail, at_least=True)
            detail = f"{whole * 1000:.0f} ms against {tenth * 1000:.0f} ms"
            bench.report(f"{index}: ten times the history", whole / tenth, 10, detail)
        tree = _seconds(ws, "VPREX5", repeats=5)
    detail = f"{tree:.2f} s against {bench.bt_portfolio:.1f} s"
    bench.report("VPREX5's tree, against bt's portfolio", tree / bench.bt_portfolio, 0.5, detail)
    process = console(path, "--user", "operator", "run", "VPREX5")
    bench.report("VPREX5's memory, as a whole process", process.megabytes, 500, unit=" MB")
