"""Exit statuses, output files, folders, and the ways that a run can be cut short."""

import errno
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from worked_cases import design

COMMAND = [sys.executable, "-m", "shearcheck"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


def many_walls(count):
    return design(project={"code": "sdpws-2021"}, more={"wall": [{"id": f"W{n}"} for n in range(count)]})


def test_the_exit_status_is_the_verdict(cli, write):
    files = ["examples/house.toml", "examples/apartments.toml", "missing.toml", write("open.toml", many_walls(0))]
    assert [cli("check", name).status for name in files] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("name", "start"),
    [("r.html", b"<!doctype"), ("r.MD", b"# One"), ("r.json", b"{"), ("r.txt", b"One"), ("r.xlsx", b"PK")],
)
def test_the_format_follows_the_extension(cli, folder, name, start):
    cli("check", "examples/house.toml", "-o", name)
    assert (folder / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "options",
    [
        "-o r.doc",
        "--format rtf",
        "--code ibc-1900",
        "--method WSD",
        "--units cubits",
        "--report x",
        "--set sdcc=D",
        "--sdc G",
        "-o no/r.html",
        "-o examples --format md",
    ],
)
def test_an_unusable_option_is_refused(cli, options):
    ran = cli("check", "examples/house.toml", *options.split())
    assert (ran.status, ran.out, ran.err.startswith("error: ")) == (2, "", True)


def test_init_writes_a_project_that_passes_and_never_overwrites(cli):
    assert [cli("init").status, cli("check", "project.toml").status, cli("init").status] == [0, 0, 2]


@pytest.mark.parametrize("target", ["examples/../examples/house.toml", "examples/los-angeles/nails.toml"])
def test_output_never_replaces_an_input(cli, folder, target):
    before = (folder / target).read_bytes()
    ran = cli("check", "examples/house.toml", "--rules", "examples/los-angeles", "--format", "json", "-o", target)
    assert (ran.status, (folder / target).read_bytes()) == (2, before)


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 2, "no space left"),
        (PermissionError(errno.EACCES, "Permission denied"), 2, "Close it"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
    ids=["full disk", "locked file", "Ctrl-C"],
)
def test_a_failed_write_leaves_the_old_report_whole(cli, folder, write, monkeypatch, error, status, words):
    def fail(*_):
        raise error

    write("out/r.html", "old")
    monkeypatch.setattr(Path, "replace", fail)
    ran = cli("check", "examples/house.toml", "-o", "out/r.html")
    assert (ran.status, words in ran.err) == (status, True)
    assert {path.name: path.read_text() for path in (folder / "out").iterdir()} == {"r.html": "old"}


@posix
def test_a_write_that_stops_halfway_leaves_the_old_report_whole(folder, write):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    write("out/r.html", "old")
    done = subprocess.run(
        [*COMMAND, "check", "examples/house.toml", "-o", "out/r.html"], capture_output=True, preexec_fn=small_disk
    )
    assert (done.returncode, b"cannot be written" in done.stderr) == (2, True)
    assert [path.read_text() for path in (folder / "out").iterdir()] == ["old"]


@posix
def test_a_closed_pipe_ends_quietly(folder):
    child = subprocess.Popen([*COMMAND, "check", "examples/house.toml", "--format", "html"], stdout=-1, stderr=-1)
    child.stdout.read(10)
    child.stdout.close()
    assert (child.stderr.read(), child.wait()) == (b"", 141)


