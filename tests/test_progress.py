"""Long work says how far it has come, to a terminal and to nothing else."""

import sys
from contextvars import copy_context

import pytest

from shearcheck.cli.main import main
from shearcheck.progress import WATCHER, counted

LETTER = ["check", "examples/apartments.toml", "--report", "corrections", "-o", "letter.html"]


def test_a_terminal_is_shown_each_stage_and_then_a_clear_line(folder, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    copy_context().run(main, LETTER)
    *shown, _ = capsys.readouterr().err.split("\r")
    assert sum(line.startswith("Checking under") and " element 0 of " in line for line in shown) == 1
    assert any(line.startswith("Trying remedies: failure") for line in shown)
    assert shown[-1] == " " * len(shown[-2])


def test_a_file_or_a_pipe_is_shown_nothing(cli):
    assert "\r" not in cli(*LETTER).err


def test_work_that_is_given_up_is_reported_as_over():
    calls = []

    def give_up():
        WATCHER.set(lambda *call: calls.append(call))
        for part in counted("Part", [1, 0, 2]):
            1 / part

    with pytest.raises(ZeroDivisionError):
        copy_context().run(give_up)
    assert calls == [("Part", 0, 3), ("Part", 1, 3), ("Part", 3, 3)]
