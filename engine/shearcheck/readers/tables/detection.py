"""Find the tables on a sheet, and the lines of text that go with each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from shearcheck.readers.lexer.vocabulary import Vocabulary
from shearcheck.readers.spreadsheets.grid import EMPTY, Cell, Line, Sheet, get_cell, get_filled_cells
from shearcheck.readers.tables import definitions, headers
from shearcheck.readers.tables.headers import Header, find_mark_column, is_title
from shearcheck.readers.tables.headings import parse_heading
from shearcheck.readers.tables.recognition_repairs import repair_lines

# The start of a note: its marker, or a bullet.
NOTE_START = re.compile(
    r"(?:note ?#?(\d\d?|[a-z]\b)[.:)]?|(?:note ?)?(?:\^\{\(?([\w*†‡]+)[.)]?\}|[(\[](\w\w?)[)\]]"
    r"|(\d\d?)(?:[.):](?!\d)| ?-(?= ))|([a-z])[.)](?= )|(\*+|†+|‡+|[#+](?= [A-Z]))|([⁰¹²³⁴-⁹①-⑳]+)|[-•–·](?= )))\s*",
    re.IGNORECASE,
)
DECK_TITLE = re.compile(
    r"\b(?:roof|floor) (?:sheathing|deck)|\broof(?: ?(?:and|&|/) ?floor)? (?:nailing|plywood)|^floor nailing",
    re.IGNORECASE,
)
NOTES_LABEL = re.compile(r"(?:[\w ]{0,30} )?(?:foot)?notes?(?: \(.*\))?\s*(?::|$)\s*", re.IGNORECASE)
_TOTAL = re.compile(r"(?:sub-?|grand )?totals?\b|sum\b", re.IGNORECASE)


@dataclass
class Record:
    """One row of data, under the sub-heading `section` if there is one."""

    cells: Line
    section: Cell | None = None


@dataclass
class Table:
    """With no `header`, it is only text. `totals` are rows that repeat what is above them."""

    sheet: Sheet
    header: Header | None = None
    mark_column: int = 0
    titles: list[Cell] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    notes: list[Cell] = field(default_factory=list)
    totals: list[Cell] = field(default_factory=list)
    unassigned_rows: list[Line] = field(default_factory=list)
    is_transposed: bool = False


def join_cells(line: Line) -> Cell:
    """A row of prose as one cell. An unquoted comma splits a note in a CSV file."""
    first, *rest = cells = get_filled_cells(line)
    is_marker = rest and re.fullmatch(r"\W*\w{0,2}\W*|notes? ?\w{0,2}:?", first.text, re.IGNORECASE)
    start = f"{first.text}{'.' * first.text.isalnum()} " if is_marker else ""
    return Cell(start + ", ".join(cell.text for cell in (rest if is_marker else cells)), first.position)


def make_legend_header(vocabulary: Vocabulary) -> Header | None:
    """Return the headings of a table whose records are a mark and a description."""
    return headers.read_header([[Cell("Mark"), Cell("Description", (-1, 0))]], vocabulary)


class _TableFinder:
    def __init__(self, sheet: Sheet, vocabulary: Vocabulary) -> None:
        self.sheet, self.vocabulary = sheet, vocabulary

    def _is_label(self, cell: Cell) -> bool:
        bare = re.sub(r"\^\{.*\}|\([\d, ]+\)|[*†‡]", "", cell.text[:300]).strip()
        return len(bare) > 2 and parse_heading(bare, self.vocabulary).is_general

    def _read_transposed(self, lines: Sequence[Line], top: int) -> tuple[Table, int] | None:
        """Return the table whose headings run down a column, transposed, and the index of the row after it."""
        line = lines[top]
        following = [other for other in lines[top + 1 : top + 14] if get_filled_cells(other)]
        left = min(index for other in [line, *following[:2]] for index, cell in enumerate(other) if cell.text)
        below = get_filled_cells([get_cell(other, left) for other in following if len(get_filled_cells(other)) > 1])
        values = [
            i
            for i, cell in enumerate(line)
            if i > left
            and cell.text
            and cell.position != get_cell(line, left).position
            and not re.fullmatch("(?i)units?", cell.text)
        ]
        if not values or not following or any(self._is_label(line[i]) or len(line[i].text) > 30 for i in values):
            return None
        if (
            sum(map(self._is_label, below)) < 2
            or find_mark_column(following[0], self.vocabulary, is_certain=True) is not None
            or parse_heading(get_cell(following[0], left).text, self.vocabulary).role == "id"
        ):
            return None
        if parse_heading(get_cell(line, left).text, self.vocabulary).role != "id" and (
            len(values) < 2 or len(get_filled_cells(following[0])) < len(values)
        ):
            return None
        block, group, end = list[Line](), EMPTY, top
        for index in range(top, len(lines)):
            other = lines[index]
            labels = get_filled_cells(other[left : values[0]])
            if not get_filled_cells(other):
                continue
            if index > top and (
                (
                    (not get_filled_cells(lines[index - 1]) or index > end)
                    and find_mark_column(other, self.vocabulary, is_certain=True) is not None
                )
                or (labels and NOTES_LABEL.match(labels[0].text) and len(get_filled_cells(other)) < len(values))
                or (labels and NOTE_START.match(labels[0].text))
            ):
                break
            if len(get_filled_cells(other)) > len(labels) and not (labels and len(labels[0].text.split()) > 12):
                block.append([group, *other[left:]])
                group, end = EMPTY, index + 1
            elif group.text or not self._is_label(labels[0]):
                break
            else:
                group = labels[0]
        if not block:
            return None
        block[0][1] = (
            Cell("Mark", get_cell(line, left).position)
            if parse_heading(block[0][1].text, self.vocabulary).role != "id"
            else block[0][1]
        )
        transposed = [list(column) for column in zip_longest(*block, fillvalue=EMPTY)]
        depth = values[0] - left + 1
        table = Table(
            self.sheet,
            headers.read_header([c for c in transposed[:depth] if get_filled_cells(c)], self.vocabulary),
            is_transposed=True,
        )
        table.records = [Record(column) for column in transposed[depth:] if get_filled_cells(column)]
        return table, end

    def _read_card(self, lines: Sequence[Line], top: int) -> tuple[Table, int] | None:
        """Return the table of one type whose labels run down the side, and the index of the row after it."""
        if not (card := definitions.find_card(lines, top, self.vocabulary)):
            return None
        labels, values = map(list, zip(*card[0], strict=True))
        header = headers.read_header([labels], self.vocabulary)
        return Table(self.sheet, header, records=[Record(values)], is_transposed=True), card[1]

    def _add_mark_from_title(self, table: Table) -> None:
        """Give a table of one row and no column of marks the mark in its title."""
        if not table.header or len(table.records) != 1 or not table.titles:
            return
        has_marks = any(label.heading.role == "id" for label in table.header.labels)
        if not has_marks and (title := definitions.split_title(table.titles[-1:])):
            (record,), location = table.records, table.titles.pop().position
            added = [Cell(text, location) for text in ("Mark", "Description")][: 1 + bool(title[1].text)]
            table.mark_column = len(table.header.labels)
            table.header.labels += headers.read_header([added], self.vocabulary).labels
            record.cells = [*(get_cell(record.cells, index) for index in range(table.mark_column)), *title]

    def _has_table_start(self, lines: Sequence[Line]) -> bool:
        return any(
            get_filled_cells(line)
            and (
                find_mark_column(line, self.vocabulary, is_certain=True) is not None or self._read_transposed(lines, i)
            )
            for i, line in enumerate(lines[:12])
        )

    def _find_side_split(self, lines: Sequence[Line], top: int) -> tuple[int, int] | None:
        """Return the column index at which a second table or notes start, and the row index at which both end."""
        band = lines[top : top + 3]
        first = min(index for line in band for index, cell in enumerate(line) if cell.text)
        titles = {
            cell.position[1]
            for line in lines[max(top - 2, 0) : top]
            for cell in get_filled_cells(line)
            if is_title(cell.text)
        }
        for column in range(first + 2, max(map(len, band))):

            def has_own_cell(line: Line, gap: int = column - 1) -> bool:
                return bool(get_cell(line, gap).text) and get_cell(line, gap).position[1] == gap

            is_titled = column in titles and len(titles) > 1
            if not is_titled and (
                any(get_cell(line, column - 1).text for line in band)
                or not any(get_cell(line, column).text for line in band)
            ):
                continue
            end = (
                len(lines)
                if is_titled
                else next((i for i in range(top, len(lines)) if has_own_cell(lines[i])), len(lines))
            )
            right = [_clear_columns_before(line, column) for line in lines[top:end]]
            cells = [cell for line in right for cell in get_filled_cells(line)]
            is_prose = all(len(get_filled_cells(line)) <= 2 for line in right) and sum(
                len(cell.text.split()) for cell in cells
            ) > 3 * sum(map(bool, map(get_filled_cells, right)))
            if self._has_table_start(right) or (
                is_prose and (not right[0] or any(NOTE_START.match(cell.text) for cell in cells))
            ):
                return column, end
        return None

    def _is_text(self, line: Line, table: Table, in_notes: bool) -> bool:
        cells, mark = get_filled_cells(line), get_cell(line, table.mark_column)
        assert table.header is not None
        width = sum(bool(label.text) for label in table.header.labels)
        words = cells[0].text.split()
        if NOTES_LABEL.match(cells[0].text) or (
            NOTE_START.match(cells[0].text) and (len(words) > 2 or words[0].lower() == "note")
        ):
            return True
        if len(cells) == 1:
            return in_notes or not re.fullmatch(r"(?:(?:wall|type) )?\S*\d\S*|\w{1,3}", mark.text, re.IGNORECASE)
        if in_notes:
            return len(cells) * 5 < width * 3 or len(cells) < 3 or len(words) > 4
        is_numbered = (
            len(cells) == 2
            and width > 3
            and len(cells[1].text.split()) > 3
            and re.fullmatch(r"\W+|\W*\w\W+|\d", cells[0].text)
        )
        # A type named 5 follows a type named 4; a note named 1 does not.
        is_new_mark = cells[0].text.isdigit() and cells[0].text != "1"
        return bool(is_numbered and not is_new_mark) or (len(words) > 6 and len(cells) * 2 <= width + 1)

    def _read_body(self, table: Table, lines: Sequence[Line], start: int) -> tuple[int, list[Line]]:
        """Read rows from `start` up to the next header. Return its index, and its title rows."""
        pending_lines: list[Line] = []
        section, in_notes, index = None, False, start
        for index in range(start, len(lines) + 1):
            line = lines[index] if index < len(lines) else []
            if index == len(lines) or (
                get_filled_cells(line) and self._is_start(lines, index, is_within=not pending_lines and index > 0)
            ):
                break
            if not get_filled_cells(line):
                pending_lines.append(line)
                continue
            is_second_line = (
                not pending_lines
                and bool(table.records)
                and not get_cell(line, table.mark_column).text
                and len(get_filled_cells(line)[0].text.split()) < 6
                and not NOTE_START.match(get_filled_cells(line)[0].text)
                and not NOTES_LABEL.match(get_filled_cells(line)[0].text)
            )
            if _TOTAL.match(get_filled_cells(line)[0].text):
                table.totals.append(join_cells(line))
            elif (
                table.is_transposed
                and len(get_filled_cells(line)) > 3
                and not in_notes
                and not self._is_text(line, table, in_notes)
            ):
                table.unassigned_rows.append(line)
            elif table.is_transposed or (self._is_text(line, table, in_notes) and not is_second_line):
                in_notes |= bool(
                    NOTES_LABEL.match(get_filled_cells(line)[0].text)
                    or NOTE_START.match(get_filled_cells(line)[0].text)
                )
                pending_lines.append(line)
            else:
                texts = [join_cells(other) for other in pending_lines if get_filled_cells(other)]
                if texts and not in_notes:
                    section = texts.pop()
                table.notes += texts
                table.records.append(Record(line, section))
                pending_lines, in_notes = [], False
        count = _count_title_rows(pending_lines) if index < len(lines) else 0
        table.notes += (
            join_cells(line) for line in pending_lines[: len(pending_lines) - count] if get_filled_cells(line)
        )
        return index, pending_lines[len(pending_lines) - count :]

    def _is_start(self, lines: Sequence[Line], index: int, is_within: bool = False) -> bool:
        line = lines[index]
        # Most rows of a long list hold a number, and need no closer look.
        if is_within and any(cell.is_number or cell.text.isdigit() for cell in line):
            return False
        # A row of group headings leaves the cell over the marks empty.
        below = None if is_within or index + 1 == len(lines) else lines[index + 1]
        naming = find_mark_column(below, self.vocabulary, is_certain=True) if below else None
        if naming is not None and not get_filled_cells(line[: naming + 1]):
            return False
        return (
            find_mark_column(line, self.vocabulary, is_certain=is_within) is not None
            or bool(self._read_card(lines, index))
            or (not is_within and bool(self._read_transposed(lines, index)))
        )

    def _read_headings(self, table: Table, lines: Sequence[Line], top: int, above: list[Line]) -> int:
        """Read the header at row `top`, and return the index of the first row below it."""
        table.mark_column = find_mark_column(lines[top], self.vocabulary) or 0
        rows = [lines[top]]
        while (
            len(rows) <= headers.MAX_HEADER_ROWS
            and top + len(rows) < len(lines)
            and headers.is_header_continuation(lines[top + len(rows)], rows[-1], table.mark_column, self.vocabulary)
        ):
            rows.append(lines[top + len(rows)])
        end = top + len(rows)
        while (
            above
            and len(rows) < headers.MAX_HEADER_ROWS
            and headers.is_group_row(above[-1], lines[top], table.mark_column, self.vocabulary)
        ):
            rows.insert(0, above.pop())
        table.header = headers.read_header(rows, self.vocabulary)
        return end

    def tables(self, lines: Sequence[Line], top: int = 0) -> Iterator[Table]:
        above: list[Line] = []
        while top < len(lines):
            if not (get_filled_cells(lines[top]) and self._is_start(lines, top)):
                above.append(lines[top])
                top += 1
                continue
            if split := self._find_side_split(lines, top):
                column, end = split
                band = lines[top - len(above) : end]
                yield from self.tables([line[:column] for line in band])
                yield from self.tables([_clear_columns_before(line, column) for line in band])
                above, top = [], end
                continue
            table = Table(self.sheet)
            if result := self._read_card(lines, top) or self._read_transposed(lines, top):
                table, top = result
            else:
                top = self._read_headings(table, lines, top, above)
            _classify_leading_rows(above, table)
            top, above = self._read_body(table, lines, top)
            self._add_mark_from_title(table)
            yield table
        if any(map(get_filled_cells, above)):
            yield self._read_legend(above)

    def _read_legend(self, lines: list[Line]) -> Table:
        """Return the types of a legend such as `SW1: 7/16 OSB with 8d @ 6`, or else a table of text only."""
        table, rest = Table(self.sheet), list[Line]()
        joined = definitions.join_titled_lines(lines)
        for line in joined if any(cells and definitions.split_paragraph(cells) for cells in joined) else lines:
            cells = get_filled_cells(line)
            if cells and not NOTES_LABEL.match(cells[0].text) and (parts := definitions.split_paragraph(cells)):
                table.records.append(Record(parts))
            elif table.records and cells:
                table.notes.append(join_cells(line))
            else:
                rest.append(line)
        if table.records:
            table.header = make_legend_header(self.vocabulary)
        _classify_leading_rows(rest, table)
        return table


def _clear_columns_before(line: Line, column: int) -> Line:
    """Return `line` with the cells before `column` emptied."""
    return [cell if cell.position[1] >= column else EMPTY for cell in line]


def _count_title_rows(pending_lines: Sequence[Line]) -> int:
    """Return how many of the rows between two tables belong to the second."""
    count = 0
    for back, line in enumerate(reversed(pending_lines), 1):
        text = get_filled_cells(line)[0].text if get_filled_cells(line) else ""
        if text and (NOTE_START.match(text) or NOTES_LABEL.match(text) or len(text.split()) > 12):
            break
        if (
            is_title(text)
            or (not text and back > 1 and count == 0)
            or (back == 1 and text and (not line[0].text or (len(text.split()) < 4 and text[-1] != ".")))
        ):
            count = back
    return count


def _classify_leading_rows(lines: Sequence[Line], table: Table) -> None:
    """Rows that stand above any headings are titles or notes, unless they look like data."""
    rows_of_data = [
        line
        for line in lines
        if sum(bool(re.search(r"\d", cell.text)) for cell in get_filled_cells(line)) > 2
        and len(get_filled_cells(line)) > 3
    ]
    in_notes = False
    for line in (line for line in lines if get_filled_cells(line)):
        text = join_cells(line)
        in_notes = bool(NOTES_LABEL.match(text.text) or NOTE_START.match(text.text)) or (
            in_notes and not is_title(text.text)
        )
        if len(rows_of_data) > (table.header is not None) and line in rows_of_data:
            table.unassigned_rows.append(line)
        else:
            (table.notes if in_notes else table.titles).append(text)


def find_tables(sheet: Sheet, lines: Sequence[Line], vocabulary: Vocabulary) -> list[Table]:
    return list(_TableFinder(sheet, vocabulary).tables(repair_lines(lines) if sheet.is_recognized else lines))
