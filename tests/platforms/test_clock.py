"""Tests are told a fixed time, and the shipped program cannot be."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import console
from console.operations.access import clock
from tests import fixed_clock

_ASK = f"from {fixed_clock.MODULE} import timestamp; print(timestamp())"
# Lint forbids the calls. These are the ways round it: SQL, text, and a name bound too early.
_HIDDEN_READ = re.compile(
    r"""CURRENT_(DATE|TIME)|unixepoch\(\)|'now'|(datetime64|Timestamp|to_days)\("(now|today)"""
    r"|clock import .*\bnow\b"
)


@pytest.fixture
def long_ago(monkeypatch):
    monkeypatch.setenv(fixed_clock.VARIABLE, "2001-02-03T04:05Z")
    return "2001-02-03T04:05:00Z"


def time_in_a_process(**variables):
    command, variables = [sys.executable, "-c", _ASK], {**os.environ, **variables}
    root = Path(console.__file__).parents[1]
    return subprocess.check_output(command, cwd=root, env=variables, text=True).strip()


def test_the_variable_moves_the_clock(long_ago):
    assert clock.timestamp() == long_ago


def test_a_process_that_a_test_starts_has_the_same_clock(long_ago):
    assert time_in_a_process() == long_ago


def test_the_shipped_program_ignores_the_variable(long_ago):
    assert time_in_a_process(PYTHONPATH="") != long_ago


def test_nothing_reads_the_clock_where_lint_cannot_see():
    sources = Path(console.__file__).parent.rglob("*")
    texts = {p: p.read_text(encoding="utf-8") for p in sources if p.suffix in (".py", ".sql")}
    assert [path for path, text in texts.items() if _HIDDEN_READ.search(text)] == []
