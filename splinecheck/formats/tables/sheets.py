"""A file as sheets of text: CSV or TSV in any encoding, XLSX, XLS or ODS."""

import re
from collections.abc import Callable

from splinecheck.formats.delimited import Row, Worksheet, clean, split, split_line
from splinecheck.formats.source import as_utf8

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
EDGE_ROWS = 100  # the delimiter is found from this many rows
_DELIMITERS = ";\t,|"


def sheets_of(content: bytes, role_of: Callable[[str], object], encoding: str | None = None) -> list[Worksheet]:
    """Return the sheets that hold anything. A text is split where that gives the most headings that `role_of` knows."""
    if content.startswith(WORKBOOK_MARKS):
        from splinecheck.formats.workbook import sheets  # slow to import

        return sheets(content)
    text = as_utf8(content, encoding).decode()
    lines = text[: 1 << 20].split("\n")[:EDGE_ROWS]
    stated = re.match(r'"?sep=([;,|\t:^~])', lines[0], re.IGNORECASE)
    headers = {delimiter: _best_line(lines, delimiter, role_of) for delimiter in (stated[1] if stated else _DELIMITERS)}
    delimiter = max(headers, key=lambda delimiter: headers[delimiter][0])
    score, index = headers[delimiter]
    if not score:
        delimiter = next((mark for mark in headers if sum(mark in line for line in lines) > 1), delimiter)
    # The titles are split line by line, since a quote in one of them may be unpaired.
    rows = [Row(number, _cells(line, delimiter)) for number, line in enumerate(lines[:index], 1)]
    rows += split(text.split("\n", index)[-1], delimiter, first_number=index + 1)
    return [Worksheet("", [row for row in rows[bool(stated) :] if any(row.cells)], delimiter=delimiter)]


def _cells(line: str, delimiter: str) -> list[str]:
    """An open quote must not hide the cells after it."""
    return list(map(clean, line.split(delimiter) if line.count('"') % 2 else split_line(line, delimiter)))


def _best_line(lines: list[str], delimiter: str, role_of: Callable[[str], object]) -> tuple[int, int]:
    """Return how many headings the best line has, and its index."""
    others = [mark for mark in ";\t" if mark != delimiter]
    rows = [{clean(cell) for cell in split_line(line, delimiter)} for line in lines]
    scores = [
        sum(bool(role_of(cell)) for cell in row if cell and not any(mark in cell for mark in others)) for row in rows
    ]
    return max(scores), scores.index(max(scores))
