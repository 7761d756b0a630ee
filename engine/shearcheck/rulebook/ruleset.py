"""Read one rule set: a manifest, topic files, tables and citations. It is held as text, so a report can embed it."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from functools import cache, cached_property
from importlib import resources
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from shearcheck import limits
from shearcheck.errors import InputError, Problem, excerpt, refuse, suggest
from shearcheck.files import decode, parse_toml, read_bytes
from shearcheck.places import KeyPath, TomlPlaces, explain, problem_at
from shearcheck.rulebook import editions
from shearcheck.rulebook.editions import Data
from shearcheck.rulebook.spec import Citations, Manifest, TableSpec, TopicSpec

MANIFEST = "ruleset.toml"
CITATIONS = "citations.toml"
TABLES = "tables/"
Model = TypeVar("Model", bound=BaseModel)


class RuleSet:
    """`files` are as written. `topic` and `table` give the whole edition, with what it takes from its `base`."""

    def __init__(
        self, files: Mapping[str, str], folder: str, *, shipped: bool = False, base: RuleSet | None = None
    ) -> None:
        self.files, self.folder, self.shipped = dict(sorted(files.items())), folder, shipped
        if MANIFEST not in files:
            raise refuse(folder, f"A rule set needs a file named {MANIFEST}.")
        if len(files) > limits.RULE_SET_FILES or sum(map(len, files.values())) > limits.RULE_SET_BYTES:
            raise _too_large(folder)
        self.manifest = own = self._parse(MANIFEST, Manifest)
        self.id, self.base = own.id, base or self._shipped_base()
        if self.base:
            inherited = self.base.manifest
            not_covered = list(dict.fromkeys([*inherited.not_covered, *own.not_covered]))
            self.manifest = own.model_copy(
                update={"sources": inherited.sources | own.sources, "not_covered": not_covered}
            )
        self._topics: dict[str, TopicSpec] = {}
        self._tables: dict[str, TableSpec] = {}

    def _shipped_base(self) -> RuleSet | None:
        name = self.manifest.based_on
        if name and name not in shipped_ids():
            message = f"There is no shipped rule set {excerpt(name)}. {suggest(name, shipped_ids())}"
        elif self.manifest.removes and not name:
            message = "`removes` goes with `based_on`."
        else:
            return shipped(name) if name else None
        raise InputError([self._problem_in(MANIFEST, ("based_on" if name else "removes",), message)])

    @cached_property
    def flat(self) -> dict[str, Data]:
        """The content of each file of a rule set that says the same and stands alone."""
        manifest = self.manifest.model_dump(exclude_defaults=True, exclude={"based_on", "removes"})
        topics = {f"{name}.toml": editions.without_names(_as_data(self.topic(name))) for name in self.topic_names}
        tables = {f"{TABLES}{name}.toml": _as_data(self.table(name)) for name in self.table_names}
        return {MANIFEST: manifest} | topics | tables

    @cached_property
    def hash(self) -> str:
        return hashlib.sha256(json.dumps(self.flat, default=str).encode()).hexdigest()

    @property
    def paths(self) -> list[Path]:
        return [Path(self.folder, name) for name in self.files]

    @property
    def _own_topics(self) -> list[str]:
        apart = (MANIFEST, CITATIONS) if self.base else (MANIFEST,)
        return [n.removesuffix(".toml") for n in self.files if n not in apart and not n.startswith(TABLES)]

    @cached_property
    def topic_names(self) -> list[str]:
        if not self.base:
            return self._own_topics
        filled = (name for name, topic in self._edition.items() if any(topic[key] for key in topic if key != "on"))
        return sorted(filled, key=lambda name: f"{name}.toml")

    @cached_property
    def table_names(self) -> list[str]:
        own = [n.removeprefix(TABLES).removesuffix(".toml") for n in self.files if n.startswith(TABLES)]
        inherited = self.base.table_names if self.base else []
        return sorted({*own, *(name for name in inherited if f"tables.{name}" not in self.manifest.removes)})

    def topic(self, name: str) -> TopicSpec:
        if name not in self._topics:
            self._topics[name] = (
                TopicSpec.model_validate(editions.without_names(self._edition[name]))
                if self.base
                else self._parse(f"{name}.toml", TopicSpec)
            )
        return self._topics[name]

    def table(self, name: str) -> TableSpec:
        if name not in self._tables:
            file = f"{TABLES}{name}.toml"
            self._tables[name] = self._cited_table(name, self.base) if self.base else self._parse(file, TableSpec)
        return self._tables[name]

    @cached_property
    def _citations(self) -> Citations:
        return self._parse(CITATIONS, Citations) if CITATIONS in self.files else Citations()

    @property
    def _fallback(self) -> Data:
        """A shipped rule with no citation is left with none, which validation refuses."""
        return {} if self.shipped else editions.NOT_CITED

    def _cited_table(self, name: str, base: RuleSet) -> TableSpec:
        file, citation = f"{TABLES}{name}.toml", self._citations.tables.get(name)
        is_own = file in self.files
        table = (
            _as_data(self._parse(file, TableSpec)) if is_own else editions.inherited_table(_as_data(base.table(name)))
        )
        return TableSpec.model_validate(editions.cite_table(table, _as_data(citation) if citation else self._fallback))

    def _written(self, name: str) -> Data:
        """A topic with the names of its cases, which an edition that is based on this one may cite."""
        return self._edition[name] if self.base else _as_data(self.topic(name))

    @cached_property
    def _edition(self) -> dict[str, Data]:
        assert self.base
        topics = {name: editions.inherited_topic(self.base._written(name)) for name in self.base.topic_names}
        problems = list(self._remove(topics, self.base.table_names))
        for name in self._own_topics:
            own = _as_data(self._parse(f"{name}.toml", TopicSpec))
            for section, rule, lost in editions.narrowed(topics.get(name, {}), own):
                message = f"This would drop the rule on {', '.join(lost)}. Put yours in another file, or use `removes`."
                problems.append(self._problem_in(f"{name}.toml", (section, rule), message))
            editions.amend(topics, name, own)
        citations = _as_data(self._citations).get("rules", {})
        for name, topic in topics.items():
            for section in (section for section in editions.CITED_SECTIONS if section in topic):
                entries = citations.get(name, {}).get(section, {})
                topic[section] = {
                    rule: editions.cite_rule(spec, rule, entries, self._fallback)
                    for rule, spec in topic[section].items()
                }
        spare: list[KeyPath] = [("tables", name) for name in self._citations.tables if name not in self.table_names]
        spare += (("rules", t, s, rule) for t, found in citations.items() for s in found for rule in found[s])
        problems += (self._problem_in(CITATIONS, path, f"There is no '{path[-1]}' to cite.") for path in spare)
        if problems:
            raise InputError(problems)
        return topics

    def _remove(self, topics: dict[str, Data], tables: list[str]) -> Iterator[Problem]:
        for entry in self.manifest.removes:
            name, _, rest = entry.partition(".")
            section, _, rule = rest.partition(".")
            rules = topics.get(name, {}).get(section, {}) if section in editions.SECTIONS else {}
            if rules.pop(rule, None) is None and not (name == "tables" and rest in tables):
                message = f"There is no {excerpt(entry)}. Write FILE.check.ID, FILE.value.ID or tables.NAME."
                yield self._problem_in(MANIFEST, ("removes",), message)

    def source_title(self, source: str) -> str:
        """Keys of the manifest's `sources`, separated by semicolons, become titles."""
        return "; ".join(self.manifest.sources.get(key.strip(), key.strip()) for key in source.split(";"))

    def problem(self, name: str, path: KeyPath, message: str) -> Problem:
        """At the place where the rule was written, which may be in the base."""
        if self.base and name != MANIFEST:
            own = parse_toml(self.files.get(name, ""), name)
            if not own or (path[0] in editions.SECTIONS and path[1] not in own.get(str(path[0]), ())):
                return self.base.problem(name, path, f"{message.removesuffix('.')}, in {self.id}.")
        return self._problem_in(name, path, message)

    def _problem_in(self, name: str, path: KeyPath, message: str) -> Problem:
        place = TomlPlaces(f"{self.folder}/{name}", self.files[name])(path)
        return Problem(place, f"{'.'.join(map(str, path[:2]))}: {message}")

    def _parse(self, name: str, model: type[Model]) -> Model:
        place = f"{self.folder}/{name}"
        data = parse_toml(self.files[name], place)
        try:
            return model.model_validate(data)
        except ValidationError as error:
            locate = TomlPlaces(place, self.files[name])
            raise InputError(problem_at(*fault, data, locate) for fault in explain(error, model)) from None


