"""The lines around a table: titles, signatures, and the labelled facts of a title block."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from splinecheck.formats.tables.layout import CONDITION, HEADING, TALLY, TITLE, UNKNOWN
from splinecheck.formats.tables.vocabulary import Vocabulary, cell_at
from splinecheck.formats.tables.words import (
    CIRCUMSTANCE,
    DECIMAL,
    IDENTIFIER,
    NOTHING,
    SIGNATURE,
    holds_failure,
    label_in,
    looks_measured,
    outcome_in,
)

_NAMES_THE_PAPER = re.compile(r"(?i)протокол|карта|журнал|график|ведомость|паспорт|отч[её]т|.*\breport\b")
_LABEL_ENDS = re.compile(r"\s*:\s*|(?<=[№#])\s*|\s+")
_NEXT_LABEL = re.compile(r"[,;]\s+(?=[^\W\d])|\s{3,}")
_LONGEST_LABEL = 40


class LooseCell(NamedTuple):
    """A cell outside the tables, or one of several facts that it states."""

    column: int
    role: str
    text: str  # of a fact, without its label


def label_role(cell: str, vocabulary: Vocabulary) -> str:
    """Return the role of what stands beside this label, or nothing if the cell is no label."""
    if len(cell) > 2 * _LONGEST_LABEL:
        return ""
    return vocabulary.fact_of(cell) or (CONDITION if CIRCUMSTANCE.fullmatch(label_in(cell)) else "")


def is_row_of_labels(cells: Sequence[str], vocabulary: Vocabulary) -> bool:
    """A form may write its labels in one row, and what they label in the next."""
    filled = [cell for cell in cells if cell]
    others = [cell for cell in filled if not label_role(cell, vocabulary)]
    has_values = any(re.search("[0-9]", label_in(cell)) or vocabulary.role_of(cell) for cell in others)
    return len(filled) > max(1, 2 * len(others)) and not has_values


def read_line(cells: list[str], vocabulary: Vocabulary, above: Sequence[str] = ()) -> Iterator[LooseCell]:
    """Account for each cell of a line that is in no table. `above` is the line before, if that is in none either."""
    awaited = ""
    labels = above if is_row_of_labels(above, vocabulary) and not is_row_of_labels(cells, vocabulary) else ()
    for column, cell in enumerate(cells):
        if not cell:
            continue
        role = label_role(cell, vocabulary) or _identifier_role(cell, cells[column + 1 : column + 4])
        from_above = label_role(cell_at(labels, column), vocabulary) if labels else ""
        if from_above and not (role or awaited or stated_in(cell, vocabulary)[0]):
            yield _fact(column, from_above, cell, vocabulary)
        elif role and not (awaited and cell.isalpha() and not any(cells[column + 1 :])):
            awaited = role
            yield LooseCell(column, HEADING, cell)
        elif awaited and not cell.endswith(":"):
            yield _fact(column, awaited, cell, vocabulary)
            awaited = ""
        else:
            awaited = ""
            for piece in _NEXT_LABEL.split(cell) if any(stated_in(cell, vocabulary)) or ":" in cell else [cell]:
                role, text = stated_in(piece, vocabulary)
                yield _fact(column, role, text, vocabulary) if role else _title(column, piece, vocabulary)


def stated_in(cell: str, vocabulary: Vocabulary) -> tuple[str, str]:
    """Return the role and the text of a fact that has its label in its own cell: `Партия: 15`, `Зав. № 7`."""
    for end in reversed(list(_LABEL_ENDS.finditer(cell[:_LONGEST_LABEL]))):
        label, text = cell[: end.start()], cell[end.end() :].strip()
        role = label_role(label, vocabulary) if text else ""
        # With no colon, only a number tells a fact from a title that starts with the same word.
        if role and (
            ":" in end[0] or (re.search(r"[0-9]", text.split()[0]) and (len(text.split()) == 1 or role == CONDITION))
        ):
            return role, text
    return "", ""


def is_aside(cells: list[str], vocabulary: Vocabulary, *, width: int) -> bool:
    """Tell whether a row under a header is a signature, a fact or a sentence. A row that was cut short is none."""
    first, *others = filter(None, cells)
    if not others:
        is_sentence = re.search(r"[^\W\d_]{2}[ :]", first) and (width > 1 or not looks_measured(first))
        return bool(is_sentence or SIGNATURE.fullmatch(first))
    role = label_role(first, vocabulary)
    if role == CONDITION and len(others) == 1:
        return True
    if role or (":" in first and stated_in(first, vocabulary)[0]):
        return not any(DECIMAL.fullmatch(cell) or outcome_in(cell) for cell in others)
    return bool(SIGNATURE.fullmatch(first)) and not any(map(looks_measured, others))


def _identifier_role(label: str, following: list[str]) -> str:
    """What stands beside `Vendor code` is no reading, unless it has decimals."""
    beside = next(filter(None, following), "")
    is_label = beside and not re.search("[0-9]", label_in(label)) and IDENTIFIER.fullmatch(label_in(label))
    return CONDITION if is_label and not DECIMAL.fullmatch(beside) else ""


def _fact(column: int, role: str, text: str, vocabulary: Vocabulary) -> LooseCell:
    if text in NOTHING or not text.strip('_ .«»"'):  # a blank that was not filled in
        return LooseCell(column, TITLE, text)
    if role == TALLY:
        count = re.fullmatch(r"([0-9]{1,7}) ?(?:шт|pcs)?\.?|нет|none", text.lower())
        return LooseCell(column, TALLY, count[1] or "0") if count else LooseCell(column, UNKNOWN, text)
    is_failure = holds_failure(text) and role != "part_verdict"
    return LooseCell(column, UNKNOWN if is_failure else role, text)


def _title(column: int, text: str, vocabulary: Vocabulary) -> LooseCell:
    is_harmless = not vocabulary.matters(text) or (_NAMES_THE_PAPER.match(text) and not holds_failure(text))
    return LooseCell(column, TITLE if is_harmless else UNKNOWN, text)
