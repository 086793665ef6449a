"""Find a table's header, which may have several rows, and join those into one heading a column."""

import re
from collections.abc import Sequence
from itertools import pairwise

from splinecheck.formats.delimited import Row, Worksheet
from splinecheck.formats.tables.layout import CONDITION, LEVELS, TITLE, ColumnLayout
from splinecheck.formats.tables.surroundings import is_row_of_labels, label_role, read_line, stated_in
from splinecheck.formats.tables.vocabulary import Vocabulary, cell_at, readings_of
from splinecheck.formats.tables.words import DECIMAL, NOTHING, fold, looks_measured, outcome_in, verdict_in

_MOST_LEVELS = 3


def starts_table(rows: Sequence[Row], at: int, vocabulary: Vocabulary, *, in_table: bool) -> bool:
    """Tell whether a row is a header. Within a table that takes more than one known word."""
    cells = rows[at].cells
    if _has_results(cells):
        return False
    filled = [cell for cell in cells if cell]
    # `No` numbers the rows of a table, and answers a question further along.
    headings = [cell for place, cell in enumerate(filled) if not (place and in_table and cell.lower() == "no")]
    roles = [role for role in map(vocabulary.role_of, headings) if role]
    following = rows[at + 1].cells if at + 1 < len(rows) else []
    if not roles or (_is_title_line(filled, vocabulary) and not _heads_data(filled, following, vocabulary)):
        return False
    if _is_title_block(rows, at, vocabulary):
        return False
    has_key = any(role in vocabulary.key_roles for role in roles)
    if in_table:
        after_gap = rows[at].number > rows[at - 1].number + 1
        worded = [cell for cell in filled if not re.search(r"[0-9]", cell) or vocabulary.role_of(cell)]
        is_plain = len(set(roles)) > 1 and 2 * len(roles) > len(worded) and (has_key or not vocabulary.key_roles)
        return is_plain or (after_gap and has_key and len(filled) > 1)
    if len(filled) == 1:  # one word heads a column of readings, or a group of columns
        return any(map(looks_measured, following)) and not any(map(vocabulary.role_of, filter(None, following)))
    return len(roles) > 1 or has_key or _has_results(following) or _continues(rows, at, at + 1, vocabulary)


def header_rows(sheet: Worksheet, at: int, free_from: int, vocabulary: Vocabulary) -> range:
    """Return the places in `sheet.rows` of all the rows of the header. Those before `free_from` are taken."""
    rows, first, end = sheet.rows, at, at + 1
    if at > free_from and _groups_columns(rows[at - 1], rows[at], vocabulary):
        first -= 1
    while end - first < _MOST_LEVELS and _continues(rows, at, end, vocabulary):
        end += 1
    return range(first, end)


def with_parts_named(header: list[Row], vocabulary: Vocabulary) -> list[Row]:
    """Move the label of a row of serial numbers to stand over the first of them."""
    if len(header) != 2 or not _lists_serials(header[0].cells, header[1].cells, vocabulary):
        return header
    upper, lower = list(header[0].cells), list(header[1].cells)
    label, first, *_ = (index for index, cell in enumerate(lower) if cell)
    upper += [""] * (first + 1 - len(upper))
    upper[first], lower[label] = lower[label], ""
    return [Row(header[0].number, upper), Row(header[1].number, lower)]


def columns_under(sheet: Worksheet, header: Sequence[Row]) -> list[ColumnLayout]:
    """A heading covers the columns that are merged with it, or else the empty ones that have a heading below."""
    width = max(index + 1 for row in header for index, cell in enumerate(row.cells) if cell)
    numbers = [row.number for row in header]
    spans = [span for span in sheet.merged if span.top in numbers]
    if len(header) > 1 or not spans or len(sheet.rows) < 2:
        spans = [span for span in spans if span.right < width]
    width = max([width, *(span.right + 1 for span in spans)])
    levels = [[" ".join(cell_at(row.cells, index).split()) for index in range(width)] for row in header]
    for span in spans:
        level = levels[numbers.index(span.top)]
        level[span.left : span.right + 1] = [level[span.left]] * (span.right + 1 - span.left)
    for depth, level in enumerate(levels[:-1] if not spans else ()):
        below = levels[depth + 1]
        for index in range(1, width):
            if not level[index] and below[index] and below[index - 1]:
                level[index] = level[index - 1]
    return [
        ColumnLayout(index, LEVELS.join(dict.fromkeys(filter(None, texts))))
        for index, texts in enumerate(zip(*levels, strict=True))
    ]


def side_by_side(columns: list[ColumnLayout], vocabulary: Vocabulary) -> list[list[ColumnLayout]]:
    """Split a header where its key column comes again, and a heading of the first table with it."""
    roles = [next(filter(None, map(vocabulary.role_of, readings_of(column.heading))), "") for column in columns]
    key = next((role for role in vocabulary.key_roles if role in roles), None)
    places = [place for place, role in enumerate(roles) if role == key]
    starts = [0]
    for earlier, later in pairwise(places):
        between = {column.key for column in columns[earlier + 1 : later] if column.heading}
        if any(column.key in between for column in columns[later + 1 : 2 * later - earlier + 1]):
            gaps = [place + 1 for place in range(earlier, later) if not columns[place].heading]
            starts.append(gaps[-1] if gaps else max(earlier + 1, later - (earlier - starts[-1])))
    return [columns[start:end] for start, end in zip(starts, [*starts[1:], len(columns)], strict=True)]


