"""The notices of all that the portable file bundles."""

import json
import re
from collections.abc import Iterator, Sequence
from email import message_from_bytes
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

_NOTICE = re.compile(r"\.dist-info/(licenses/|(LICEN[CS]E|COPYING|NOTICE|AUTHORS))", re.IGNORECASE)


class Notice(NamedTuple):
    title: str
    text: str


def _compiled_in(wheel: ZipFile) -> Iterator[tuple[str, str]]:
    for name in wheel.namelist():
        if name.endswith(".cyclonedx.json"):
            for part in json.loads(wheel.read(name))["components"]:
                terms = (each.get("expression") or json.dumps(each) for each in part.get("licenses", []))
                yield " ".join(filter(None, map(part.get, ("name", "version", "author")))), " AND ".join(terms)


def notices(wheels: Sequence[Path], built_in: dict[str, dict[str, list[str]]], spdx: Path) -> list[Notice]:
    found = []
    inside = {name: [(part, " AND ".join(ids)) for part, ids in parts.items()] for name, parts in built_in.items()}
    for path in wheels:
        with ZipFile(path) as wheel:
            about = message_from_bytes(wheel.read(next(n for n in wheel.namelist() if n.endswith("info/METADATA"))))
            files = [name for name in wheel.namelist() if _NOTICE.search(name) and not name.endswith("/")]
            if not files:
                raise SystemExit(f"{path.name} carries no licence.")
            texts = (f"{name.partition('/')[2]}\n\n{wheel.read(name).decode(errors='replace')}" for name in files)
            found.append(Notice(f"{about['Name']} {about['Version']}", "\n\n".join(texts)))
            inside.setdefault(about["Name"], []).extend(_compiled_in(wheel))
    for name, parts in inside.items():
        if parts:
            found.append(Notice(f"Built into {name}", "\n".join(f"{part}: {terms}" for part, terms in parts)))
    named = {word for parts in inside.values() for _, terms in parts for word in re.findall(r"[\w.-]+", terms)}
    known = json.loads((spdx / "spdx-full.json").read_bytes())
    standard = sorted(named & known.keys())
    return found + [Notice(f"{key}: {known[key]['name']}", known[key]["licenseText"]) for key in standard]
