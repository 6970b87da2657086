"""Reading what a release prints and offers, alike when it is recorded and when it is tested."""

import csv
import io
import re
from pathlib import Path

import openpyxl
import typer

HERE = Path(__file__).parent
PASSWORD = "specimen-password"
INDICES = ("SOF1VGS0", "SOLSTAE", "VPREX5", "WRLDINDU", "RICARDO")
NEXT_DAY = "2026-12-17"

_STEP = re.compile(r"^ *[^ |].* = (-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?)(?:  \[section .*)?$", re.M)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def columns(text):
    return next(csv.reader(io.StringIO(text)))


def titled_tables(text):
    """The columns of each table that stands under a title, after an empty line."""
    blocks = (block.splitlines() for block in f"\n{text}".split("\n\n")[1:])
    return {lines[0]: columns(lines[1]) for lines in blocks if len(lines) > 1}


def sheets(path):
    """The columns of each sheet. A CSV file counts as one sheet."""
    if path.suffix == ".csv":
        return {"csv": columns(path.read_text(encoding="utf-8"))}
    return {
        sheet.title: [cell.value for cell in sheet[1]] for sheet in openpyxl.load_workbook(path)
    }


def step_numbers(explanation):
    """The value of each step, without its wording."""
    return [float(number) for number in _STEP.findall(explanation)]


def commands(app):
    """Every command by its words, starting from the program's own name."""

    def walk(words, command):
        yield words, command
        if hasattr(command, "list_commands"):
            context = typer.Context(command)
            for name in command.list_commands(context):
                yield from walk(f"{words} {name}", command.get_command(context, name))

    return dict(walk("index-console", typer.main.get_command(app)))


def parameters(command, kind):
    return [parameter for parameter in command.params if parameter.param_type_name == kind]


def parsed(command, words):
    """What the command would be given, as plain values. It is not run."""
    subcommand = ["any"] if hasattr(command, "list_commands") else []
    given = command.make_context(command.name, [*words, *subcommand]).params
    return {name: _plain(value) for name, value in given.items()}


def _plain(value):
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value] or None
    return value if value is None or isinstance(value, bool) else str(value)


def required_words(recorded):
    """The shortest command line that a recorded command took."""
    words = [argument["example"] for argument in recorded["arguments"] if argument["required"]]
    for name, option in recorded["options"].items():
        words += [name, option["example"]] if option["required"] else []
    return words
