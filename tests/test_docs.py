"""The manual: its commands and examples run, its links lead somewhere, and its generated pages are current."""

import json
import re
import runpy
import shlex
import tomllib

import jsonschema
import pytest

import shearcheck
from conftest import ROOT
from shearcheck import limits
from shearcheck.checks.books import book_for

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
GENERATED = runpy.run_path(str(ROOT / "docs/generate.py"))["PAGES"]
BLOCK = re.compile(r"^```(sh|toml|python|csv)(?: file=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_commands_and_examples_run(page, cli, write, folder):
    for language, name, text in BLOCK.findall(page.read_text("utf-8")):
        if name:
            write(name, text)
        elif language == "python":
            exec(text, {})
        elif language == "toml":
            whole = text if text.startswith("format") else (folder / "examples/house.toml").read_text() + text
            assert shearcheck.check(write("example.toml", whole)).status != "fail"
        else:
            for _, *arguments in (shlex.split(line, comments=True) for line in text.splitlines()):
                ran = cli(*arguments)
                assert ran.status in ((0, 1, 3) if arguments[0] == "check" else (0,)), (arguments, ran.err)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", page.read_text("utf-8"))):
        assert (page.parent / target).exists()
        assert (
            not anchor
            or f"# {anchor.replace('-', ' ')}" in (page.parent / (target or page.name)).read_text("utf-8").lower()
        )


@pytest.mark.parametrize("name", GENERATED)
def test_a_generated_page_is_current(name):
    assert (ROOT / "docs" / name).read_text("utf-8") == GENERATED[name](), "Run: python docs/generate.py"


def test_the_schema_takes_the_examples_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json.loads((ROOT / "docs/project.schema.json").read_text()))
    for path in [*(ROOT / "examples").glob("*.toml"), ROOT / "reports/starter/project.toml"]:
        assert list(validator.iter_errors(tomllib.loads(path.read_text()))) == []
        assert not validator.is_valid(tomllib.loads(path.read_text().replace("height =", "hieght =")))


def test_the_interface_page_names_every_public_name_result_and_limit():
    page = (ROOT / "docs/interfaces.md").read_text("utf-8")
    results = {name for _, name in book_for("ibc-2021").results if not name.endswith("_y")}
    assert [name for name in [*shearcheck.__all__, *results] if f"`{name}" not in page] == []
    counts = (limits.ELEMENTS, limits.SHEET_ROWS, limits.SHEET_CELLS, limits.TOML_TABLES, limits.TOML_VALUES)
    counts += (limits.WORKBOOK_SHEET_TAGS, limits.WORKBOOK_OTHER_TAGS, limits.WORKBOOK_CELLS, limits.CELL_LENGTH)
    counts += (limits.WORKBOOK_CHARACTERS, limits.REPORT_VALUES, limits.REPORT_BYTES // limits.MEGABYTE)
    assert all(f"{count:,}" in page for count in counts)


def test_the_quantities_in_the_manual_are_read():
    from shearcheck.units.parse import parse_quantity

    rows = re.findall(
        r"^\| (Length|Force|Force per length) \| (.*) \|$",
        (ROOT / "docs/project-file.md").read_text("utf-8"),
        re.MULTILINE,
    )
    units = {"Length": "ft", "Force": "lb", "Force per length": "plf"}
    assert len(rows) == 3
    assert all(parse_quantity(text, units[kind]) > 0 for kind, cell in rows for text in re.findall("`(.*?)`", cell))
