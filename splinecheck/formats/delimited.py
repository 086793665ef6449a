"""Split delimited text into rows of cells."""

import csv
import re
import sys
from collections.abc import Sequence
from typing import NamedTuple

from splinecheck.errors import SplinecheckError
from splinecheck.formats.problems import BadRows
from splinecheck.texts import Message

MOST_CELLS = 32_000_000
MOST_COLUMNS = 16_384


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[str]


class Span(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Worksheet(NamedTuple):
    """The rows that hold anything. They need not be of one length."""

    name: str  # empty for a text
    rows: list[Row]
    merged: Sequence[Span] = ()
    delimiter: str = ""  # of a text
    hidden: bool = False


def split(text: str, delimiter: str, first_number: int = 1) -> list[Row]:
    """Return the rows of a text with LF line endings. Quotes are as in RFC 4180; one inside a cell is a character."""
    check_size(text.count(delimiter) + text.count("\n"), 1)
    lines = [f"{line}\n" for line in text.removesuffix("\n").split("\n")]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = []
    while reader.line_num < len(lines):
        start = reader.line_num
        try:
            cells = next(reader)
        except csv.Error:
            # Text after a closing quote is harmless. A quote that is left open would swallow the rows below.
            cells = split_line(lines[start], delimiter)
            if reader.line_num > start + 1 or not cells or cells[-1].endswith("\n"):
                raise BadRows([(first_number + start, Message("file.open_quote"))]) from None
        rows.append(Row(first_number + start, [sys.intern(clean(cell)) for cell in cells]))  # most cells repeat
    check_size(1, max(len(row.cells) for row in rows))
    return rows


def split_line(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line, however it is quoted."""
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def check_size(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise SplinecheckError("file.too_many_cells", limit=MOST_CELLS // 10**6, columns=MOST_COLUMNS)


def clean(cell: str) -> str:
    """Strip the spaces around a cell, and the guards that keep a spreadsheet from changing it: ="007", '=A1."""
    cell = cell.replace("\u200b", "").strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return cell[1:] if cell.startswith("'") and re.match(r"'+[-=+@0-9]", cell) else cell
