"""Cut a note into sentences and clauses, and read each with the rows that it is about."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from shearcheck.model.question import TOPICS
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.lexer.negation import mark_negations
from shearcheck.readers.lexer.note_references import take_note_references
from shearcheck.readers.lexer.token_patterns import TokenSequence, filter_kinds, split_tokens
from shearcheck.readers.lexer.tokenizer import NOUNS, NUMBERS, Token
from shearcheck.readers.notes import wall_facts
from shearcheck.readers.notes.clause import Clause
from shearcheck.readers.notes.framing_facts import REQUIREMENTS, read_framing, remove_partial_credit
from shearcheck.readers.notes.hardware import read_condition, read_hardware
from shearcheck.readers.notes.note_rules import apply_note_rules
from shearcheck.readers.notes.scope import Condition, Scope, parse_conditions, take_condition, take_marks
from shearcheck.readers.notes.unparsed_tokens import report_unparsed_tokens

_MAY_END = r"(?:[a-z]\.)+[a-z]|min|max|typ|dia|ply|bd|ft|in|pl|reqd|req'd|etc|sim"
_NEVER_ENDS = (
    r"no|nos|misc|struct?|str|galv|ga|gyp|allow|exp|ext|int|conc|ea|dbl|doug|nom|approx|sec|det|dwg|ref|blkg|blk'g|shtg|"
    r"plywd|conn|bot|cont|vert|horiz|equiv|thk|mfr|fdn|sched|arch|com|so|sel|sq|w|[a-z](?<=\b[a-z])(?=\. [a-z]\.)"
)
_WHOLE_WORDS = re.compile(r"(?:face|side|wall|edge|stud|nail|bolt|plan|type|sill)s?|only|field|panel|joint|plate|used")
_BEGINS = re.compile(
    r"(?:use|provide|block|stagger|see|all|do|install|offset|refer|frame|back|embed|apply|no [a-z]|\w+ =)\b"
    r"|(?!(?:or|and|at|shall|are|is|must|in|for|on|w|with|where|when|max|min|to"
    r"|\w+ed)\b)(?:\S+ ){1,3}(?:shall|are|is|must|to be|may)\b",
    re.IGNORECASE,
)
# After a whole statement with no condition, the subject of the next may be a list.
_STATEMENT = re.compile(
    r"(?!.*\b(?:where|when|if|unless)\b)(?:.*\b(?:shall|are|must|to be)\b|[^:]{3,30}:)", re.IGNORECASE
)
_LONG_SUBJECT = re.compile(
    r"(?!(?:or|and|at|in|for|on|with|where|when|max|min|to|unless|except|along|staggered|edges?|field)\b)"
    r"(?:(?:[a-z,.&/-]+ ){1,9}(?:shall|are|must|to be)\b|[a-z][a-z0-9 ,.&/-]{2,45}:)",
    re.IGNORECASE,
)
# After "studs at 16 in o.c.", less is needed to show that a new sentence begins.
_STUD_SPACING = re.compile(r"(?!.*\b(?:where|when|if|for|with|nail\w*|\d+d)\b).*\bstuds?\b.* o\.c\. $", re.IGNORECASE)
_AFTER_STUDS = re.compile(
    r"[34]x (?:\w+ )?at\b|(?:shear|values|allowable|capacit\w+) (?:[^ .]+ ){0,6}(?:shall|are|is|must)\b", re.IGNORECASE
)
# In "Offset the joints. Otherwise use 3x studs.", only one of the two is promised.
_ALTERNATIVE = re.compile(
    r"(?:otherwise|alternatively|if not|or),? (?:(?:use|provide) [34] ?x|offset|[34] ?x)", re.IGNORECASE
)
_NEXT_DEPTH = "^ (plain|and)* (num|frac) (for|at|with) penny"
_CODE = "(code|num|numbered|frac|dia|letter|slash|dash|paren|reference|sheet)"


@dataclass
class Sentence:
    """`refers_to` holds the markers of other notes that it points to."""

    text: str
    scope: Scope = field(default_factory=Scope)
    clauses: list[Clause] = field(default_factory=list)
    refers_to: set[str] = field(default_factory=set)


def split_sentences(text: str) -> Iterator[str]:
    text, start = " ".join(text.split()), 0
    for stop in re.finditer(r"(\S*?)[.!?]\)? (?=\S)", text):
        word = re.sub(r".*[^a-z.']", "", stop[1].lower().replace(".-", "."))
        rest = text[stop.end() : stop.end() + 2]
        is_short = rest[0] in "@&," or (
            0 < len(word) < 6 and not _WHOLE_WORDS.fullmatch(word) and re.match(r"[\d#(a-z]|X ", rest)
        )
        begins = _BEGINS.match(text, stop.end()) or (stop[1].islower() and re.match("[A-Z][a-z]", text[stop.end() :]))
        begins = begins or (_STATEMENT.match(text[start : stop.end()]) and _LONG_SUBJECT.match(text, stop.end()))
        is_continued = is_short or re.fullmatch(_NEVER_ENDS, word) or (re.fullmatch(_MAY_END, word) and not begins)
        if _ALTERNATIVE.match(text, stop.end()):
            continue
        if is_continued and not (
            _AFTER_STUDS.match(text, stop.end()) and _STUD_SPACING.match(text[start : stop.end()])
        ):
            continue
        yield text[start : stop.end()].strip()
        start = stop.end()
    if text[start:]:
        yield text[start:]


def _remove_references(tokens: Sequence[Token], sentence: Sentence) -> list[Token]:
    phrase = TokenSequence(tokens)
    sentence.refers_to |= take_note_references(phrase)
    for match in phrase.matches("(num|letter) slash code (dash? num)*"):
        phrase.replace_match(match, Token("plain", "", "a detail"))
    for match in phrase.matches("(?<=reference) sheet unknown"):
        phrase.replace_match(match, Token("plain", "", "a sheet"))
    for match in phrase.matches("(?<=reference) open num close"):
        phrase.replace_match(
            match, Token("plain", "", "a year") if re.fullmatch(r"(?:19|20)\d\d", match[1].text) else match[1]
        )
    for match in phrase.matches("num colon num"):
        phrase.replace_match(match, Token("aside", "", "a ratio"))
    for match in phrase.matches(f"num? (reference|sheet (?=code|letter)) {_CODE}*"):
        # A size that follows "see" or "per" is no part of a reference.
        count = next((index for index, token in enumerate(match) if token.unit and index), len(match))
        start = int(match[0].kind == "num" and not re.fullmatch(r"(?:19|20)\d\d", match[0].value))
        phrase.replace_match(match[start:count], Token("plain", "", "reference"))
    return phrase.tokens


def _is_definition(tokens: Sequence[Token]) -> bool:
    """A definition, as in "E.N. = edge nailing", explains a word that is known, and says nothing of any wall."""
    words = [token for token in tokens if token.kind not in ("plain", "open", "close")]
    return (
        len(words) > 1
        and words[1].kind in ("means", "dash")
        and words[0].kind not in (*NUMBERS, "penny", "gravity", "stud", "framing", "speciesword", "nail", "sheathing")
        and not filter_kinds(words[2:], *NUMBERS - {"paren"}, "lumber", "penny", "foreign", "unblocked", "change")
        and (words[1].kind == "means" or len(words[0].text.replace(".", "")) < 4)
    )


def _split_clauses(tokens: Sequence[Token]) -> list[list[Token]]:
    """Cut at commas, and at an AND between two verbs. A bare list of nouns joins what follows it, and a piece with no
    noun joins what it follows."""
    phrase = TokenSequence(tokens)
    for match in phrase.matches(
        "(?<=verb|may) [^ verb may comma stop]* and (?=[^ verb may comma stop and]+ (verb|may))"
    ):
        phrase.replace_match(match[-1:], Token("stop"))
    phrase.replace("(?<=oc|uno) (and|with) (?! at? (num|field))", Token("stop"))
    clauses: list[list[Token]] = []
    for statement in split_tokens(phrase.tokens, "stop"):
        start, pending = len(clauses), list[Token]()
        for piece in split_tokens(statement, "comma"):
            kinds = {token.kind for token in piece}
            if _is_definition(piece):
                continue
            if (
                len(clauses) > start
                and filter_kinds(clauses[-1], "penetration")
                and TokenSequence(piece).has(_NEXT_DEPTH)
            ):
                clauses[-1] += [Token("comma"), *piece]
            elif kinds <= NOUNS | {"plain", "and", "or", "wall"} and not kinds & {"aside"}:
                pending += [*piece, Token("comma")]
            elif (
                not kinds & NOUNS - {"aside", "field", "edge"}
                and not kinds & {"penny", "blocked", "unblocked"}
                and len(clauses) > start
                and not pending
            ):
                clauses[-1] += [Token("comma"), *piece]
            else:
                clauses.append([*pending, *piece])
                pending = []
        if pending and len(clauses) > start:
            clauses[-1] += [Token("comma"), *pending]
        elif pending:
            clauses.append(pending)
    return clauses


def read_clause(tokens: Sequence[Token], is_bound: bool) -> Clause:
    clause = Clause(tokens, is_bound)
    try:
        read_framing(clause)
        if clause.is_anchorage and not clause.is_hold_down:
            wall_facts.read_bolts(clause)
        if clause.is_values or clause.is_hold_down:
            wall_facts.read_values(clause)
        if not clause.is_elsewhere:
            wall_facts.read_sheathing(clause)
            wall_facts.read_nails(clause)
            wall_facts.read_spacings(clause)
        report_unparsed_tokens(clause)
        apply_note_rules(clause)
    except ParseError as error:
        clause.add_issue(error, *clause.topics)
    return clause


def _has_requirement(clause: Clause) -> bool:
    return any(fact.key in REQUIREMENTS for fact in clause.facts)


def _read_clause(tokens: list[Token], sentence: Sentence, is_bound: bool) -> Clause:
    clause = read_clause(tokens, is_bound)
    has_tests = filter_kinds(tokens, "num", "amount", "penny", "faces", "category") and not filter_kinds(tokens, "part")
    if _has_requirement(clause) and has_tests:
        # In "3x framing for walls nailed at 2 in", the figures say which walls are meant.
        spaced = TokenSequence(tokens, ("plain",))
        if not spaced.has("(stud|framing|species) (numbered|spacing|comparison)* at num") or spaced.has("nail"):
            condition, remaining = parse_conditions(tokens)
            if condition:
                sentence.scope.tests = [a + b for a in sentence.scope.tests or [[]] for b in condition]
                clause.facts = [fact for fact in clause.facts if fact.key in (*REQUIREMENTS, "blocked")]
                clause.issues = read_clause(remaining, False).issues
                return clause
    remove_partial_credit(clause)
    return clause


def _is_default_type(text: str) -> bool:
    """Return whether it gives a type to the walls that the plans leave unmarked."""
    return bool(
        re.search(r"(?i)without a (?:designation|mark)|not (?:otherwise )?(?:designated|marked|noted)|unmarked", text)
    )


def _find_excluded_categories(tokens: Sequence[Token]) -> list[str]:
    """Return the categories that are excluded by "values are for categories A and B only"."""
    if not filter_kinds(tokens, "category") or not (
        tokens[-1].text.lower() == "only" or filter_kinds(tokens, "capacity", "force")
    ):
        return []
    allowed = [
        test.value for tests in parse_conditions(tokens)[0] for test in tests if test.key == "seismic_design_category"
    ]
    return [letter for letter in "ABCDEF" if allowed and not any(letter in letters for letters in allowed)]


def _changes_types(text: str, scope: Scope, statements: Sequence[Clause]) -> bool:
    """Return whether all it does is give one row another's construction, or give every wall one type."""
    if statements or not scope.marks:
        return False
    is_of_two = len(scope.marks) > 1 and re.search(r"(?i)\bsame as\b|\b(?:is|be) (?:a )?type\b", text)
    return bool(is_of_two or re.search(r"(?i)^use \S+(?: \S+)? (?:at|for) all walls\.?$", text))


