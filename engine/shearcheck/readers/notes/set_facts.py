"""Facts about the shear walls from the text of a drawing set that is in none of its schedules."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from shearcheck.locations import SourceLocation
from shearcheck.readers.cells.keys import ParseError
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.notes.clause import Clause, Fact, Modality
from shearcheck.readers.notes.collection import Note
from shearcheck.readers.notes.scope import Scope
from shearcheck.readers.notes.sentences import Sentence, read_sentence
from shearcheck.readers.notes.set_readers import READERS, Statement
from shearcheck.readers.notes.set_rules import SetRule, iter_rule_matches, iter_substitutions, matches
from shearcheck.readers.notes.strength import are_no_weaker
from shearcheck.readers.passages import Passage, PassageKind
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.spreadsheets.grid import Sheet
from shearcheck.readers.tables.detection import Table

_PANEL_KEYS = ("nail_diameter", "fastener_length", "nail_type", "blocked", "field_spacing")


class _Candidate(NamedTuple):
    passage: Passage
    printed: str
    statement: Statement
    scope: Scope


def iter_statements(rule: SetRule, text: str, heading: str = "") -> Iterator[tuple[Statement, Scope]]:
    """Yield what `rule` takes from the sentence `text` under `heading`, each with the rows that it is for."""
    yield from ((Statement(Fact(key, (value,))), Scope()) for key, value in rule.facts.items())
    if rule.reader:
        yield from ((statement, Scope()) for statement in READERS[rule.reader](text, heading))
    for sentence in read_sentence(text, tokenize(text, load_vocabulary()), (), False) if rule.keys else ():
        facts = (fact for clause in sentence.clauses for fact in clause.facts if fact.key in rule.keys)
        for fact in (fact for fact in facts if fact.modality not in ("option", "passing")):
            yield Statement(fact._replace(modality="limit")), sentence.scope


def _is_wall_note(passage: Passage) -> bool:
    """Whether `passage` is read in full, as a schedule's note is."""
    is_headed = passage.kind is PassageKind.NOTE and matches("wall_notes_heading", *passage.headings[-1:])
    names_type = matches("type_mark", passage.text) and matches("construction", passage.text)
    return passage.is_structural and (is_headed or (names_type and not matches("ignored_heading", *passage.headings)))


def _select_wall_notes(passage: Passage) -> list[str]:
    """Return the parts of `passage` that are read in full."""
    return [passage.text] if _is_wall_note(passage) else list(iter_substitutions(passage))


def collect_wall_notes(sheet: Sheet) -> list[Note]:
    """Return the notes, not yet parsed, that stand under a heading such as SHEAR WALL NOTES away from a schedule."""
    passages = {text: passage for passage in sheet.passages for text in _select_wall_notes(passage)}
    return [Note(passage.location, text, Table(sheet), passage=passage) for text, passage in passages.items()]


def is_relevant_passage(passage: Passage) -> bool:
    """Return whether `passage` can give a fact or a question."""
    return bool(_select_wall_notes(passage)) or any(iter_rule_matches(passage))


def _select_candidates(sentences: Iterable[tuple[Passage, str, str, list[SetRule]]]) -> Iterator[_Candidate]:
    """Yield the statements of the highest priority on each key. One about the shear walls outranks any other."""
    by_key: dict[tuple[str, str], list[_Candidate]] = defaultdict(list)
    for passage, printed, text, rules in sentences:
        # A table has a title and a header row. The title of a callout's view does not say what the callout is.
        heading_count = {PassageKind.NOTE: 1, PassageKind.TABLE_ROW: 2, PassageKind.CALLOUT: 0}[passage.kind]
        heading = " ".join(passage.headings[::-1][:heading_count])
        is_specific = passage.kind is PassageKind.NOTE and matches("shear_wall", text, heading)
        for statement, scope in (pair for rule in rules for pair in iter_statements(rule, text, heading)):
            ranked = statement._replace(priority=statement.priority + 3 * is_specific)
            by_key[statement.fact.key, statement.fact.nail].append(_Candidate(passage, printed, ranked, scope))
    for candidates in by_key.values():
        options = [c for c in candidates if c.statement.fact.modality == "option" or c.scope.is_narrowed]
        whole = [c for c in candidates if not c.statement.is_partial and c not in options]
        priority = max((c.statement.priority for c in whole), default=None)
        for candidate in candidates:
            statement = candidate.statement
            if candidate in options or (candidate in whole and statement.priority == priority):
                yield candidate
            elif statement.is_partial:
                modalities: list[Modality] = (
                    ["limit"] if priority is not None and statement.priority >= priority else []
                )
                if statement.fact.key == "species":
                    # It is narrower than a schedule's own note, and which walls it means is not known.
                    modalities.append("option")
                for fact in (statement.fact._replace(modality=modality) for modality in modalities):
                    yield candidate._replace(statement=statement._replace(fact=fact))


def find_set_species(passages: Iterable[Passage]) -> tuple[str, list[SourceLocation]] | None:
    """Return the weakest species that `passages` give to the wall framing, and where they give it."""
    sentences = ((passage, *match) for passage in passages for match in iter_rule_matches(passage))
    stated = [
        (species, candidate.passage.location)
        for candidate in _select_candidates(sentences)
        if candidate.statement.fact.key == "species" and candidate.statement.fact.modality != "option"
        for species in candidate.statement.fact.values
    ]
    names = [species for species, _ in stated]
    weakest = next((species for species in names if are_no_weaker("species", names, [species])), None)
    return (weakest, list(dict.fromkeys(location for name, location in stated if name == weakest))) if weakest else None


def collect_set_notes(sheet: Sheet, log: ReadingLog) -> Sequence[Note]:
    """Return a note, already parsed, for each sentence of `sheet.passages` that gives a fact or a question."""
    notes: dict[str, Note] = {}
    table, sentences = Table(sheet), list[tuple[Passage, str, str, list[SetRule]]]()

    def add_clause(passage: Passage, printed: str, scope: Scope) -> Clause:
        note = Note(passage.location, printed, table, passage=passage, is_set_wide=True)
        notes.setdefault(printed, note).sentences.append(Sentence(printed, scope, [clause := Clause((), False)]))
        return clause

    for passage in (passage for passage in sheet.passages if not _is_wall_note(passage)):
        for printed, text, rules in iter_rule_matches(passage):
            if (answer := log.apply_answer("note", printed, passage.location)) == printed:
                sentences.append((passage, printed, text, rules))
            else:
                reworded = Passage(answer, passage.location, headings=("Shear walls",))
                sentences += ((passage, printed, *match[1:]) for match in iter_rule_matches(reworded))
    for passage, printed, statement, scope in _select_candidates(sentences):
        clause = add_clause(passage, printed, scope)
        clause.facts.append(statement.fact)
        clause.family = "panel" if statement.fact.key in _PANEL_KEYS else ""
    for passage, printed, _, rules in sentences:
        for rule in (rule for rule in rules if rule.question):
            add_clause(passage, printed, Scope()).add_issue(ParseError(rule.question), *rule.topics)
    return list(notes.values())
