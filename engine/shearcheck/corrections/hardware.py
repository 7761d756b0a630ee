"""The lightest hold-down, the smallest post and the widest spacing that pass."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, cast

from shearcheck.checks.catalogue import HOLD_DOWN_TABLES, get_catalogue
from shearcheck.corrections.candidates import catalogue
from shearcheck.corrections.trials import Remedy, Trial
from shearcheck.model.lumber import parse_lumber
from shearcheck.result import Check, ElementResult, Result
from shearcheck.units import display
from shearcheck.units.registry import factor

_Entry = dict[str, Any]
_LOADS = ("df", "load", "midwall")
# No factor for LRFD is higher.
_MOST_RAISED = 1.6
_OF_THE_SECTION = ("size", "count", "is_turned", "net_area")


class _Search:
    def __init__(self, result: Result, element: ElementResult, checks: Sequence[str]) -> None:
        self.result, self.model, self.checks, self.trial = result, element.model, checks, Trial(result, element)

    def first(self, kind: str, changes: Iterable[tuple[str, _Entry]]) -> Remedy | None:
        return next(filter(None, (self._prove(kind, *change) for change in changes)), None)

    def _prove(self, kind: str, text: str, change: _Entry) -> Remedy | None:
        if (after := self.trial.run(self.trial.entry | change, self.checks)) is None:
            return None
        suits = catalogue().hold_down.suits if kind == "hold-down" else ()
        if any(check.id in suits and check.status != "pass" for check in after.element.checks):
            return None
        cured = [check for check in after.element.checks if check.id in self.checks]
        if not cured or any(check.status != "pass" for check in cured):
            return None
        return self.trial.remedy(kind, text, after, cured, may_leave_open=False)

    def posts(self) -> Iterator[tuple[str, _Entry]]:
        """Those that fit in the wall, of the same wood and under the same loads."""
        if not (post := self.model.end_post) or not post.size:
            return
        raw = self.trial.entry["end_post"]
        keys = parse_lumber(raw) if isinstance(raw, str) else raw | parse_lumber(raw["size"])
        kept = {key: value for key, value in keys.items() if key not in _OF_THE_SECTION}
        for size in catalogue().post.sizes.get(post.size.split("x")[not post.is_turned], ()):
            # Stated, so that a hold-down cannot turn it out of its wall.
            yield size, {"end_post": kept | {"is_turned": False} | parse_lumber(size)}

    def _models(self, kind: str, demand: float) -> list[str]:
        """From the lightest. Those that no row lets carry the force are passed over."""
        loads: dict[str, list[float]] = {}
        for row in self.result.book.table(kind).rows if kind in self.result.book.table_origins else ():
            loads.setdefault(str(row["model"]), []).extend(cast("float", row[key]) for key in _LOADS if key in row)
        raised = _MOST_RAISED if self.result.method == "LRFD" else 1.0
        able = (model for model, found in loads.items() if found and max(found) * raised >= demand)
        return sorted(able, key=lambda model: min(loads[model]))

    def hold_downs(self, demand: float) -> list[Remedy]:
        """Of the kind that it has now, or else a bolted one."""
        name = next(iter(self.model.hold_down), "")
        name = getattr(self.result.project.hold_downs.get(name), "model", None) or name
        own = get_catalogue(self.result.book).find(name, HOLD_DOWN_TABLES).kind
        kinds = dict.fromkeys(filter(None, (own, HOLD_DOWN_TABLES[0])))
        return next(filter(None, (self._lightest(self._models(kind, demand), _series(name)) for kind in kinds)), [])

    def _lightest(self, models: Sequence[str], series: str) -> list[Remedy]:
        """The lightest, and the lightest of the series that it has now. A larger post comes in only where it must."""
        wording, found = catalogue().hold_down, []
        for among in (models, [model for model in models if _series(model) == series]):
            alone = ((wording.text.format(model=model), {"hold_down": model}) for model in among)
            on_posts = (
                (wording.with_post.format(model=model, post=size), {"hold_down": model} | post)
                for model in among
                for size, post in self.posts()
            )
            found.append(self.first("hold-down", alone) or self.first("hold-down", on_posts))
        return list({remedy.change: remedy for remedy in found if remedy}.values())

    def spacings(self, check: str) -> Iterator[tuple[str, _Entry]]:
        spaced, entry = catalogue().spacing.checks[check], self.trial.entry

        def respaced(holder: _Entry, size: float) -> _Entry:
            return (
                {spaced.key: holder[spaced.key] | {"spacing": f"{size / factor('in'):g} in"}}
                if spaced.key in holder
                else {}
            )

        runs = [run for holder in (self.model, *self.model.choices) if (run := getattr(holder, spaced.key))]
        for size in catalogue().spacing.sizes:
            if spaced.least <= size < max((run.spacing for run in runs), default=0):
                choices = [choice | respaced(choice, size) for choice in entry.get("choices", ())]
                text = spaced.text.format(size=display.quantity(size, "in", self.result.units))
                yield text, respaced(entry, size) | {"choices": choices}


def _series(model: str) -> str:
    return "".join(re.findall(r"[A-Z]+", model.upper())[:1])


def _shared_spacing(search: _Search, element: ElementResult, check: str) -> Remedy | None:
    """A type and its walls have one cell for these fasteners, so all get the spacing that the worst of them needs."""
    key, model = catalogue().spacing.checks[check].key, element.model
    ratios = [
        (found.ratio or 0.0, other)
        for other in search.result.elements
        if other.kind in ("wall", "wall_type") and other.model.assembly == model.assembly
        if getattr(other.model, key) == getattr(model, key)
        for found in other.checks
        if found.id == check and found.status == "fail"
    ]
    if not any(other.kind == "wall_type" for _, other in ratios):
        return None
    if (worst := max(ratios, key=lambda pair: pair[0])[1]) is element:
        return None
    theirs = _Search(search.result, worst, [check])
    needed = theirs.first("spacing", theirs.spacings(check))
    return needed and search.first("spacing", (pair for pair in search.spacings(check) if pair[0] == needed.change))


def none_found(check: str) -> str:
    known = catalogue()
    groups = (known.hold_down, known.post, known.spacing)
    return next((group.none_found for group in groups if check in group.checks), known.none_found)


def hardware_remedies(result: Result, element: ElementResult, check: Check) -> list[Remedy] | None:
    """None where no remedy is sought: for another check, or for a part that has only a stated figure."""
    known, model = catalogue(), element.model
    if element.kind == "wall" and check.id in known.hold_down.checks:
        return _Search(result, element, known.hold_down.checks).hold_downs(check.demand or 0.0)
    if element.kind == "wall" and check.id in known.post.checks and model.end_post.size:
        search = _Search(result, element, known.post.checks)
        found = search.first("post", ((known.post.text.format(post=size), change) for size, change in search.posts()))
    elif element.kind in ("wall", "wall_type") and check.id in known.spacing.checks:
        if not any(getattr(holder, known.spacing.checks[check.id].key) for holder in (model, *model.choices)):
            return None
        search = _Search(result, element, [check.id])
        found = _shared_spacing(search, element, check.id) or search.first("spacing", search.spacings(check.id))
    else:
        return None
    return [found] if found else []
