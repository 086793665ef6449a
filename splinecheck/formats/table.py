"""A table as people save it: CSV, TSV or XLSX in any encoding, with titles above it and totals below."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from splinecheck.errors import NoHeader, SplinecheckError
from splinecheck.formats.delimited import Row, clean, split, split_line
from splinecheck.formats.problems import BadRows, RowProblem
from splinecheck.formats.source import as_utf8
from splinecheck.parsing.units import quantity
from splinecheck.texts import Message

IsHeading = Callable[[str], bool]

_ZIP_MARK = b"PK\x03\x04"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"  # .xls, or a workbook with a password
WORKBOOK_MARKS = (_ZIP_MARK, _OLD_OFFICE_MARK)
_DELIMITERS = ";\t,|"
EDGE_ROWS = 100  # titles and totals are looked for in this many rows at each end
# Whole cells only: "Total runout" is a characteristic, and MAX-01 a serial number.
_TOTALS = re.compile(
    r"^(?:(?:итого?|всего|total (?:for|by|of|parts|rows))(?:[ :(,].*)?|(?:сумма|средн(?:ее)?|мин(?:имум)?|макс(?:имум)?"
    r"|размах|общий итог|(?:grand |sub)?totals?|sum|average|avg|mean|count|min(?:imum)?|max(?:imum)?|range)"
    r"\.?(?: значение| value)?(?: ?[:(].*| [0-9]+ \w+)?)$",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"(?:контрол[её]р|проверил|составил|исполнитель|начальник|мастер|подпись|дата|inspector|checked|approved|signed"
    r"|signature|date)а?(?:[ :].*)?|[-_=* ]+|end",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Table:
    """A header, and the rows of data under it, each with a cell for every heading."""

    header: list[str]
    rows: list[Row]
    problems: list[RowProblem] = field(default_factory=list)  # rows that don't fit the header, and are left out
    sheet: str = ""  # of a workbook
    delimiter: str = ""  # of a text


def read_table(content: bytes, is_heading: IsHeading, encoding: str | None = None) -> Table:
    """Read the one table of a file. Its header is the row in which `is_heading` knows the most cells."""
    tables = read_tables(content, is_heading, encoding)
    if len(tables) > 1:
        raise SplinecheckError("file.several_sheets", sheets=", ".join(table.sheet for table in tables))
    if tables[0].problems:
        raise BadRows(tables[0].problems)
    return tables[0]


def read_tables(content: bytes, is_heading: IsHeading, encoding: str | None = None) -> list[Table]:
    """Read each sheet that has a header. The caller reports their `problems` with its own."""
    if content.startswith(_OLD_OFFICE_MARK):
        raise SplinecheckError("file.old_workbook")
    if content.startswith(_ZIP_MARK):
        tables = _of_workbook(content, is_heading)
    else:
        tables = _of_text(as_utf8(content, encoding).decode(), is_heading)
    if not tables:
        raise NoHeader("file.no_header")
    return tables


def fold(heading: str) -> str:
    """Make headings comparable: in lower case, with single spaces in place of punctuation."""
    return " ".join(re.findall(r"[^\W_]+|[№#]", heading.casefold().replace("ё", "е")))


def looks_measured(cell: str) -> bool:
    """Tell whether a cell is a number, perhaps with a unit, or what a limit gauge did."""
    found = quantity(cell)
    return len(found[1]) < 4 if found else bool(re.fullmatch(r"(?i)enters|stops|yes|no|да|нет|(?:не ?)?проходит", cell))


def _of_workbook(content: bytes, is_heading: IsHeading) -> list[Table]:
    from splinecheck.formats.workbook import sheets  # slow to import

    found = sheets(content)
    headers = [_best_row([row.cells for row in sheet.rows[:EDGE_ROWS]], is_heading) for sheet in found]
    enough = 2 if any(score > 1 for score, _ in headers) else 1  # one known word on a cover isn't a header
    tables = []
    for sheet, (score, index) in zip(found, headers, strict=True):
        if score >= enough:
            for first, last in sheet.merged:
                _fill_merged(sheet.rows, index, first, last)
            tables.append(replace(_table(sheet.rows[index:]), sheet=sheet.name))
    return tables


def _of_text(text: str, is_heading: IsHeading) -> list[Table]:
    lines = text[: 1 << 20].split("\n")[:EDGE_ROWS]
    stated = re.match(r'"?sep=([;,|\t:^~])', lines[0], re.IGNORECASE)
    headers = {
        delimiter: _best_row([list(map(clean, split_line(line, delimiter))) for line in lines], is_heading)
        for delimiter in (stated[1] if stated else _DELIMITERS)
    }
    delimiter = max(headers, key=lambda delimiter: headers[delimiter][0])
    score, index = headers[delimiter]
    if not score:
        return []
    # The titles are cut off unread, since a quote in one of them may be unpaired.
    return [_table(split(text.split("\n", index)[-1], delimiter, first_number=index + 1), delimiter)]


def _best_row(rows: list[list[str]], is_heading: IsHeading) -> tuple[int, int]:
    """Return how many headings the best row has, and its index."""
    scores = [sum(is_heading(cell) for cell in set(row) if cell) for row in rows]
    return max(scores), scores.index(max(scores))


def _fill_merged(rows: list[Row], header: int, first: tuple[int, int], last: tuple[int, int]) -> None:
    """A heading covers the columns under it, and a label the rows beside it. A merged reading stays one reading."""
    (top, left), (bottom, right) = first, last
    if top >= len(rows) or left >= len(rows[top].cells):
        return
    cells = rows[top].cells
    if top == header:
        cells[left : right + 1] = [cells[left]] * len(cells[left : right + 1])
    elif top > header and (cells[left].isdigit() or not looks_measured(cells[left])):
        for row in rows[top : bottom + 1]:
            row.cells[left] = cells[left]


def _table(rows: list[Row], delimiter: str = "") -> Table:
    """Take the first row for the header."""
    header, widest = rows[0].cells, max(len(row.cells) for row in rows)
    data = [
        row
        for index, row in enumerate(rows[1:], 1)
        if any(row.cells)
        and not _repeats_header(row.cells, header)
        and not _is_total(row.cells, widest, near_end=index >= len(rows) - EDGE_ROWS)
    ]
    while data and _is_footer(data[-1].cells, len(header)):
        data.pop()
    # An unquoted decimal comma shifts the cells, and 125,990 would be read as 125.
    commas = delimiter == ","
    usual = max(len(header), min((len(row.cells) for row in data), default=0))
    table = Table(header, [], delimiter=delimiter)
    for number, cells in data:
        if any(cells[len(header) :]) or (commas and len(cells) > usual):
            table.problems.append((number, Message("file.split_number" if commas else "file.extra_cells")))
        else:
            cells[len(header) :] = [""] * (len(header) - len(cells))
            table.rows.append(Row(number, cells))
    return table


def _repeats_header(cells: list[str], header: list[str]) -> bool:
    return all(cells[index : index + 1] == [heading] for index, heading in enumerate(header) if heading)


def _is_total(cells: list[str], widest: int, *, near_end: bool) -> bool:
    """A total starts with a word such as "Total". Far from the end, a row with every cell filled is data."""
    is_full = len(cells) == widest and all(cells)
    return (near_end or not is_full) and bool(_TOTALS.fullmatch(next(filter(None, cells))))


def _is_footer(cells: list[str], width: int) -> bool:
    """A footer is a signature or a lone sentence. A last row that was cut short is neither, so it gets reported."""
    first, *others = filter(None, cells)
    is_sentence = width > 1 and not others and re.search(r"[^\W\d_]{2}[ :]", first)
    return bool(is_sentence or (_SIGNATURE.fullmatch(first) and not any(map(looks_measured, others))))
