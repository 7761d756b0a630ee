"""Separate walls that share a line mark but are perpendicular."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from shearcheck.readers.reading_log import ReadingLog
from shearcheck.readers.tables.rows import Row

_CROSSING = ({"N-S", "E-W"}, {"X", "Y"}, {"longitudinal", "transverse"})


def split_lines(
    rows: Sequence[Row], normalize_line: Callable[[str], str], log: ReadingLog, affects: Sequence[str]
) -> None:
    lines: dict[str, list[Row]] = defaultdict(list)
    for row in (row for row in rows if "line" in row.keys):
        lines[normalize_line(row.keys["line"])].append(row)
    for walls in lines.values():
        directions = {row.keys.get("runs") for row in walls}
        if directions in _CROSSING:
            for row in walls:
                row.update({"line": f"{row.keys['line'][:80]} ({row.keys['runs']})"})
        elif len(directions - {None}) > 1:
            first = next(row for row in walls if "runs" in row.keys)
            prompt = "The walls of this line do not give their directions in one way. Which of them are in one plane?"
            issue = first.add_issue(log, "runs", prompt, affects)
            for row in (row for row in walls if row is not first):
                row.issues.append(issue)
