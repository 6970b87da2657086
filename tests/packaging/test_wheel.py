"""Installed outside the checkout, the program has its resources and its manual."""

import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

from hatchling.builders.wheel import WheelBuilder

_PROGRAM = """
from console import paths
print(paths.manual("guide.md").resolve(strict=True))
print(paths.resource("icon.svg").resolve(strict=True))
"""


def test_a_wheel_carries_all_that_it_needs(tmp_path):
    wheel = next(WheelBuilder(str(Path(__file__).parents[2])).build(directory=str(tmp_path)))
    with ZipFile(wheel) as archive:
        archive.extractall(tmp_path)

    def python(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    guide, icon = python("-c", _PROGRAM).stdout.splitlines()
    assert Path(guide).is_relative_to(tmp_path.resolve())
    assert Path(icon).is_relative_to(tmp_path.resolve())
    (tmp_path / "fx.csv").write_text("date,pair,rate\n2020-01-02,EURUSD,1.1193\n")
    python("-m", "console", "--db", "new.db", "import", "fx.csv")
    assert "VPREX5" in python("-m", "console", "--db", "new.db", "indices").stdout
