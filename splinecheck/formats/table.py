"""A table as people save it: CSV, TSV or XLSX in any encoding, with titles above it and totals below."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from splinecheck.errors import NoHeader, SplinecheckError
from splinecheck.formats.column import Codes, Column, Mask
from splinecheck.formats.delimited import Grid, clean, split
from splinecheck.formats.problems import BadRows, Problem
from splinecheck.formats.source import as_utf8
from splinecheck.texts import Message

IsHeading = Callable[[str], bool]

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"  # .xls, or a workbook with a password
WORKBOOK_MARKS = (_ZIP_MARK, _OLD_OFFICE_MARK)
_DELIMITERS = ";\t,|"
_TITLE_ROWS = 100
# Whole cells only: "Total runout" is a characteristic, and MAX-01 a serial number.
_TOTALS = re.compile(
    r"^(?:(?:итого?|всего|total (?:for|by|of|parts|rows))(?:[ :(,].*)?|(?:сумма|средн(?:ее)?|мин(?:имум)?|макс(?:имум)?"
    r"|размах|общий итог|(?:grand |sub)?totals?|sum|average|avg|mean|count|min(?:imum)?|max(?:imum)?|range)"
    r"\.?(?: значение| value)?(?: ?[:(].*| [0-9]+ \w+)?)$",
    re.IGNORECASE | re.MULTILINE,
)
_SIGNATURE = re.compile(
    r"(?:контрол[её]р|проверил|составил|исполнитель|начальник|мастер|подпись|дата|inspector|checked|approved|signed"
    r"|signature|date)а?(?:[ :].*)?|[-_=* ]+|end",
    re.IGNORECASE,
)
_RESULT = re.compile(r"[-+−]?[0-9]*[.,]?[0-9]+ ?[^\W\d]{0,3}|enters|stops|(?:не ?)?проходит", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    header: list[str]
    columns: list[Column]
    numbers: Codes  # of the rows, as an editor or a spreadsheet shows them
    sheet: str = ""
    problems: list[Problem] = field(default_factory=list)  # rows that were left out because they don't fit the header

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        cells = zip(*(column.cells() for column in self.columns), strict=True)
        return zip(self.numbers.tolist(), map(list, cells), strict=True)

    def take(self, rows: Mask | slice) -> "Table":
        return replace(self, columns=[column.take(rows) for column in self.columns], numbers=self.numbers[rows])


def read_table(content: bytes, is_heading: IsHeading, encoding: str | None = None) -> Table:
    """The one table of a file. Its header is the row in which `is_heading` knows the most cells."""
    tables = read_tables(content, is_heading, encoding)
    if len(tables) > 1:
        raise SplinecheckError("file.several_sheets", sheets=", ".join(table.sheet for table in tables))
    if tables[0].problems:
        raise BadRows(tables[0].problems)
    return tables[0]


def read_tables(content: bytes, is_heading: IsHeading, encoding: str | None = None) -> list[Table]:
    """As `read_table`, for each sheet that has a header. The caller reports their `problems` with its own."""
    if content.startswith(_OLD_OFFICE_MARK):
        raise SplinecheckError("file.old_workbook")
    if content.startswith(_ZIP_MARK):
        tables = _of_workbook(content, is_heading)
    else:
        tables = _of_text(as_utf8(content, encoding), is_heading)
    if not tables:
        raise NoHeader("file.no_header")
    return tables


def fold(heading: str) -> str:
    """For comparing headings: lower case, with single spaces in place of punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[№#]", heading.casefold().replace("ё", "е")))


def _of_workbook(content: bytes, is_heading: IsHeading) -> list[Table]:
    from splinecheck.formats.workbook import sheets  # slow to import

    scored = []
    for name, grid in sheets(content):
        score, index = _best_row([grid.row(i) for i in range(min(_TITLE_ROWS, len(grid.numbers)))], is_heading)
        scored.append((score, index, name, grid))
    enough = max(1, min(2, max((score for score, *_ in scored), default=0)))  # one known word on a cover isn't a header
    return [replace(_table(grid, index), sheet=name) for score, index, name, grid in scored if score >= enough]


def _of_text(text: bytes, is_heading: IsHeading) -> list[Table]:
    lines = text[: 1 << 20].decode(errors="ignore").split("\n")[:_TITLE_ROWS]
    stated = re.match(r'"?sep=([;,|\t:^~])', lines[0], re.IGNORECASE)
    candidates = stated[1] if stated else _DELIMITERS
    found = {each: _best_row([_cells(line, each) for line in lines], is_heading) for each in candidates}
    delimiter = max(found, key=lambda each: found[each][0])
    score, index = found[delimiter]
    if not score:
        return []
    # The titles are cut off unread, since a quote in one of them may be unpaired.
    grid = split(text[sum(len(line.encode()) + 1 for line in lines[:index]) :], delimiter)
    return [_table(replace(grid, numbers=grid.numbers + index), 0, commas=delimiter == ",")]


def _cells(line: str, delimiter: str) -> list[str]:
    with suppress(csv.Error):
        return [clean(cell) for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    return []


def _best_row(rows: list[list[str]], is_heading: IsHeading) -> tuple[int, int]:
    """How many headings the best row has, and its index."""
    scores = [sum(is_heading(cell) for cell in set(row) if cell) for row in rows]
    return max(scores), scores.index(max(scores))


def _table(grid: Grid, top: int, *, commas: bool = False) -> Table:
    _fill_merged(grid, top)
    header, width = grid.row(top), int(grid.widths[top])
    filled = np.array([~column.equals("") for column in grid.columns])
    wanted = filled.any(axis=0) & ~_asides(grid, filled, header)
    wanted[: top + 1] = False
    _drop_footer(grid, filled, wanted, width)
    # An unquoted decimal comma shifts the cells, and 125,990 would be read as 125.
    overlong = wanted & filled[width:].any(axis=0)
    if commas and wanted.any():
        overlong |= wanted & (grid.widths > max(width, grid.widths[wanted].min()))
    cause = Message("file.split_number" if commas else "file.extra_cells")
    table = Table(
        header[:width], grid.columns[:width], grid.numbers, "", [(n, cause) for n in grid.numbers[overlong].tolist()]
    )
    wanted &= ~overlong
    return table.take(slice(top + 1, None) if wanted[top + 1 :].all() else wanted)


def _fill_merged(grid: Grid, header: int) -> None:
    """A heading covers the columns under it, and a label the rows beside it. A merged reading stays one reading."""
    for top, left, bottom, right in grid.merged:
        if left >= len(grid.columns):
            continue
        column = grid.columns[left]
        if top == header:
            for other in grid.columns[left + 1 : right + 1]:
                if column[top] not in other.texts:
                    other.texts.append(column[top])
                other.codes[top] = other.texts.index(column[top])
        elif top > header and (column[top].isdigit() or not _RESULT.fullmatch(column[top])):
            column.codes[top : bottom + 1] = column.codes[top]


def _asides(grid: Grid, filled: Mask, header: list[str]) -> Mask:
    """Rows that start with a word such as "Total", and the header repeated on each page."""
    totals = np.zeros(len(grid.numbers), np.bool_)
    blank_so_far, repeated = np.count_nonzero(filled, axis=0) < len(filled), ~totals
    blank_so_far[-_TITLE_ROWS:] = True  # further up, a row with every cell filled is data
    for column, has_text, heading in zip(grid.columns, filled, header, strict=True):
        if blank_so_far.any():
            leading = column.take(blank_so_far).used()
            for word in set(_TOTALS.findall("\n".join(leading.texts))):
                totals |= blank_so_far & column.equals(word)
            blank_so_far &= ~has_text
        if heading and repeated.any():
            repeated &= column.equals(heading)
    return totals | repeated


def _drop_footer(grid: Grid, filled: Mask, wanted: Mask, width: int) -> None:
    """Signatures and lone sentences at the end. A last row that was cut short is neither, so it gets reported."""
    for index in np.flatnonzero(wanted)[::-1]:
        cells = [cell for cell in grid.row(int(index)) if cell]
        sentence = width > 1 and filled[:, index].sum() == 1 and re.search(r"[^\W\d_]{2}[ :]", cells[0])
        signature = _SIGNATURE.fullmatch(cells[0]) and not any(map(_RESULT.fullmatch, cells[1:]))
        if not sentence and not signature:
            return
        wanted[index] = False