def _read_part(text: str, tokens: list[Token], marks: Sequence[str], is_bound: bool) -> Sentence:
    sentence = Sentence(text)
    whole = take_marks(_remove_references(tokens, sentence), marks, sentence.scope)
    tokens = take_condition(whole, sentence.scope)
    stated = TokenSequence(tokens).matches("^ plain* category (colon|means|verb)* (letter|plain) plain* $")
    if stated and (letter := next(t.text.upper() for t in reversed(stated[0]) if t.text)) in tuple("ABCDEF"):
        sentence.clauses.append(Clause((), is_bound))
        sentence.clauses[-1].add_fact("seismic_design_category", letter)
        return sentence
    in_row, is_bound = is_bound, is_bound or sentence.scope.marks is not None
    for piece in _split_clauses(mark_negations(tokens)):
        sentence.clauses.append(_read_clause(piece, sentence, is_bound))
        if filter_kinds(piece, "except") and sentence.clauses[-1].facts:
            sentence.scope.is_unknown = True
        read_hardware(sentence.clauses[-1], piece)
    if filter_kinds(tokens, "or") and any(f.key == "joints_offset" for c in sentence.clauses for f in c.facts):
        # "Offset the joints, or use 3x framing" promises only one of the two.
        for clause in sentence.clauses:
            clause.facts = [fact for fact in clause.facts if fact.key != "edge_framing"]
    if sentence.clauses:
        read_condition(sentence.clauses[0], [token for token in whole if not any(token is t for t in tokens)])
    scope, statements = sentence.scope, [clause for clause in sentence.clauses if clause.facts or clause.has("aside")]
    if scope.excepted and not statements and any(clause.has("denial") for clause in sentence.clauses):
        # "Staples are not permitted, except at SW1" permits them there.
        scope.marks, scope.excepted = scope.excepted, set()
        sentence.clauses[0].add_issue(ParseError("What does this allow for the rows that it excepts?"), "sheathing")
    elif not (scope.tests or any(map(_has_requirement, statements))) and (barred := _find_excluded_categories(tokens)):
        scope.tests = [[Condition("seismic_design_category", barred)]]
        sentence.clauses.append(Clause((), False))
        sentence.clauses[-1].add_issue(
            ParseError("This is for other seismic design categories. What holds here?"), *TOPICS
        )
    elif _changes_types(text, scope, statements):
        scope.marks = None
        sentence.clauses.append(Clause((), False))
        sentence.clauses[-1].add_issue(ParseError("Does this change the type of any wall that is listed?"), *TOPICS)
    elif (
        in_row
        and scope.marks
        and not statements
        and sentence.clauses
        and not sentence.clauses[0].kinds & NOUNS
        and not _is_default_type(text)
    ):
        scope.marks = None
        sentence.clauses[0].add_issue(ParseError("What does this change for the rows that it is about?"), *TOPICS)
    return sentence


