"""Filter hidden and strikethrough content out of a sheet, and log or ask about what is removed."""

from collections.abc import Iterator, Sequence

from shearcheck.locations import SourceLocation
from shearcheck.model.project import TYPED_OVER
from shearcheck.model.question import IGNORE
from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.reading_log import ALL_TOPICS, ParseIssue, ReadingLog, to_single_line
from shearcheck.readers.spreadsheets.grid import EMPTY, Cell, Line, Sheet, get_cell, get_filled_cells
from shearcheck.readers.tables.detection import find_tables

# A sheet with more rows than this has content other than titles and headings.
_MAX_EMPTY_ROWS = 50


def report_unread(
    log: ReadingLog, location: SourceLocation, text: str, ask: str, affects: Sequence[str] = ALL_TOPICS
) -> Iterator[ParseIssue]:
    """Yield the question `ask` about the unread `text`, unless an answer says to ignore it."""
    if log.apply_answer("note", text := to_single_line(text), location):
        yield log.add_issue(ParseIssue(location, text, ask, affects, subject="note", answers=[IGNORE]))


def _is_empty(sheet: Sheet, vocabulary: Vocabulary) -> bool:
    """Return whether `sheet` has no content but titles, or has headings with no row under any of them."""
    row_count = sum(map(bool, map(get_filled_cells, sheet.rows)))
    if row_count > _MAX_EMPTY_ROWS or sheet.origin or sheet.passages or sheet.strays:
        return False
    tables = find_tables(sheet, sheet.rows, vocabulary)
    has_notes_only = (sheet.asides or any(table.notes for table in tables)) and not any(t.header for t in tables)
    return not (has_notes_only or any(table.records or table.unassigned_rows for table in tables))


def is_empty_file(sheets: Sequence[Sheet], vocabulary: Vocabulary, log: ReadingLog) -> bool:
    """Return whether all the `sheets` of a file are empty. If only some are, log those with headings as unread."""
    empty_sheets = [sheet for sheet in sheets if _is_empty(sheet, vocabulary)]
    for sheet in empty_sheets if len(empty_sheets) < len(sheets) else ():
        if sheet.title and sheet.rows and not sheet.is_hidden:
            log.add_unread(sheet.locate(), sheet.title, "The sheet has no rows of a schedule.")
    return len(empty_sheets) == len(sheets)


def _iter_hidden_lines(sheet: Sheet) -> Iterator[tuple[SourceLocation, str, list[Cell]]]:
    """Yield the location, the axis ("row" or "column") and the identifying cells of each hidden row and column."""
    for row in sorted(sheet.hidden_rows):
        cells = get_filled_cells(sheet.rows[row]) if row < len(sheet.rows) else []
        yield sheet.locate(row), "row", [cell for cell in cells if cell.position[0] == row]
    for column in sorted(sheet.hidden_columns):
        cells = get_filled_cells([get_cell(line, column) for line in sheet.rows])
        # Only the heading, so that a saved answer also matches in other projects.
        yield sheet.locate(-1, column), "column", [cell for cell in cells if cell.position[1] == column][:1]


def get_visible_lines(sheet: Sheet, log: ReadingLog) -> tuple[list[Line], list[ParseIssue]]:
    """Return the visible rows of `sheet`, and the questions about its other content."""
    issues: list[ParseIssue] = []
    for location, axis, cells in _iter_hidden_lines(sheet):
        if cells:
            question = f"This {axis} is hidden, and was not read. Does it belong to the design? If so, show it."
            issues += report_unread(log, location, " ".join(cell.text for cell in cells), question)
    for text, question in sheet.strays:
        issues += report_unread(log, sheet.locate(), text, question)
    if sheet.unread_pages:
        question = "These pages were not read. Look at them: if one has a schedule or notes that count, type those in."
        issues += report_unread(log, sheet.locate(), sheet.unread_pages, question, ("other",))
    for text, reason in sheet.unread:
        log.add_unread(sheet.locate(), text, reason)
    for position, original in sheet.retyped.items():
        log.add_reading(
            sheet.locate(*position), original or "(empty)", TYPED_OVER, "The reviewer typed over this cell."
        )
    lines: list[Line] = []
    for index, line in enumerate(sheet.rows):
        if index in sheet.hidden_rows:
            continue
        visible = (
            [EMPTY if column in sheet.hidden_columns else cell for column, cell in enumerate(line)]
            if sheet.hidden_columns
            else line
        )
        struck = {cell.position: cell.struck_text for cell in visible if cell.struck_text}
        if struck and len(get_filled_cells(visible)) < 2:
            log.add_unread(sheet.locate(index), " ".join(struck.values()), "It is struck out.")
            visible = [cell._replace(struck_text="") for cell in visible]
            if not get_filled_cells(visible):
                continue
        lines.append(visible)
    if sheet.has_pictures:
        log.add_unread(
            sheet.locate(), "(a picture)", "Text in a picture cannot be read. Type in any notes that it holds."
        )
    return lines, issues