@posix
def test_ctrl_c_stops_a_folder_without_a_traceback(write):
    for index in range(30):
        write(f"jobs/{index}.toml", many_walls(40))
    child = subprocess.Popen(
        [*COMMAND, "check", "jobs"],
        stderr=-1,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    child.stderr.readline()
    os.killpg(child.pid, signal.SIGINT)
    assert (child.stderr.read().endswith(b"Interrupted.\n"), child.wait()) == (True, 130)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on address space")
@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.toml", "a = " + "[" * 5_000_000),
        ("b.toml", "[[wall]]\n" * 2_000_000),
        ("c.csv", "," * 19_000_000),
        ("d.csv", "a,b\n" * 4_000_000),
        ("e.toml", "x = [" + "[]," * 6_000_000 + "]"),
    ],
    ids=["deep", "elements", "wide", "long", "lists"],
)
def test_oversized_input_is_refused_within_a_cap_on_memory_and_time(write, name, content):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (400_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    done = subprocess.run([*COMMAND, "check", write(name, content)], capture_output=True, preexec_fn=cap)
    assert (done.returncode, done.stderr.startswith(f"error: {name}".encode())) == (2, True)


def test_accents_spaces_and_a_windows_1252_console(folder, write):
    name = write("Mes projets/café 1.toml", design(project={"name": "Café 北", "code": "sdpws-2021"}))

    def run(*options):
        return subprocess.run(
            [*COMMAND, *options], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
        )

    assert "Café ?" in run("check", name).stdout.decode("cp1252")
    assert "->" in run("compare", name).stdout.decode("cp1252")
    assert json.loads(run("check", name, "--format", "json").stdout)["status"] == "open"
    assert run("check", name, "-o", "Mes projets/été.html").returncode == 3
    assert "Café 北" in (folder / "Mes projets/été.html").read_text("utf-8")


def test_a_folder_gives_a_report_for_each_project_and_goes_on_past_a_bad_one(folder, write):
    write("examples/a b/bad.toml", "format =")
    write("out/a b/bad.toml.html", "from an earlier run")
    done = subprocess.run([*COMMAND, "check", "examples", "-o", "out"], capture_output=True, text=True)
    index = (folder / "out/index.html").read_text("utf-8")
    assert (done.returncode, "[7/7]" in done.stderr) == (2, True)
    assert "3 pass, 3 fail, 0 open, 1 could not be checked" in index
    assert len(list((folder / "out").rglob("*.html"))) == 7
    assert "Not valid TOML" in index


@pytest.mark.parametrize(
    ("locked", "project"),
    [("a.toml.html", many_walls(0)), ("a.toml.html", "format ="), ("index.html", many_walls(0))],
    ids=["report", "report of a bad project", "index"],
)
def test_a_locked_file_in_a_folder_run_is_called_stale(cli, folder, write, monkeypatch, locked, project):
    def unless_locked(action):
        def act(*paths, **options):
            if Path(paths[-1]).name == locked:
                raise PermissionError(errno.EACCES, "Permission denied")
            return action(*paths, **options)

        return act

    write("jobs/a.toml", project)
    write("jobs/b.toml", many_walls(0))
    old = Path(write(f"out/{locked}", "old"))
    monkeypatch.setattr("shearcheck.cli.batch.ProcessPoolExecutor", lambda *_, **__: ThreadPoolExecutor(1))
    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, unless_locked(getattr(Path, name)))
    ran = cli("check", "jobs", "-o", "out")
    words = f"{old} is STALE: it is from an earlier run. Close it"
    assert (ran.status, words in ran.err.splitlines()[-1]) == (2, True)
    assert (old.read_text(), (folder / "out/b.toml.html").exists()) == ("old", True)
    assert locked == "index.html" or words in (folder / "out/index.html").read_text("utf-8")


def test_another_process_writes_the_same_bytes(folder):
    command = [*COMMAND, "compare", "examples/house-and-garage.toml", "--format", "html"]
    first, second = (subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": seed}) for seed in "12")
    assert first == second


def test_start_up_leaves_heavy_packages_alone(folder):
    script = (
        "import sys; from shearcheck.cli.main import main; "
        "main(['check', 'examples/house.toml', '-o', 'r.html']); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"pint", "flask", "openpyxl", "typst", "jinja2"} & set(loaded) == {"jinja2"}
