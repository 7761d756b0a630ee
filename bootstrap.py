"""Set shearcheck up in .venv, then run the example, the tests or the web page, or build the portable file.

Usage: python bootstrap.py example | test | serve | portable

It needs Python 3.14 or later, and Node.js for the portable file.
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# The extras that each job needs, and the module that it runs.
JOBS = {
    "example": ("pdf", ["shearcheck", "check", "examples/house.toml", "-o", "report.html"]),
    "test": ("test", ["pytest", "-q", "-n", "auto"]),
    "serve": ("pdf", ["shearcheck", "serve"]),
    "portable": ("pdf", ["portable"]),
}
# The jobs that also get the extra `ocr`, under a Python for which onnxruntime has a build.
OCR_JOBS = {"test", "serve"}
HAS_ONNXRUNTIME_BUILD = sys.version_info[:2] == (3, 14)


def install(extra: str) -> None:
    """Once for each state of pyproject.toml, so that later runs need no network."""
    stamp, expected = ENVIRONMENT / f"installed-{extra}", (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == expected:
        return
    print("Setting up. This takes a minute or two, the first time.", flush=True)
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    if subprocess.call(
        [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", f".[{extra}]"], cwd=ROOT
    ):
        sys.exit("The set-up failed. pip's message is above.")
    stamp.write_bytes(expected)


def main() -> int:
    if sys.version_info[:2] < (3, 14):  # noqa: UP036
        sys.exit("shearcheck needs Python 3.14 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in JOBS:
        sys.exit(__doc__)
    extra, command = JOBS[sys.argv[1]]
    install(f"{extra},ocr" if sys.argv[1] in OCR_JOBS and HAS_ONNXRUNTIME_BUILD else extra)
    try:
        return subprocess.call([PYTHON, "-m", *command, *sys.argv[2:]], cwd=ROOT)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
