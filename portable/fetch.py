"""Get the pinned packages through npm and pip, as this computer has them set up."""

import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

_SOURCES = ("engine", "rules", "code_data", "reports", "examples", "pyproject.toml", "README.md", "LICENSE")


def run(program: str, *arguments: str | Path) -> None:
    if not (found := shutil.which(program)):
        sys.exit(f"The build needs {program}, which comes with Node.js.")
    done = subprocess.run([found, *arguments], capture_output=True, text=True, errors="replace")
    if done.returncode:
        sys.exit(f"{done.stderr[-3000:]}\nThe build failed in {Path(program).name}. Its message is above.")


def _pip(*arguments: str | Path) -> None:
    run(sys.executable, "-m", "pip", *arguments, "--no-deps", "--disable-pip-version-check")


def npm_package(name: str, version: str, cache: Path) -> Path:
    folder = cache / f"{name}-{version}"
    if not folder.exists():
        with TemporaryDirectory(dir=cache) as scratch:
            run("npm", "pack", f"{name}@{version}", "--ignore-scripts", "--pack-destination", scratch)
            with tarfile.open(next(Path(scratch).glob("*.tgz"))) as archive:
                archive.extractall(scratch, filter="data")
            Path(scratch, "package").rename(folder)
    return folder


def wheels(wanted: dict[str, str], pins: dict[str, Any], cache: Path) -> list[Path]:
    folder = cache / pins["platform"]

    def found(name: str) -> Path | None:
        start = f"{name.replace('-', '_')}-{wanted[name]}-"
        return next((path for path in folder.glob("*.whl") if path.name.lower().startswith(start)), None)

    missing = {name for name in wanted if not found(name)}
    uncompiled = missing & {*pins["uncompiled"]}
    for platform, names in ((pins["platform"], missing - uncompiled), ("win_amd64", uncompiled)):
        if names:
            target = ("--only-binary", ":all:", "--platform", platform, "--python-version", pins["python"])
            _pip("download", *target, "--dest", folder, *(f"{name}=={wanted[name]}" for name in sorted(names)))
    return [found(name) or sys.exit(f"pip gave no wheel of {name}.") for name in wanted]


def own_wheel(root: Path, scratch: Path) -> Path:
    """From a copy, since setuptools would add whatever an earlier build left behind."""
    (copy := scratch / "source").mkdir()
    for name in _SOURCES:
        if (root / name).is_dir():
            shutil.copytree(root / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", "*.egg-info"))
        else:
            shutil.copy(root / name, copy)
    _pip("wheel", "--wheel-dir", scratch, copy)
    return next(scratch.glob("*.whl"))
