"""Find the thickness of the plate through which a wall is nailed or screwed to a floor."""

from shearcheck.locations import SourceLocation
from shearcheck.readers.cells.keys import AT_BASE, DRESSED, SILL_SIZE, SOLE_SIZE, Keys
from shearcheck.readers.lexer.tokenizer import tokenize
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row

_PROMPT = "Is this the size of the sill on concrete only, or also of the plate that is fastened to a floor?"


def _get_floor_plate_size(
    row: Row, keys: Keys, fastener_location: SourceLocation | None, log: ReadingLog, vocabulary: Vocabulary
) -> str | None:
    """Return the sill's size if it also applies to the plate fastened by the cell at `fastener_location`."""
    location = row.locations_by_key.get(SILL_SIZE, row.location)
    cell_text = f"{log.headings.get(location, '')} {row.texts.get(location, '')}"
    size_kinds, fastener_kinds = (
        {token.kind for token in tokenize(text, vocabulary)}
        for text in (cell_text, log.headings.get(fastener_location or row.location, ""))
    )
    is_for_bolts = "sill_plate.spacing" in keys and location == row.locations_by_key.get("sill_plate.spacing")
    is_on_concrete = "concrete" in size_kinds or vocabulary.has_hint(cell_text, "mudsill")
    if (is_on_concrete and "sole" not in size_kinds) or (is_for_bolts and location != fastener_location):
        return None
    if location not in log.headings:
        # A note's sill is the foundation's, unless the schedule calls the nailed plate a sill too.
        return keys[SILL_SIZE] if "sill" in fastener_kinds else None
    has_two_names = "sill" in size_kinds - fastener_kinds and "sole" in fastener_kinds - size_kinds
    if is_for_bolts:
        row.add_issue(log, SILL_SIZE, f"{_PROMPT} Give the size beside the nails or screws too.", ("anchorage",))
    elif has_two_names and "sill_plate.spacing" in keys:
        heading = log.headings[location]
        answers = [f"{heading} at foundation", f"{heading} and sole plate"]
        row.issues.append(log.add_column_issue(location, _PROMPT, ("anchorage",), answers))
    else:
        return str(keys[SILL_SIZE])
    return None


def find_thick_plate(row: Row, keys: Keys, log: ReadingLog, vocabulary: Vocabulary) -> str | None:
    """Return the plate's thickness, or None unless it is thicker than a 2x."""
    size = keys.get(SOLE_SIZE)
    if not size and keys.get(SILL_SIZE, "2x") != "2x" and "sole_plate.thickness" not in keys:
        fastener_location = row.locations_by_key.get(AT_BASE if AT_BASE in keys else "sole_plate.spacing")
        size = _get_floor_plate_size(row, keys, fastener_location, log, vocabulary)
    if size and size not in DRESSED:
        row.add_issue(log, SOLE_SIZE, "How thick is the plate?", ("anchorage",))
    return f"{DRESSED[size]:g} in" if size in DRESSED and size != "2x" else None
