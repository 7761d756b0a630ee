import io
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import pytest
import tomli_w
from hypothesis import HealthCheck, settings

from shearcheck.cli.main import main
from shearcheck.rulebook.run import Run

ROOT = Path(__file__).parents[1]
pytest_plugins = ["pages"]

settings.register_profile(
    "quick", derandomize=True, max_examples=60, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=500)
settings.load_profile("quick")


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _environment(monkeypatch):
    """A fault in the program must fail the test, and not pass for a refusal."""
    monkeypatch.setenv("SHEARCHECK_DEBUG", "1")
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(folder):
    def run(*arguments):
        out, err = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="\n"), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            status = main([str(argument) for argument in arguments])
        out.flush()
        return Ran(status, out.buffer.getvalue().decode(), err.getvalue())

    return run


@pytest.fixture
def write(folder):
    """Write text, bytes, or the data of a project."""

    def write_file(name, content):
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        content = tomli_w.dumps(content) if isinstance(content, dict) else content
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write_file


@pytest.fixture
def evaluations(monkeypatch):
    """Each rule as it is evaluated: a measure of work that a busy machine cannot disturb."""
    found, evaluate = [], Run._evaluate
    monkeypatch.setattr(Run, "_evaluate", lambda run, node, rule: found.append(rule) or evaluate(run, node, rule))
    return found
