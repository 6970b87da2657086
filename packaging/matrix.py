"""Runs the tests on other days, in other time zones, and on other Pythons and dependencies.

python packaging/bootstrap.py matrix [RUN...] [-- ARGUMENTS FOR PYTEST]
"""

import os
import re
import shutil
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENTS = ROOT / ".matrix"


class Run(NamedTuple):
    python: str
    dependencies: str
    clock: str  # In the run's own zone.
    zone: str


# Each time of day is one at which the date in UTC is not the local date.
RUNS = {
    "monday": Run("3.11", "lowest", "2026-12-21T06:00", "Asia/Tokyo"),
    "sunday": Run("3.13", "newest", "2026-12-27T20:00", "America/Los_Angeles"),
    "year-end": Run("3.11", "newest", "2026-12-31T23:30", "America/New_York"),
    "two-years-on": Run("3.13", "newest", "2028-12-21T09:00", "Pacific/Auckland"),
}


class NotTriedError(Exception):
    """This computer cannot set the run up."""


def _output(*command: str) -> str:
    """What a command prints. Nothing if it fails, or is not installed."""
    program = shutil.which(command[0])
    if not program:
        return ""
    done = subprocess.run([program, *command[1:]], capture_output=True, text=True, check=False)
    return "" if done.returncode else done.stdout.strip()


def _candidates(version: str) -> Iterator[str]:
    yield sys.executable
    yield f"python{version}"
    if prefix := _output("pyenv", "prefix", version):
        yield str(Path(prefix) / "bin" / "python")
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))  # If it is not on the PATH.
    yield from map(str, sorted(pyenv.glob(f"versions/{version}.*/bin/python")))
    yield _output("uv", "python", "find", version)
    yield _output("py", f"-{version}", "-c", "import sys; print(sys.executable)")


def find_python(version: str) -> str:
    for python in filter(None, _candidates(version)):
        if _output(python, "--version").startswith(f"Python {version}."):
            return python
    raise NotTriedError(f"Python {version} is not on the PATH, and neither pyenv nor uv has it")


def requirements(dependencies: str) -> list[str]:
    """The lowest are the bounds themselves, so that one that cannot be installed is noticed."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    allowed: list[str] = project["dependencies"] + project["optional-dependencies"]["test"]
    if dependencies == "newest":
        return allowed
    if unbounded := [each for each in allowed if ">=" not in each]:
        raise NotTriedError(f"pyproject.toml gives no lower bound for {', '.join(unbounded)}")
    return [re.sub(r">=([^,;]+)[^;]*", r"==\1", each) for each in allowed]


def environment(run: Run) -> Path:
    """The Python of an environment that is kept, and brought up to date on each use."""
    folder = ENVIRONMENTS / f"{run.python}-{run.dependencies}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists() and subprocess.call([find_python(run.python), "-m", "venv", folder]):
        shutil.rmtree(folder, ignore_errors=True)
        raise NotTriedError(f"{folder} cannot be made")
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    options = ["--no-compile", "--upgrade", "--upgrade-strategy", "eager"]
    if subprocess.call([*pip, *options, *requirements(run.dependencies)]):
        raise NotTriedError("the installation failed; see pip's message above")
    return python


def outcome(run: Run, pytest_arguments: list[str]) -> str:
    try:
        python = environment(run)
    except NotTriedError as error:
        return f"NOT TRIED, because {error}"
    variables = {**os.environ, "INDEX_CONSOLE_TEST_CLOCK": run.clock, "PYTHONPATH": str(ROOT)}
    if os.name != "nt":  # Windows gives a process no zone of its own.
        variables["TZ"] = run.zone
    command = [str(python), "-m", "pytest", "-n", "auto", *pytest_arguments]
    return "FAILED" if subprocess.call(command, cwd=ROOT, env=variables) else "passed"


def main(arguments: list[str]) -> int:
    split = arguments.index("--") if "--" in arguments else len(arguments)
    names, pytest_arguments = arguments[:split] or list(RUNS), arguments[split + 1 :]
    if unknown := [name for name in names if name not in RUNS]:
        sys.exit(
            f"There is no run called {unknown[0]}. Choose from {', '.join(RUNS)}, "
            "and put pytest's arguments after --."
        )
    summary, failed = [], False
    for name in names:
        run, start = RUNS[name], time.monotonic()
        zone = "this computer's zone" if os.name == "nt" else run.zone
        title = f"{name}: Python {run.python}, {run.dependencies} dependencies, {run.clock} {zone}"
        print(title, flush=True)
        result = outcome(run, pytest_arguments)
        failed |= result != "passed"
        summary.append(f"{title}: {result} ({time.monotonic() - start:.0f} s)")
    print("", *summary, sep="\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
