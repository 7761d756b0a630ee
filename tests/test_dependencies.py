"""pyproject.toml declares what the source imports."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from conftest import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def get_imported_modules(node):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and not node.level:
        return [node.module]
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
        return [name.value for name in node.args[:1] if isinstance(name, ast.Constant)]
    return []


def test_the_declared_packages_are_those_that_the_source_imports():
    trees = (ast.parse(path.read_text("utf-8")) for path in (ROOT / "engine").rglob("*.py"))
    names = (name for tree in trees for node in ast.walk(tree) for name in get_imported_modules(node))
    modules = {name.partition(".")[0] for name in names} - {"shearcheck", *sys.stdlib_module_names}
    owners = packages_distributions()
    used = {canonicalize_name(owners.get(module, [module])[0]) for module in modules}
    # rapidocr is never imported: only its model file is read.
    assert used == {
        canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"] + EXTRAS["pdf"] + EXTRAS["ocr"]
    } - {"shearcheck", "rapidocr"}


def test_development_tools_are_pinned():
    tools = [Requirement(line) for line in EXTRAS["test"] + EXTRAS["lint"] if not line.startswith("shearcheck")]
    assert {specifier.operator for tool in tools for specifier in tool.specifier} == {"=="}
    assert all(tool.specifier for tool in tools)
