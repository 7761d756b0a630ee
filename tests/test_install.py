"""The package as others get it: from a wheel and from a git URL, used outside the checkout."""

import shutil
import subprocess
import sys

import pytest

from conftest import ROOT

SOURCE = ("engine", "rules", "code_data", "reports", "examples", "pyproject.toml", "README.md", "LICENSE")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("how", ["wheel", "git"])
def test_an_installed_copy_runs_the_main_job(folder, how):
    if how == "git" and not shutil.which("git"):
        pytest.skip("git is not installed")
    source, site = folder / "source", folder / "site"
    source.mkdir()
    for name in SOURCE:
        copy = shutil.copytree if (ROOT / name).is_dir() else lambda a, b, ignore: shutil.copy(a, b)
        copy(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
    if how == "git":
        git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.test", "-c", "commit.gpgsign=false")
        for step in (["init"], ["add", "."], ["commit", "-m", "Test"]):
            run(*git, *step, cwd=source)
        package = f"git+{source.as_uri()}"
    else:
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, source)
        (package,) = folder.glob("*.whl")
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, package)
    assert {path.name for path in site.iterdir() if not path.name.endswith("dist-info")} <= {
        "shearcheck",
        "bin",
        "Scripts",
    }

    # -S leaves out the editable install's hooks; its dependencies are then put back on the path by hand.
    script = f"import sys; sys.path = [{str(site)!r}, *{[p for p in sys.path if str(ROOT / 'engine') not in p]!r}]\n"
    script += "import shearcheck.rules, shearcheck.cli.main as cli; print(shearcheck.rules.__file__)\n"
    script += (
        "from shearcheck.web.app import create_app; assert create_app().test_client().get('/').status_code == 200\n"
    )
    script += "assert cli.main(['init', 'p.xlsx']) == 0\n"
    script += "sys.exit(cli.main(['check', 'examples/house.toml', '--units', 'si', '-o', 'report.html']))"
    assert run(sys.executable, "-S", "-c", script).startswith(str(site))
    assert "All 4 elements pass" in (folder / "report.html").read_text("utf-8")
