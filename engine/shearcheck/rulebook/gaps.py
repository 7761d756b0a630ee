"""An edition that a user copied from an earlier release lacks the rules that were added since."""

import re
from collections.abc import Sequence

from shearcheck.rulebook import editions
from shearcheck.rulebook.editions import Data
from shearcheck.rulebook.ruleset import MANIFEST, RuleSet, shipped, shipped_ids

_TOPIC = "rules-that-it-lacks.toml"


def _rules(rule_set: RuleSet) -> dict[tuple[str, str, str], Data]:
    topics = (rule_set.flat[f"{name}.toml"] for name in rule_set.topic_names)
    return {
        (section, scope, name): spec
        for topic in topics
        for section in editions.CITED_SECTIONS
        for name, spec in topic.get(section, {}).items()
        for scope in editions.scopes_of(spec, topic)
        if not spec.get("extends")
    }


def _original(own: RuleSet) -> RuleSet | None:
    """The shipped edition that it is most like, if it has most of that one's rules."""
    keys = _rules(own).keys()
    families = {found.base for found in map(shipped, shipped_ids())}
    theirs = {found: _rules(found).keys() for found in map(shipped, shipped_ids()) if found not in families}
    likeness = {found: len(keys & other) / len(keys | other) for found, other in theirs.items()}
    best = max(likeness, key=likeness.__getitem__)
    return best if likeness[best] > 1 / 2 else None


def with_gaps_named(own: RuleSet, stack: Sequence[RuleSet]) -> RuleSet:
    """A check that it lacks is listed as not covered. A value that other rule sets ask of it is unknown."""
    if own.shipped or own.base or not (original := _original(own)):
        return own
    import tomli_w

    present = {key for rule_set in stack for key in _rules(rule_set)}
    lacking = {key: spec for key, spec in _rules(original).items() if key not in present}
    asked = set(re.findall(r"\w+", str([rule_set.flat for rule_set in stack if rule_set.shipped])))
    values: dict[str, Data] = {}
    for (section, scope, name), spec in lacking.items():
        if section == "value" and not original.base:
            # No book prints these, so ours hold for the copy too.
            values.setdefault(name, spec | {"on": []})["on"].append(scope)
        elif section == "value" and name in asked:
            unknown = {"unavailable": f"{own.manifest.cite} has no rule for this: {spec['title']}.", "on": []}
            shown = {key: spec[key] for key in ("title", "symbol", "unit", "quiet") if key in spec}
            values.setdefault(name, shown | unknown | editions.NOT_CITED)["on"].append(scope)
    titles = dict.fromkeys(spec["title"] for (section, _, _), spec in lacking.items() if section == "check")
    if not titles and not values:
        return own
    line = [f"Checks that {own.manifest.cite or own.id} has no rule for: {'; '.join(titles)}."] if titles else []
    manifest = own.flat[MANIFEST] | {"not_covered": [*own.manifest.not_covered, *line]}
    return RuleSet(
        own.files | {MANIFEST: tomli_w.dumps(manifest), _TOPIC: tomli_w.dumps({"value": values})}, own.folder
    )