def numbers_columns(cells: list[str], width: int) -> bool:
    """Tell whether a row holds the numbers that a form gives its columns."""
    filled = [cell for cell in cells if cell]
    return len(filled) > max(2, width - 2) and filled == [str(number) for number in range(1, len(filled) + 1)]


def _lists_serials(above: list[str], cells: list[str], vocabulary: Vocabulary) -> bool:
    """Tell whether a row such as `Зав. №;;501;502` stands under one heading for all the readings."""
    label, *others = (index for index, cell in enumerate(cells) if cell)
    if len(others) < 2 or vocabulary.role_of(cells[label]) != "serial" or not cell_at(above, label):
        return False
    is_one_heading = not any(cell_at(above, index) for index in others[1:])
    return is_one_heading and vocabulary.role_of(cell_at(above, others[0])) == "value"


def _is_title_block(rows: Sequence[Row], at: int, vocabulary: Vocabulary) -> bool:
    """Tell whether a row of labels has just one row under it, and the table's own header further down."""
    labels = rows[at].cells
    if at + 2 >= len(rows) or not is_row_of_labels(labels, vocabulary):
        return False
    for index, cell in enumerate(rows[at + 1].cells):
        if not label_role(cell_at(labels, index), vocabulary) and (looks_measured(cell) or vocabulary.role_of(cell)):
            return False
    below = (row.cells for row in rows[at + 2 : at + 8] if not _has_results(row.cells))
    return any(vocabulary.role_of(cell) in vocabulary.value_roles for cells in below for cell in cells)


def _has_results(cells: list[str]) -> bool:
    return any(map(DECIMAL.fullmatch, cells)) or any(map(outcome_in, cells))


def _is_title_line(filled: list[str], vocabulary: Vocabulary) -> bool:
    """Tell whether labels and their values take turns: `Партия;15;Дата;05.03.2026`."""
    is_label = [bool(label_role(cell, vocabulary)) or cell.endswith(":") for cell in filled]
    if all(cell.endswith(":") for cell, label in zip(filled, is_label, strict=True) if label) and any(is_label):
        return True
    if all(stated_in(cell, vocabulary)[0] for cell in filled):
        return True
    others = [cell for cell, label in zip(filled, is_label, strict=True) if not label]
    if any(vocabulary.role_of(cell) for cell in others if not re.search(r"[0-9]", cell) and len(filled) == 2):
        return False
    if all(is_label):
        return len(filled) == 1
    takes_turns = all(before or label for before, label in zip([False, *is_label], is_label, strict=False))
    return takes_turns and not any(
        vocabulary.role_of(cell) not in ("", "operator") for cell in others if not is_label[0]
    )


def _heads_data(filled: list[str], following: list[str], vocabulary: Vocabulary) -> bool:
    """`Заводской номер;Длина` is a header after all if readings stand under it."""
    if not following or any(cell.endswith(":") for cell in filled):
        return False
    is_labelled = label_role(next(filter(None, following)), vocabulary)
    return not is_labelled and _has_results(following) and any(map(vocabulary.role_of, filled))


def _continues(rows: Sequence[Row], top: int, at: int, vocabulary: Vocabulary) -> bool:
    """Tell whether a row is a lower row of the header."""
    if at >= len(rows) or rows[at].number != rows[at - 1].number + 1 or _has_results(rows[at].cells):
        return False
    above, cells = rows[top].cells, rows[at].cells
    filled = [index for index, cell in enumerate(cells) if cell]
    if any(
        cells[index] in NOTHING or verdict_in(cells[index]) for index in filled if cell_at(above, index)
    ) and not any(fold(cells[index]) == "not ok" for index in filled):
        return False
    first = next(index for index, cell in enumerate(above) if cell)
    if filled[0] < first:  # the upper row only groups some of the columns
        return any(vocabulary.role_of(cells[index]) for index in filled)
    if _lists_serials(above, cells, vocabulary):
        return True
    serials = [index for index in filled[1:] if vocabulary.role_of(cell_at(above, index)) == "serial"]
    if filled[0] == first or any(cell_at(above, index + 1) or not cell_at(cells, index + 1) for index in serials):
        return False
    spreads = len(filled) > 1 and any(not cell_at(rows[at - 1].cells, index) for index in filled)
    counts = len(filled) > 1 and [cells[index] for index in filled[:2]] == ["1", "2"]
    return spreads or counts or not any(looks_measured(cells[index]) for index in filled)


def _groups_columns(row: Row, header: Row, vocabulary: Vocabulary) -> bool:
    """Tell whether the row above a header names groups of its columns, as a title does not."""
    if row.number != header.number - 1 or row.cells[0] or len(row.cells) > len(header.cells) + 1:
        return False
    cells = list(read_line(row.cells, vocabulary))
    is_wording = all(cell.role not in (CONDITION,) and not cell.text.endswith(":") for cell in cells)
    is_known = any(vocabulary.role_of(cell.text) for cell in cells)
    return is_wording and (is_known or (len(cells) > 1 and all(cell.role == TITLE for cell in cells)))