def _split_parts(tokens: Sequence[Token], marks: Sequence[str]) -> list[list[Token]]:
    """Return the parts of a sentence that are about different rows: "2x at SW1; 3x at SW2"."""

    def is_narrowing(piece: Sequence[Token]) -> bool:
        take_condition(take_marks(list(piece), marks, scope := Scope()), scope)
        return scope.is_narrowed

    phrase = TokenSequence(tokens)
    for aside in phrase.matches("open [^ open close]+ close"):
        inner = take_marks(aside[1:-1], marks, scope := Scope())
        if scope.marks and filter_kinds(inner, "num", "lumber", "penny", "species", "unblocked", "blocked"):
            # "(3x at SW4)" amends the words before it, for that wall.
            nouns = filter_kinds(phrase.before(aside), "edge", "joint", "framing", "stud", "sill", "field")
            phrase.replace_match(aside, Token("plain"))
            return [*_split_parts(phrase.tokens, marks), [*nouns, *aside[1:-1]]]
    parts: list[list[Token]] = [[]]
    for index, token in enumerate(tokens):
        rest = (split_tokens(tokens[index + 1 :], "stop") or [[]])[0]
        statements = [
            bool(filter_kinds(piece, *NOUNS, "lumber", "species", "blocked", "unblocked", "penny", "num"))
            for piece in (parts[-1], rest)
        ]
        # What opens a sentence, as in "Type C: 3x studs; stagger the nails", holds past a semicolon.
        is_own = token.kind == "stop" and (is_narrowing(rest) or not is_narrowing(parts[-1][:3]))
        is_own |= token.kind in ("comma", "and") and all(statements) and _names_rows(parts[-1], rest, marks)
        if is_own:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _names_rows(before: Sequence[Token], after: Sequence[Token], marks: Sequence[str]) -> bool:
    """Return whether both sides name rows or set a condition, and the cut does not fall within one list of marks."""
    scopes = Scope(), Scope()
    remaining, right = (
        take_marks(list(piece), marks, scope) for piece, scope in zip((before, after), scopes, strict=True)
    )
    is_one_list = (
        remaining[-1:] == [Token("plain")]
        and bool(after)
        and (right[:1] == [Token("plain")] or after[0].kind in ("num", "letter", "and"))
    )
    has_where = [
        bool(filter_kinds(piece, "where")) and piece[0].kind not in ("where", "or")
        for piece in (before, after)
        if piece
    ]
    return (all(scope.marks for scope in scopes) and not is_one_list) or has_where == [True, True]


def read_sentence(text: str, tokens: Sequence[Token], marks: Sequence[str], is_bound: bool) -> list[Sentence]:
    tokens = [Token("plain") if token.kind == "newline" else token for token in tokens]
    if clause := wall_facts.read_staple_permission(tokens):
        return [Sentence(text, clauses=[clause])]
    return [_read_part(text, part, marks, is_bound) for part in _split_parts(tokens, marks)]
