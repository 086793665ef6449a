"""Guess the layout of a file's sheets. A guess drops nothing: what it cannot place is unknown."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from splinecheck.formats.delimited import Row, Worksheet
from splinecheck.formats.hints import matches
from splinecheck.formats.tables import words
from splinecheck.formats.tables.headers import (
    columns_under,
    header_rows,
    numbers_columns,
    side_by_side,
    starts_table,
    with_parts_named,
)
from splinecheck.formats.tables.layout import ASIDE, HEADING, IGNORED, TOTAL, ColumnLayout, Layout, Region
from splinecheck.formats.tables.surroundings import is_aside, read_line
from splinecheck.formats.tables.vocabulary import Vocabulary, cell_at, readings_of


@dataclass
class _Block:
    """A header with the rows down to the next one."""

    header: list[Row]
    columns: list[ColumnLayout]
    body: list[Row]


def guess_layout(sheets: Sequence[Worksheet], vocabulary: Vocabulary, saved: Layout | None = None) -> Layout:
    """Find the tables, and what their columns and rows are. What the user chose in a `saved` layout holds here too."""
    saved = saved or Layout()
    regions: list[Region] = []
    facts: set[str] = set()
    shown = [sheet for sheet in sheets if not sheet.hidden and not is_ignored(sheet.name, saved)]
    blocks = [_blocks(sheet, vocabulary, saved) for sheet in shown]
    if shown and not any(blocks):
        blocks = [_any_block(sheet) for sheet in shown]
    for sheet, found in zip(shown, blocks, strict=True):
        start = found[0].header[0].number if found and found[0].header else 0
        above = [row for row in sheet.rows if row.number < start] if found else sheet.rows
        if regions and _goes_on(above, regions[-1]):
            regions += _region(sheet, _Block([], list(regions[-1].columns), above), vocabulary)
        else:
            for before, row in pairwise([Row(0, []), *above]):
                facts |= {cell.role for cell in read_line(row.cells, vocabulary, before.cells)}
        for block in found:
            for columns in side_by_side(block.columns, vocabulary):
                body = _within(block.body, columns) if len(columns) < len(block.columns) else block.body
                data = [row for row in body if not _plain_role(row.cells, block, vocabulary)]
                guessed = [_as_chosen(column, saved) for column in vocabulary.columns(columns, data, facts)]
                regions += _region(sheet, _Block(block.header, guessed, body), vocabulary)
    return replace(saved, regions=tuple(regions))


def is_ignored(name: str, layout: Layout) -> bool:
    return bool(name) and any(matches(pattern, name) for pattern in layout.ignored)


def _blocks(sheet: Worksheet, vocabulary: Vocabulary, saved: Layout) -> list[_Block]:
    rows, at, free_from = sheet.rows, 0, 0
    blocks: list[_Block] = []
    known = [{words.fold(column.heading) for column in region.columns} - {""} for region in saved.regions]
    while at < len(rows):
        is_saved = any(headings and headings <= set(map(words.fold, rows[at].cells)) for headings in known)
        if not is_saved and not starts_table(rows, at, vocabulary, in_table=bool(blocks)):
            if blocks:
                blocks[-1].body.append(rows[at])
            at += 1
            continue
        places = header_rows(sheet, at, at if blocks else free_from, vocabulary)
        header = rows[places.start : places.stop]
        if blocks and [row.cells for row in header] == [row.cells for row in blocks[-1].header]:
            blocks[-1].body += header  # each page repeats it
        else:
            blocks.append(_Block(header, columns_under(sheet, with_parts_named(header, vocabulary)), []))
        at = free_from = places.stop
    return blocks


def _any_block(sheet: Worksheet) -> list[_Block]:
    """With no known heading, the table starts at the first row of several cells that has a reading."""
    rows = sheet.rows
    for at, row in enumerate(rows):
        if sum(map(bool, row.cells)) > 1 and any(map(words.DECIMAL.fullmatch, row.cells)):
            if at and sum(map(bool, rows[at - 1].cells)) > 1:
                return [_Block([rows[at - 1]], columns_under(sheet, [rows[at - 1]]), rows[at:])]
            return [_Block([], [ColumnLayout(index, "") for index in range(len(row.cells))], rows[at:])]
    return []


def _goes_on(rows: Sequence[Row], region: Region) -> bool:
    """Tell whether rows with no header have the shape of the table on the sheet before."""
    width = region.columns[-1].index + 1
    full = [row.cells for row in rows if 2 * sum(map(bool, row.cells)) > width]
    fits = all(not any(cells[width:]) for cells in full) and any(cell_at(cells, width - 1) for cells in full)
    return width > 2 and fits and 2 * len(full) > len(rows) and any(map(words.DECIMAL.fullmatch, full[0]))


def _within(body: Sequence[Row], columns: Sequence[ColumnLayout]) -> list[Row]:
    """Return the rows as one of several tables side by side sees them."""
    left, right = columns[0].index, columns[-1].index + 1
    return [Row(number, [""] * left + cells[left:right]) for number, cells in body if any(cells[left:right])]


def _as_chosen(column: ColumnLayout, saved: Layout) -> ColumnLayout:
    chosen = [other for other in saved.columns() if other.chosen and other.key == column.key]
    twins = [other for other in saved.columns() if other.key == column.key]
    if len({other.index for other in twins}) > 1:  # only their places tell columns with one heading apart
        chosen = [other for other in chosen if other.index == column.index]
    if chosen:
        return replace(chosen[0], index=column.index, heading=column.heading)
    # A characteristic is left out by its name, so that the file's verdict on it is seen.
    if not is_ignored(column.name, saved) and any(is_ignored(name, saved) for name in readings_of(column.heading)):
        return replace(column, role=IGNORED)
    return column


def _plain_role(cells: list[str], block: _Block, vocabulary: Vocabulary) -> str:
    """Return the role that a row has in any kind of table, which is empty for data."""
    first = next(filter(None, cells))
    if first.isdecimal() and first != "1" and cells[0]:  # most rows, quickly
        return HEADING if any(cells == row.cells for row in block.header) else ""
    width = len(block.columns)
    if any(cells == row.cells for row in block.header) or numbers_columns(cells, width):
        return HEADING
    if words.TOTAL.fullmatch(first):
        return TOTAL
    is_outside = not any(cells[: block.columns[-1].index + 1])
    return ASIDE if is_outside or is_aside(cells, vocabulary, width=width) else ""


def _region(sheet: Worksheet, block: _Block, vocabulary: Vocabulary) -> Iterator[Region]:
    roles: dict[int, str] = {}
    after_data = False
    for number, cells in block.body:
        role = _plain_role(cells, block, vocabulary)
        own = None if role == HEADING else vocabulary.row_role(block.columns, cells, after_data=after_data)
        role = role if own is None else own
        if role:
            roles[number] = role
        after_data = after_data or not role
    header = tuple(row.number for row in block.header)
    first_row = header[-1] + 1 if header else block.body[0].number
    last_row = max((number for number, _ in block.body if roles.get(number) != ASIDE), default=first_row - 1)
    rows = {number: role for number, role in roles.items() if number <= last_row}
    yield Region(sheet.name, header, first_row, last_row, tuple(block.columns), rows)