def _as_data(spec: BaseModel) -> Data:
    return spec.model_dump(exclude_unset=True)


def _too_large(folder: object) -> InputError:
    size = limits.RULE_SET_BYTES // limits.MEGABYTE
    return refuse(folder, f"A rule set may hold at most {limits.RULE_SET_FILES} files and {size} MB.")


def read_rule_set(path: Path) -> RuleSet:
    """A user's rule set. Nothing outside its folder is read, even through a link."""
    folder = path.parent if path.name == MANIFEST else path
    if not folder.is_dir():
        raise refuse(path, f"Give the folder of a rule set: the one that holds {MANIFEST}.")
    found = [*folder.glob("*.toml"), *folder.glob(f"{TABLES}*.toml")]
    for file in found:
        if not file.resolve().is_relative_to(folder.resolve()):
            raise refuse(file, "This is a link to a file outside the rule set's folder, and is not read.")
    sizes = (file.stat().st_size for file in found if file.exists())
    if len(found) > limits.RULE_SET_FILES or sum(sizes) > limits.RULE_SET_BYTES:
        raise _too_large(folder)
    files = {file.relative_to(folder).as_posix(): decode(read_bytes(file), str(file))[0] for file in found}
    return RuleSet(files, str(folder))


@cache
def shipped_ids() -> tuple[str, ...]:
    folders = resources.files("shearcheck.rules").iterdir()
    names = (folder.name for folder in folders if folder.joinpath(MANIFEST).is_file())
    return tuple(sorted(names))


@cache
def shipped(set_id: str) -> RuleSet:
    files = {}
    for package, prefix in (("shearcheck.rules", ""), ("shearcheck.code_data", TABLES)):
        folder = resources.files(package).joinpath(set_id)
        for file in folder.iterdir() if folder.is_dir() else ():
            if file.name.endswith(".toml"):
                files[prefix + file.name] = file.read_text(encoding="utf-8")
    return RuleSet(files, f"rules/{set_id}", shipped=True)
