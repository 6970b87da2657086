"""Windows, simulated: the modules that ask which system this is are told that it is Windows."""

import ctypes
import getpass
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import platformdirs
import pytest
import typer.core
from PySide6.QtCore import QSettings

from console import paths
from console.cli import on_windows
from console.cli.main import main


@pytest.fixture
def typed(cli, monkeypatch, capsys):
    """Runs a command from sys.argv, since typer expands no other arguments."""
    monkeypatch.setattr(typer.core, "os", SimpleNamespace(**{**vars(os), "name": "nt"}))
    monkeypatch.setattr(on_windows, "sys", SimpleNamespace(platform="win32"))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["index-console", "--db", str(cli.db), *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        said = capsys.readouterr().err
        assert not ended.value.code, said

    return run


def fixing(name, day):
    Path(name).write_text(f"date,pair,rate\n2020-01-{day:02},EURUSD,1.1193\n")
    return name


@pytest.mark.parametrize("reason", ["~/fx", "*.csv", "$INDEX_CONSOLE_PASSWORD"])
def test_a_reason_is_kept_as_typed(cli, typed, reason):
    cli("import", fixing("fx.csv", 2))
    cli.add_staff()
    typed("--user", "operator", "withdraw", "1", "--reason", reason)
    assert reason in cli("review 1").out


def test_a_wildcard_still_names_files(cli, typed):
    fixing("a.csv", 2), fixing("b.csv", 3)
    typed("import", "*.csv")
    assert len(cli("inputs fx").rows) == 2


def test_square_brackets_are_part_of_a_files_name(cli, typed):
    fixing("fx1.csv", 2)
    typed("import", fixing("fx[1].csv", 3))
    assert [row["date"] for row in cli("inputs fx").rows] == ["2020-01-03"]


def test_a_single_file_may_be_in_the_home_folder(cli, typed):
    cli("import", fixing("fx.csv", 2))
    typed("backup", "~/copy.db")
    assert (Path.home() / "copy.db").exists()


@pytest.mark.parametrize(("is_console", "status"), [(True, 0), (False, 1)])
def test_a_password_is_asked_for_at_a_console_but_not_at_nul(cli, monkeypatch, is_console, status):
    kernel = SimpleNamespace(GetConsoleMode=lambda *_: is_console)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    monkeypatch.setattr(on_windows, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True, fileno=lambda: 0))
    monkeypatch.setattr(getpass, "getpass", lambda _: "typed at the console")
    monkeypatch.delenv("INDEX_CONSOLE_NEW_PASSWORD")
    said = cli("users add admin --role admin", status=status).err
    assert ("no terminal to ask at" in said) != is_console


def test_the_products_files_stay_in_the_tests_folder_whatever_the_system_says(
    monkeypatch, tmp_path
):
    for name in ("user_data_path", "user_log_path"):
        monkeypatch.setattr(platformdirs, name, lambda *_, **__: Path("C:/Users/operator"))
    assert paths.default_workspace().is_relative_to(tmp_path)
    assert paths.log_file().is_relative_to(tmp_path)


def test_qts_own_settings_stay_in_the_tests_folders(tmp_path_factory):
    settings = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "QtProject")
    assert Path(settings.fileName()).is_relative_to(tmp_path_factory.getbasetemp())
