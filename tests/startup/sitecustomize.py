"""Fixes the clock in the processes that tests start, which find this folder on PYTHONPATH."""

import runpy
import sys
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path

_FIXED = runpy.run_path(str(Path(__file__).parents[1] / "fixed_clock.py"))


class _Loader(SourceFileLoader):
    def exec_module(self, module):
        super().exec_module(module)
        module.now = _FIXED["now"]


class _Finder:
    """Waits for the import, since only then is it known which copy of the product is run."""

    @staticmethod
    def find_spec(name, path=None, target=None):
        spec = PathFinder.find_spec(name, path) if name == _FIXED["MODULE"] else None
        if spec:
            spec.loader = _Loader(name, spec.origin)
        return spec


sys.meta_path.insert(0, _Finder)
