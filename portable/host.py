"""Runs inside the worker: answers the page's requests with the same application that `shearcheck serve` runs."""

import json
import sys
from collections.abc import Callable
from importlib import invalidate_caches
from importlib.metadata import DistributionFinder
from pathlib import Path
from typing import Any

from flask import render_template_string

from shearcheck.rulebook.ruleset import read_rule_set
from shearcheck.web.app import create_app

HERE = Path(__file__).parent
BUNDLE = json.loads((HERE / "bundle.json").read_bytes())
# Files in memory, which worker.js shares.
HEAD, BODY = Path("/head"), Path("/body")


class PartsOnUse:
    """Unpacks a part when a package in it is first wanted, and leaves the finding to Python."""

    def __init__(self, unpack: Callable[[str], None]) -> None:
        self._unpack, self._waiting = unpack, set(BUNDLE["homes"].values())

    def find_spec(self, name: str, *_: Any) -> None:
        if (part := BUNDLE["homes"].get(name)) in self._waiting:
            self._waiting.remove(part)
            self._unpack(part)
            invalidate_caches()

    def find_distributions(self, context: DistributionFinder.Context) -> tuple[()]:
        self.find_spec(context.name or "")
        return ()


def start(unpack: Callable[[str], None], tell: Callable[[str], None]) -> Callable[[], None]:
    sys.meta_path.insert(0, PartsOnUse(unpack))
    app = create_app([read_rule_set(folder) for folder in sorted(HERE.glob("own-rules/*/*"))], tell=tell)
    app.jinja_env.globals["more_pages"] = [("/licences", "Licences")]

    @app.get("/licences")
    def licences() -> str:
        source = (HERE / "licences.html.j2").read_text(encoding="utf-8")
        return render_template_string(source, notices=BUNDLE["notices"])

    client = app.test_client(use_cookies=False)

    def answer() -> None:
        """Replaces the request in HEAD and BODY with its response."""
        head = json.loads(HEAD.read_bytes())
        response = client.open(head["path"], method=head["method"], content_type=head["type"], data=BODY.read_bytes())
        HEAD.write_text(json.dumps({"status": response.status_code, "headers": list(response.headers)}))
        BODY.write_bytes(response.get_data())

    return answer
