"""Measure shearcheck against its speed targets. Needs the benchmark and pdf extras, and Linux or macOS for memory."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from buildings import failing_stacks, rigid_stories
from walls import project_text

IMPORT = "import pydantic, pint, jinja2"
USE = f"""{IMPORT}
class Model(pydantic.BaseModel):
    x: int
Model(x=1)
pint.UnitRegistry().Quantity(1, "ft").to("m")
jinja2.Template("{{{{ x }}}}").render(x=1)
"""
ROUNDS = 9
# What is measured and its job, what it is held against and that job, and the most that their ratio may be.
RATIOS = (
    ("Cold one-wall HTML report", "one", "import", "import", 2),
    ("Cold one-wall HTML report", "one", "import and use", "use", 1.5),
    ("1,000 walls to brief JSON", "thousand", "import", "import", 10),
    ("10,000 walls to brief JSON", "many", "1,000 walls", "thousand", 12),
    ("300 walls in rigid stories, to brief JSON", "rigid", "import and use", "use", 4),
    ("60 walls of three piers, to brief JSON", "piers", "import and use", "use", 4),
    ("Correction list of 60 walls", "letter", "their calculation report", "report", 3),
    ("Correction list of 240 walls", "long letter", "60 walls", "letter", 4),
    ("One edit on the building page", "edit", "import and use", "use", 0.5),
    ("A wall's remedies on the building page", "remedies", "import and use", "use", None),
)


def timed(*arguments):
    """CPU seconds, and peak memory in MB."""
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 1, 3), arguments
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def commands(folder):
    """The median seconds and the peak memory of each job."""

    def check(name, text, *options):
        path = folder / f"{name}.toml"
        path.write_text(text)
        return "-m", "shearcheck", "check", path, *options

    brief, html = ("--brief", "-o", folder / "out.json"), ("-o", folder / "out.html")
    letter, failing = ("--report", "corrections", *html), failing_stacks(20)
    quick = {
        "import": ("-c", IMPORT),
        "use": ("-c", USE),
        "one": check("one", project_text(1), *html),
        "thousand": check("thousand", project_text(1000), *brief),
        "rigid": check("rigid", rigid_stories(5, 6, 5), *brief),
        "piers": check("piers", rigid_stories(3, 5, 2, piers=3), *brief),
        "report": check("failing", failing, *html),
        "letter": check("failing", failing, *letter),
    }
    slow = {
        "many": check("many", project_text(10_000), *brief),
        "long letter": check("more-failing", failing_stacks(80), *letter),
        "pdf": check("failing", failing, "-o", folder / "out.pdf"),
    }
    runs, pages = defaultdict(list), []
    # Taken in turn, so that a busy moment falls on all alike.
    for turn in range(ROUNDS):
        for name, command in (quick | (slow if turn % 3 == 1 else {})).items():
            runs[name].append(timed(*command))
        if turn % 3 == 1:
            pages.append(json.loads(subprocess.check_output([sys.executable, Path(__file__).with_name("page.py")])))
    seconds = {name: statistics.median(run[0] for run in found) for name, found in runs.items()}
    seconds |= {name: statistics.median(page[name] for page in pages) for name in pages[0]}
    return seconds, {name: max(run[1] for run in found) for name, found in runs.items()}


def main():
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, and a checkout may not. The first round writes it here.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        s, memory = commands(Path(folder))
    # Only now, since a child's peak memory starts from that of this process.
    import steps

    m = steps.measure()
    print("| Measure | shearcheck | Against | Ratio | Target |\n|---|---|---|---|---|")
    for name, key, target in (("Traced formula step", "step", 3), ("HTML for a step", "html", 10)):
        ours, theirs = m[key], m[f"efficalc {key}"]
        times = f"{ours:.1f} µs | efficalc, {theirs:,.1f} µs"
        print(f"| {name} | {times} | {theirs / ours:.1f} times faster | {target} or more |")
    for name, key, against, base, target in RATIOS:
        goal = f"{target} or less" if target else "none"
        print(f"| {name} | {s[key]:.2f} s | {against}, {s[base]:.2f} s | {s[key] / s[base]:.2f} | {goal} |")
    for name, key, target in (("10,000 walls", "many", 500), ("PDF of 60 walls", "pdf", 400)):
        print(f"| Peak memory, {name} | {memory[key]:.0f} MB | | | under {target} MB |")


if __name__ == "__main__":
    main()
