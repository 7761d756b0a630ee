"""Where each step is shown, so that none is shown twice and none that a sheet relies on is left out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from shearcheck.report.content.trace import Use, governing_first, operands_of, says_nothing
from shearcheck.rulebook.book import LOADED
from shearcheck.rulebook.scope import Node, Step

# ("element", its id), ("assembly", its name), or FACTORS for what serves the whole project.
Home = tuple[str, str]
FACTORS = ("project", "")
# A working with fewer steps is repeated, to save the reader turning back.
_WORTH_CITING = 4


def home_of_node(node: Node) -> Home:
    if node.owner:
        return "element", node.owner
    face = node.links.get("front", node) if node.kind == "skin" else node
    assembly = face.links.get("assembly", face) if face.kind == "face" else face
    return ("assembly", assembly.label) if assembly.kind == "assembly" else FACTORS


class Ledger:
    def __init__(self) -> None:
        self._homes: dict[Step, Home] = {}
        self._asked: dict[Home, list[Use]] = defaultdict(list)
        self._shown: dict[Home, set[Step]] = defaultdict(set)
        # For each step, a number that it shares with those that are worked alike, and how many steps that takes.
        self._workings: dict[Step, tuple[int, int]] = {}
        self._numbers: dict[tuple[object, ...], int] = {}
        self._first_shown: dict[int, Home] = {}
        self._repeats: set[Step] = set()

    def home(self, step: Step) -> Home:
        """A wall's step that follows from its sheathing alone belongs with its assembly."""
        if step not in self._homes:
            home = home_of_node(step.node)
            if step.node.kind == "wall" and step.branch:
                sources = {self.home(read) for read in operands_of(step)} - {FACTORS}
                if sources and all(kind == "assembly" for kind, _ in sources):
                    home = home_of_node(step.node.links["skin"])
            self._homes[step] = home
        return self._homes[step]

    def _working(self, step: Step) -> tuple[int, int]:
        if step not in self._workings:
            parts = [self._working(read) for read in operands_of(step)]
            number = self._numbers.setdefault((step.branch, step.value, id(step.row), *parts), len(self._numbers))
            self._workings[step] = number, (not says_nothing(step)) + sum(size for _, size in set(parts))
        return self._workings[step]

    def _is_repeat(self, step: Step, home: Home) -> bool:
        """Whether an earlier element has the very same working, as for one nail or one post."""
        if home[0] != "element" or step.bits & LOADED or says_nothing(step):
            return False
        number, size = self._working(step)
        return size >= _WORTH_CITING and self._first_shown.setdefault(number, home) != home

    def gather(self, home: Home, roots: Iterable[Use]) -> list[Use]:
        """The steps of this home that are not yet shown, the governing ones first."""
        found, shown, waiting = [], self._shown[home], list(roots)[::-1]
        while waiting:
            use = waiting.pop()
            if (step := use.step) in shown or not (step.branch or step.reads):
                continue
            shown.add(step)
            if (other := self.home(step)) != home:
                # What only chose the case of an assembly's step is on the wall's own sheets.
                self._asked[other] += [] if (home[0], other[0]) == ("assembly", "element") else [use]
            elif self._is_repeat(step, home):
                self._repeats.add(step)
            else:
                found += [use] if step.branch else []
                waiting += (Use(read, use.run) for read in governing_first(step)[::-1])
        return found

    def taken(self, home: Home, roots: Iterable[Use]) -> Iterator[tuple[str, Use]]:
        """The figures that it takes from elsewhere, each after words that say where."""
        waiting, seen = list(roots), set[Step]()
        for use in waiting:
            if (step := use.step) in seen or not (step.branch or step.reads):
                continue
            seen.add(step)
            kind, name = other = self.home(step)
            if step in self._repeats:
                yield f"As worked for {self._first_shown[self._working(step)[0]][1]}", use
            elif other not in (home, FACTORS):
                yield f"From {'assembly ' * (kind == 'assembly')}{name}", use
            elif not step.branch and not operands_of(step):
                yield "By iteration or geometry", use
            elif other == home and says_nothing(step):
                waiting += (Use(read, use.run) for read in operands_of(step))

    def rest(self) -> dict[Home, list[Use]]:
        """What others have read of each home, and its own sheets have not shown."""
        found: dict[Home, list[Use]] = defaultdict(list)
        while home := next((home for home, uses in self._asked.items() if uses), None):
            roots, self._asked[home] = self._asked[home], []
            found[home] += self.gather(home, roots)
        return {home: _once_for_each_skin(uses) if home[0] == "assembly" else uses for home, uses in found.items()}


def _once_for_each_skin(uses: Sequence[Use]) -> list[Use]:
    """The walls of an assembly each work out its capacity, and most get the same."""
    first: dict[tuple[object, ...], Node] = {}

    def is_first(use: Use) -> bool:
        node = use.step.node
        return first.setdefault((node.links["skin"], use.step.name, use.load, use.step.value), node) is node

    return [use for use in uses if not use.step.node.owner or is_first(use)]
