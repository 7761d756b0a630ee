"""Take out of a sentence what it rules out, so that "staples are not permitted" says nothing about staples."""

from collections.abc import Sequence

from shearcheck.readers.lexer.tokenizer import Token

# A denial runs along a list of like things, and no farther.
_FAMILIES = (
    frozenset(
        ("nailtype", "staple", "screw", "foreign", "penny", "galvanized", "nail", "gauge", "dia", "unknown", "part")
    ),
    frozenset(("species", "stud", "framing", "numbered", "foreign")),
    frozenset(("material", "panel", "sheathing", "foreign", "frac")),
    frozenset(("lumber", "stud", "framing", "paren", "count", "sill", "edge", "joint", "at")),
)
_BLOCKING = ("block", "blocked")
_PASSED = frozenset(("plain", "verb", "may", "open", "close", "wall", "type", "for"))
_JOINING = frozenset(("and", "or", "comma", "slash"))


def _find_like_tokens(tokens: Sequence[Token], indexes: Sequence[int]) -> list[int]:
    """Return the indexes of the list of like tokens that starts at the first of `indexes`."""
    reached: list[int] = []
    families = list(_FAMILIES)
    since_join: list[int] = []
    for at in indexes:
        token = tokens[at]
        if token.kind in ("verb", "may") and reached:
            # Another statement has begun, and what followed the last AND or comma belongs to it.
            return [i for i in reached if i not in since_join] if len(since_join) < len(reached) else reached
        if token.kind in _JOINING or token.text.lower() == "nor":
            since_join = []
        elif token.kind not in _PASSED:
            families = [family for family in families if token.kind in family]
            if not families:
                return reached or [at]
            reached.append(at)
            since_join.append(at)
    return reached


def _find_after(tokens: Sequence[Token], at: int) -> list[int]:
    after = range(at + 1, len(tokens))
    # In "no staples, common nails only" the comma ends the denial; in "no staples, brads or pins" it does not.
    comma = next((i for i in after if tokens[i].kind == "comma"), None)
    is_list = comma is not None and any(token.kind in ("or", "and") for token in tokens[comma:])
    return _find_like_tokens(tokens, after if comma is None or is_list else range(at + 1, comma))


def _find_before(tokens: Sequence[Token], at: int) -> list[int]:
    before = range(at - 1, -1, -1)
    comma = next((i for i in before if tokens[i].kind == "comma"), None)
    is_list = comma is not None and any(token.kind in ("or", "and") for token in tokens[comma:at])
    return _find_like_tokens(tokens, before if comma is None or is_list else range(at - 1, comma, -1))


def _find_hazards_before(tokens: Sequence[Token], at: int) -> list[int]:
    """Return the indexes of the weakening tokens in the subject of the "is not permitted" at `index`."""
    end = at
    while end and tokens[end - 1].kind in ("verb", "may"):
        end -= 1
    start = max((i + 1 for i in range(end) if tokens[i].kind in ("verb", "may", "stop", "comma", "dash")), default=0)
    return [
        i for i in range(start, end) if tokens[i].kind in ("foreign", "staple", "change", "dia", "over", "material")
    ]


def mark_negations(tokens: Sequence[Token]) -> list[Token]:
    """What is denied becomes a `denied` token whose value is its kind. Denied blocking becomes `unblocked`."""
    marked = list(tokens)
    for at, token in enumerate(tokens):
        if token.kind in ("not", "instead"):
            reached = _find_after(marked, at)
            if token.kind == "not" and _is_numeric_bound(marked, at):
                reached = []
        elif token.kind in ("barred", "unneeded"):
            reached = _find_before(marked, at) + _find_hazards_before(marked, at) * (token.kind == "barred")
            if token.kind == "unneeded" or not reached:
                reached = [i for i in range(at) if marked[i].kind in _BLOCKING][-1:] or reached
        else:
            continue
        for index in set(reached):
            other = marked[index]
            is_unblocked = other.kind in _BLOCKING and token.kind != "instead"
            marked[index] = (
                Token("unblocked", "", other.text) if is_unblocked else Token("denied", other.kind, other.text)
            )
        marked[at] = Token("instead" if token.kind == "instead" else "denial", "", token.text)
    return marked


def _is_numeric_bound(tokens: Sequence[Token], at: int) -> bool:
    """A NOT before a comparison, as in "not spaced less than", bounds a figure and denies nothing."""
    following = (token.kind for token in tokens[at + 1 :] if token.kind not in ("plain", "verb", "spacing"))
    return next(following, "") == "comparison"
