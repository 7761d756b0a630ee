"""What a phrase on a sheet is for, as far as its words tell."""

import re
from functools import lru_cache

from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import load_vocabulary
from shearcheck.readers.notes.note_rules import get_rule_pattern
from shearcheck.readers.tables.detection import DECK_TITLE, NOTE_START, NOTES_LABEL
from shearcheck.readers.tables.headers import is_title
from shearcheck.readers.tables.headings import parse_heading

NAILING = re.compile(r"\b\d\d?d\b", re.IGNORECASE)
SCALE = re.compile(r"(?:scale\b.{0,24}|n\.?t\.?s\.?|no scale|not to scale|[\d/ ]+\" ?= ?1'.{0,4})", re.IGNORECASE)
_KEYNOTE = re.compile(r"(\d{3})\. (?=\D)")
_POINTER = re.compile(r"\b(?:see|per|refer|ref|shall|are|is|in the|from|denotes|indicates|to)\b", re.IGNORECASE)
_NAMED_LABEL = re.compile(
    r"(?:notes?|requirements) (?:for|on|to) (?:[\w-]+ ){0,4}[\w-]+:?"
    r"|(?:[\w-]+ ){1,4}(?:requirements|criteria|specifications):?",
    re.IGNORECASE,
)
_LATERAL = re.compile(r"shear|\bs\.?w\b|lateral|braced", re.IGNORECASE)
_STATUS = re.compile(
    r"(?:\b(?:preliminary|prelim|draft|not|for|construction|review|only|permit|bid|pricing|progress|print|set|issued?"
    r"|plan|check|approved|approval|reviewed|code|compliance|sample|copy|confidential|reference|submittal)\b|[\W\d])+",
    re.IGNORECASE,
)
_WITHDRAWN = re.compile(
    get_rule_pattern("withdrawn") + "|voided|superceded|canceled|deleted|withdrawn|not used|do not use", re.IGNORECASE
)


@lru_cache(maxsize=8192)
def get_token_kinds(text: str) -> frozenset[str]:
    return frozenset(name for token in tokenize(text[:200], load_vocabulary()) for name in token.names)


def get_heading_role(text: str) -> str:
    """Return the role of the column that `text` would head, or nothing if it could be a cell."""
    if len(text) > 50 or len(text) < 2:
        return ""
    heading = parse_heading(text, load_vocabulary())
    return heading.role if heading.is_general else ""


def get_note_marker(text: str) -> str | None:
    """Return the marker that starts a note, which is empty for a bullet."""
    match = NOTE_START.match(f"{text} ") or _KEYNOTE.match(text)
    return "".join(filter(None, match.groups())).lower() if match else None


def remove_marker(text: str) -> str:
    """Return a note without the marker that starts it. A leading count, as in (2) 2x STUDS, stays."""
    match = NOTE_START.match(text) or _KEYNOTE.match(text)
    return text[match.end() :] if match and not re.match(r"\(\d\)[ -]*\d", text) else text


def is_label(text: str) -> bool:
    """Whether `text` is a label such as NOTES:, alone or with the first note."""
    if _NAMED_LABEL.fullmatch(text) and get_subject(text):
        return True
    return bool(NOTES_LABEL.match(re.sub(r"[-/&.']", " ", text[:40]).rstrip() + text[40:])) and not (
        _POINTER.search(text.partition(":")[0]) or (text.endswith(".") and ":" not in text)
    )


def is_caption(text: str) -> bool:
    """Whether `text` is the title of a table of any kind."""
    is_named = is_title(text) or (bool(re.search(r"(?i)\b(?:types|table|summary)\b", text)) and bool(get_subject(text)))
    is_sentence = _POINTER.search(text.partition("(")[0]) or get_note_marker(text) is not None or is_label(text)
    return is_named and len(text.split()) < 14 and not is_sentence


def get_subject(text: str) -> str:
    """Return which checked subject the title `text` names: "shear wall", "hold-down", "diaphragm" or none."""
    kinds = get_token_kinds(text)
    if _LATERAL.search(text) and (kinds & {"wall", "sheathing"} or re.search(r"(?i)shear sched", text)):
        return "shear wall"
    return (
        "hold-down" if "holddown" in kinds else "diaphragm" if "diaphragm" in kinds or DECK_TITLE.search(text) else ""
    )


def is_status(text: str) -> bool:
    """Whether `text` is a stamp such as PRELIMINARY, which changes no design. The page's edge may cut it short."""
    letters = re.sub("[^a-z]", "", text.lower())
    if len(letters) > 8 and letters in "preliminarynotforconstruction":
        return True
    return len(letters) > 2 and len(text) < 80 and "notapp" not in letters and bool(_STATUS.fullmatch(text))


def is_withdrawal(text: str) -> bool:
    return bool(_WITHDRAWN.search(text) or _WITHDRAWN.search(text.replace(" ", "")))
