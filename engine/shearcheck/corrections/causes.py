"""Why each finding stands. Findings with one cause need one answer, so they are one item of the letter."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Literal

from shearcheck.corrections.wording import NOT_GIVEN, Wording, lowered, phrases
from shearcheck.result import Check, ElementResult, Result, worst

# A number by itself, and not one within a name such as HDU5-SDS2.5.
_FIGURE = re.compile(r"""(?<![\w.-])-?\d[\d,./'"-]*""")
_IN_QUESTION = re.compile(r" ?A question about [^.]* is unanswered\.")
_NO_ROW = re.compile(r"(?:^|(?<=\. ))(?:(?!\. ).)* has no (?:row|single number) for .*?\.(?= [A-Z]|$)")
_UNLISTED = " is not in our catalogue"
_RUNS = {"top-plate": "top_plate", "base-connectors": "base_connectors"}


@dataclass(frozen=True)
class Cause:
    """The `key` of a `need` is the inputs that are missing, and the sentences that say what else is unknown."""

    kind: Literal["check", "assembly", "need", "name", "omission", "question", "undecided"]
    key: tuple[str, ...]
    title: str = field(compare=False)


def reason(check: Check) -> str:
    """Its message without the figures."""
    return _FIGURE.sub("#", _IN_QUESTION.sub("", check.message))


def missing(check: Check) -> list[str]:
    """From the message, since `lacks` is empty where there is another reason too."""
    return [key for keys in NOT_GIVEN.findall(check.message) for key in keys.split(", ")]


def is_sentence(need: str) -> bool:
    return need.endswith(".")


def _unknown_name(element: ElementResult, check: Check) -> str:
    if check.status != "open" or _UNLISTED not in check.message:
        return ""
    if check.id in _RUNS:
        return str(getattr(getattr(element.model, _RUNS[check.id], None), "model", None) or "")
    named = (other for other in (check, *element.checks) if other.id == "hold-down-name" and other.status == "open")
    return next((other.message.partition(_UNLISTED)[0] for other in named), "")


class _Sorter:
    def __init__(self, result: Result, asked: Collection[str]) -> None:
        self.wording, self.asked = Wording(result.book), asked
        specs = (found.spec for rule in result.book.values.values() for found in (rule.definition, *rule.extensions))
        cases = (case for spec in specs for case in (spec, *spec.cases))
        self.unavailable = list(dict.fromkeys(case.unavailable for case in cases if case.unavailable))

    def _needs(self, checks: Sequence[Check]) -> list[str]:
        found: list[str] = []
        for check in (check for check in checks if check.status == "open"):
            found += (key.partition(".")[0] for key in missing(check) if key not in self.asked)
            if check.lacks:
                found += filter(is_sentence, check.lacks)
            else:
                found += (text for text in self.unavailable if text in check.message)
                found += _NO_ROW.findall(check.message) if " has no " in check.message else ()
        # 3x framing would settle the joints too, so one request is enough.
        return [need for need in dict.fromkeys(found) if need != "edge_framing" or "joints_offset" not in found]

    def _need(self, needs: Sequence[str], element: ElementResult, check: Check) -> Cause:
        titles = [self.wording.title(need, element.kind) for need in needs if not is_sentence(need)]
        title = f"Not shown: {'; '.join(map(lowered, titles))}" if titles else f"{check.title}: not established"
        return Cause("need", tuple(sorted(needs)), title)

    def of_element(self, element: ElementResult, groups: Sequence[Sequence[Check]]) -> dict[str, Cause | str]:
        """By check: the cause of one that is open for want of something, or the id of the failure that it follows."""
        found: dict[str, Cause | str] = {}
        checks = [worst(group) for group in groups]
        failures = {check.message: check.id for check in checks if check.status == "fail"}
        failures |= {text: name for text, name in phrases().follows.items() if name in failures.values()}
        waiting = [(c, self._needs(group)) for c, group in zip(checks, groups, strict=True) if c.status == "open"]
        asked: dict[str, Cause | str] = {}
        # Those that need least come first, so that each thing is asked for once, and by itself if it can be.
        for check, needs in sorted(waiting, key=lambda pair: len(pair[1])):
            asked |= {need: failures[need] for need in needs if need in failures}
            if name := _unknown_name(element, check):
                cause = Cause("name", (name.upper(),), f"Hardware not identified: {name}")
                asked |= {need: cause for need in needs if _UNLISTED in need}
                found[check.id] = cause
            if fresh := [need for need in needs if need not in asked]:
                found[check.id] = self._need(fresh, element, check)
                asked |= dict.fromkeys(fresh, found[check.id])
            elif needs:
                found.setdefault(check.id, asked[needs[0]])
        return found


def _topic(check: Check) -> str:
    return phrases().same_as.get(check.id, check.id)


def _of_check(element: ElementResult, check: Check) -> Cause:
    kind = "wall" if element.kind == "wall_type" else element.kind
    return Cause("check", (kind, check.id, check.status, reason(check)), check.title)


def _of_assembly(element: ElementResult, check: Check, of_types: Collection[tuple[str, str]]) -> Cause | None:
    """Where the fault is in the sheathing itself, or in a cell of the schedule that a type and its walls share."""
    name = getattr(element.model, "assembly", None)
    if check.is_shared and check.part:
        name = check.part.partition(", ")[0]
    if not name or not (check.is_shared or (check.status == "fail" and (name, _topic(check)) in of_types)):
        return None
    return Cause("assembly", (name, _topic(check), check.status), f"{check.title}: type {name}")


def causes(
    result: Result, found: Sequence[tuple[ElementResult, Sequence[Check]]], asked: Collection[str]
) -> list[Cause]:
    """One for each finding. `asked` are the inputs that have an item already."""
    if not found:
        return []
    groups: dict[ElementResult, list[Sequence[Check]]] = defaultdict(list)
    for element, checks in found:
        groups[element].append(checks)
    sorter = _Sorter(result, asked)
    wants = {(e, name): cause for e, own in groups.items() for name, cause in sorter.of_element(e, own).items()}
    worsts = [(element, worst(checks)) for element, checks in found]
    of_types = {(e.model.assembly, _topic(c)) for e, c in worsts if e.kind == "wall_type" and c.status == "fail"}
    rest = [(e, c, _of_assembly(e, c, of_types)) for e, c in worsts if (e, c.id) not in wants]
    sharers = Counter(cause for _, _, cause in rest)
    own = {(e, c.id): cause if cause and sharers[cause] > 1 else _of_check(e, c) for e, c, cause in rest}
    wanted = ((element, wants.get((element, check.id), check.id)) for element, check in worsts)
    return [own[element, cause] if isinstance(cause, str) else cause for element, cause in wanted]
