"""Reconcile the facts that apply to one row with each other and with its cells.

The narrowest scope wins. Of two facts of one scope that differ, the weaker is checked and the conflict is recorded.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from shearcheck.model.question import IGNORE
from shearcheck.readers.cells.keys import (
    LABEL,
    POST_GRADE,
    POST_SPECIES,
    SILL_SIZE,
    SUBFLOOR,
    Keys,
    ParseError,
    describe_key,
    format_value,
    get_magnitude,
    is_same_value,
    merge_keys,
)
from shearcheck.readers.cells.washers import THICKNESS, WIDTH
from shearcheck.readers.notes.clause import STAPLES
from shearcheck.readers.notes.facts import FactScope, ScopedFact, is_for_fastener
from shearcheck.readers.notes.framing_facts import REQUIREMENTS
from shearcheck.readers.notes.inferences import build_alternatives, get_common_diameter
from shearcheck.readers.notes.strength import are_no_weaker, is_no_weaker
from shearcheck.readers.reading_log import ReadingLog, describe_keys, to_single_line
from shearcheck.readers.tables.rows import MAX_CHOICES, Row, is_case_choice

WOOD_KEYS = ("species", "specific_gravity")
_TOPICS = dict.fromkeys((POST_SPECIES, POST_GRADE), "hold-down") | {"field_spacing": "field-nailing"}
_TOPICS |= dict.fromkeys(("edge_framing", "joints_offset"), "edge-framing") | {"claims": "stated-capacity"}
_TOPICS |= dict.fromkeys((SUBFLOOR, "sill_plate", "sole_plate"), "anchorage")
# Of all that a schedule's cells and notes give for these keys, the weakest holds.
_WEAKEST_HOLDS = (SUBFLOOR, WIDTH, THICKNESS)
_RATED = re.compile(r"(?i)cdx|c-d|rated")


@dataclass
class FactUsage:
    """By the id of a sentence: the marks that each of its facts was applied to, and whether any got no credit."""

    applied: dict[int, dict[tuple[str, Any], dict[str, None]]] = field(default_factory=dict)
    uncredited: set[int] = field(default_factory=set)


def _get_topic(key: str) -> str:
    return _TOPICS.get(key.partition(".")[0], "sheathing")


class RowReconciler:
    def __init__(
        self,
        row: Row,
        cell_values: Mapping[str, Mapping[str, Any]],
        settings: Mapping[str, Any],
        usage: FactUsage,
        log: ReadingLog,
    ) -> None:
        """`cell_values` holds the values that the cells of the row's table give for each key."""
        self.row, self.cell_values, self.settings, self.usage, self.log = row, cell_values, settings, usage, log
        self.selected: dict[str, ScopedFact] = {}
        self._candidates: dict[str, list[ScopedFact]] = defaultdict(list)
        # Each with whether it is a permission that is certainly for this row.
        self._options: list[tuple[ScopedFact, bool]] = []

    def get_current_keys(self) -> Keys:
        """Return the row's keys as a condition tests them, with the facts that have been added."""
        stated = {key: max(facts, key=lambda f: f.scope).fact.values[0] for key, facts in self._candidates.items()}
        keys = {"sides": 1, **self.settings} | stated | self.row.keys
        claims = [value for key, value in keys.items() if key.startswith(("claim..", "claim.allowable."))]
        return keys | {"claim": min(claims, key=lambda value: get_magnitude(value) or 0)} if claims else keys

    def add_fact(self, scoped: ScopedFact, *, is_certain: bool) -> None:
        """`is_certain` is false if the fact's sentence may not be about this row."""
        key, values, force, _ = scoped.fact
        if key == SUBFLOOR and not is_certain:
            self._ask(scoped, "Which walls stand on this floor? It leaves less of their nails in the framing.")
        elif key in _WEAKEST_HOLDS and scoped.scope != FactScope.SET:
            for keys in self.row.choices:
                keys[key] = keys[key] if key in keys and is_no_weaker(key, values[0], keys[key]) else values[0]
            self._record_use(scoped)
        elif is_certain and force not in ("option", "passing"):
            self._candidates[key].append(scoped)
        else:
            self._options.append((scoped, is_certain and force == "option"))

    def reconcile(self, *, is_grade_in_cells: bool) -> None:
        """Write the facts into the row. With `is_grade_in_cells`, a row that names no panel grade has the lower."""
        for key, candidates in self._candidates.items():
            scope = max(candidate.scope for candidate in candidates)
            self.selected[key], *others = (candidate for candidate in candidates if candidate.scope == scope)
            for other in others:
                self.selected[key] = self._merge_facts(self.selected[key], other)
        cell_texts = self.row.texts.values()
        is_nail_named = "nail_type" in self.row.keys or any(
            scoped.scope > FactScope.SET for scoped in self._candidates.get("nail_type", ())
        )
        for key, scoped in list(self.selected.items()):
            values, setting = scoped.fact.values, self.settings.get(key)
            if is_nail_named and scoped.scope == FactScope.SET and scoped.fact.nail:
                # The schedule names its own nail, so the set's definition is at most a question.
                self._options += [(self.selected.pop(key), False)] * (key == "nail_diameter")
            elif (
                scoped.scope == FactScope.BASIS and setting is not None and are_no_weaker(key, values, [setting])
            ) or (key == "sheathing" and scoped.scope == FactScope.SET and any(map(_RATED.search, cell_texts))):
                continue
            elif values and not (key == "sheathing" and scoped.scope < FactScope.TYPE and is_grade_in_cells):
                self._apply_fact(scoped)
        for scoped, is_permission in self._options:
            if not (is_permission and self._add_alternatives(scoped)):
                self._review_option(scoped)

    def _ask(self, scoped: ScopedFact, question: str, *, undecided: bool = False) -> None:
        error, text = ParseError(question, answers=[IGNORE]), to_single_line(scoped.sentence.text)
        topics = [_get_topic(scoped.fact.key)]
        self.row.issues.append(
            self.log.add_parse_error(error, scoped.location, text, topics, "note", undecided=undecided)
        )

    def _merge_facts(self, first: ScopedFact, second: ScopedFact) -> ScopedFact:
        """Return the fact that holds, of two with one key and one scope."""
        key, forces = first.fact.key, {first.fact.modality, second.fact.modality}
        is_second_stronger = are_no_weaker(key, second.fact.values, first.fact.values)
        weaker, stronger = (first, second) if is_second_stronger else (second, first)
        is_of_set = first.scope == FactScope.SET
        if any(is_same_value(a, b) for a in first.fact.values for b in second.fact.values):
            return weaker if is_of_set else max(first, second, key=lambda scoped: len(scoped.fact.values))
        if key in REQUIREMENTS or (key.endswith("spacing") and "limit" in forces and not is_of_set):
            return stronger  # Both limits must be met.
        if key.startswith(("claims", "forces")) or (key == "nail_size" and forces != {"firm"}):
            return replace(second, fact=second.fact._replace(values=()))
        if key in self.row.keys or not (first.fact.values and second.fact.values):
            return weaker
        if is_of_set and forces != {"firm"}:
            return weaker  # They may be about different walls.
        is_ordered = are_no_weaker(key, stronger.fact.values, weaker.fact.values)
        if is_ordered and first.is_fully_parsed and second.is_fully_parsed and key != "long_side":
            statements = [(scoped.location, format_value(scoped.fact.values)) for scoped in (weaker, stronger)]
            self.row.issues.append(self.log.add_conflict(describe_key(key), statements, [_get_topic(key)]))
            return weaker
        ours, theirs = format_value(second.fact.values), format_value(first.fact.values)
        question = f"For {describe_key(key)} this gives {ours}, but {first.location} gives {theirs}. Which holds?"
        self._ask(second, question, undecided=True)
        return first

    def _apply_fact(self, scoped: ScopedFact) -> None:
        row, (key, values, *_) = self.row, scoped.fact
        if key in WOOD_KEYS and (other := next((name for name in WOOD_KEYS if name != key and name in row.keys), None)):
            # A species and a specific gravity may not agree, so the wall must pass on each.
            if scoped.scope >= FactScope.SCHEDULE and 2 * len(row.choices) <= MAX_CHOICES:
                label = {LABEL: describe_keys({key: values[0]}), key: values[0]}
                row.choices += [merge_keys({k: v for k, v in c.items() if k != other}, label) for c in row.choices]
                self._record_use(scoped)
            return
        others = [keys for keys in row.choices if not is_for_fastener(scoped.fact, keys)]
        subjects = [keys for keys in row.choices if is_for_fastener(scoped.fact, keys)]
        agreeing = [c for c in subjects if key not in c or any(is_same_value(c[key], value) for value in values)]
        if not agreeing:
            if subjects:
                self._resolve_against_cell(scoped, subjects[0][key])
            return
        if len(agreeing) < len(subjects) and not is_case_choice(key, row.keys):
            return  # The cell's own choices stand, and each must pass.
        choices = [
            merge_keys({LABEL: format_value(value)} if len(values) > 1 else {}, keys) | {key: value}
            for keys in agreeing
            if key not in keys
            for value in values
        ]
        if len(choices) + len(others) > MAX_CHOICES:
            self._ask(scoped, "With this, the row offers too many choices. Which will be built?", undecided=True)
        elif choices or len(agreeing) < len(subjects):
            row.choices = [keys for keys in agreeing if key in keys] + choices + others
            self._record_use(scoped)

    def _resolve_against_cell(self, scoped: ScopedFact, cell: Any) -> None:
        """Handle a fact that differs from the row's cell. The cell stands unless the note is firm and as narrow."""
        row, (key, values, force, _) = self.row, scoped.fact
        is_of_type = scoped.scope == FactScope.TYPE
        is_stronger = are_no_weaker(key, values, [cell])
        if is_of_type and is_stronger and key in (*REQUIREMENTS, "field_spacing"):
            row.update({key: values[0]})
            self._record_use(scoped)
            return
        is_firm = scoped.scope in (FactScope.WALL_NOTES, FactScope.SCHEDULE) and force == "firm" and not is_stronger
        if key in REQUIREMENTS or not (is_firm or (is_of_type and force != "limit")):
            return
        # A note that agrees with some other row may be meant for that row only.
        fits_a_row = any(is_same_value(values[0], value) for value in self.cell_values.get(key, {}).values())
        is_weaker = not is_stronger and is_no_weaker(key, cell, values[0]) and len(values) == 1
        if is_firm and is_weaker and scoped.is_fully_parsed and not fits_a_row:
            statements = [
                (scoped.location, format_value(values)),
                (row.locations_by_key.get(key, row.location), format_value(cell)),
            ]
            row.issues.append(self.log.add_conflict(describe_key(key), statements, [_get_topic(key)]))
            for keys in (keys for keys in row.choices if is_for_fastener(scoped.fact, keys)):
                keys[key] = values[0] if is_no_weaker(key, keys[key], values[0]) else keys[key]
            self._record_use(scoped)
        else:
            ours, theirs = format_value(values), format_value(cell)
            self._ask(scoped, f"For {describe_key(key)} this gives {ours}, but a cell gives {theirs}. Which holds?")

    def _record_use(self, scoped: ScopedFact) -> None:
        row, (key, values, *_), text = self.row, scoped.fact, to_single_line(scoped.sentence.text)
        row.locations_by_key[key] = scoped.location
        if key == SILL_SIZE:
            row.texts.setdefault(scoped.location, text)
        if key != "is_wood_panel":
            self.usage.applied.setdefault(id(scoped.sentence), {}).setdefault((key, values), {})[row.mark] = None
        if scoped.note.passage and scoped.note.passage.is_recognized:
            row.issues.append(self.log.ask_to_confirm(scoped.location, text, [_get_topic(key)]))

    def _add_alternatives(self, scoped: ScopedFact) -> bool:
        """Add the choices that a permission gives to the row, and return whether that settles it."""
        choices = build_alternatives(self.row, scoped)
        if choices is None or len(self.row.choices) + len(choices) > MAX_CHOICES:
            return False
        if choices:
            self.row.choices += choices
            self._record_use(scoped)
        return True

    def _review_option(self, scoped: ScopedFact) -> None:
        """Take no credit for a fact that may not hold, and ask about it if it would weaken the wall."""
        keys, (key, values, force, _) = self.row.keys, scoped.fact
        current = keys.get(key, self.settings.get(key))
        if key == "sheathing" and keys.get("is_wood_panel"):
            current = current or "wsp"
        if key == "nail_diameter":
            current = current or get_common_diameter(keys.get("nail_size"))
        if (force == "passing" and key == "blocked") or (force != "option" and key in REQUIREMENTS):
            # A requirement is a minimum, so it cannot weaken a wall.
            self.usage.uncredited.add(id(scoped.sentence))
        elif force == "passing" and (key != "species" or key in keys or current is None):
            return
        elif key == STAPLES:
            self._ask(scoped, "Staples at half the nail spacing are not tabulated for these walls. May they be used?")
        elif not are_no_weaker(key, values, [current]):
            text = format_value(values).replace("wsp", "rated sheathing") + " in" * (key == "nail_diameter")
            question = f"This speaks of {text} for {describe_key(key)}, which is weaker than the schedule."
            self._ask(scoped, f"{question} Where may that be used, if anywhere?")
