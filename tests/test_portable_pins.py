"""What the portable file bundles, against what the package says that it needs."""

import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from conftest import ROOT


def test_every_dependency_but_the_server_is_pinned_within_its_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    parts = tomllib.loads((ROOT / "portable/pins.toml").read_text())["parts"]
    pinned = {name: version for part in parts.values() for name, version in part.items()}
    extras = project["optional-dependencies"]
    needs = map(Requirement, project["dependencies"] + extras["pdf"] + extras["ocr"])
    unmet = [need.name for need in needs if not need.specifier.contains(pinned.get(canonicalize_name(need.name), "0"))]
    # onnxruntime-web, from npm, takes the place of onnxruntime.
    assert unmet == ["waitress", "onnxruntime"]
