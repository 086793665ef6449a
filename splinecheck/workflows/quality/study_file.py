"""The readings of a study, from a table laid out in any of the usual ways."""

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from splinecheck.errors import NoHeader, SplinecheckError, blame
from splinecheck.formats.problems import BadRows, RowProblem
from splinecheck.formats.source import load
from splinecheck.formats.struck import as_problems, struck_cells
from splinecheck.formats.table import Table, Vocabulary, fold, read_table
from splinecheck.formats.tables import words
from splinecheck.formats.tables.layout import CONDITION, LEVELS, TOTAL, ColumnLayout
from splinecheck.inspection.record import SourceFile
from splinecheck.parsing.units import MILLIMETRES_IN, quantity, unit_named
from splinecheck.texts import Message
from splinecheck.workflows.lab.file_advice import cures_in_file

_UNIT = r"(?: (?P<unit>mm|мм|um|μm|мкм|in|inch))?"
_NUMBERED = r"(?:(?:№|#|no|n) ?)?[0-9]{1,3}"
_OF_READINGS = r"value|reading|measurement|measured|measured value|result|"
_OF_READINGS += r"(?:измеренное )?значение|отсчет|результат измерения|результат|показание"
_OF_TRIALS = r"trial|repeat|replicate|run|попытка|повтор|опыт|измерение|замер"
_OF_PARTS = r"part|sample|деталь|образец"
_HEADINGS = {
    "appraiser": r"appraiser|operator|inspector|(?:ф ?и ?о )?(?:оператора?|контролера?|оценщика?)",
    "part": rf"(?:{_OF_PARTS})(?: no| number| id| №| #)?|serial|(?:номер|№) (?:детали|образца)|заводской номер",
    "trial": rf"(?:{_OF_TRIALS})(?: no| number| №| #)?|(?:номер|№) (?:попытки|повтора|опыта|измерения|замера)",
    "reference": rf"(?:reference|reference value|master|эталон|опорное значение|размер эталона){_UNIT}",
    "value": rf"(?:{_OF_READINGS}|(?:{_OF_READINGS}|{_OF_TRIALS}) ?{_NUMBERED}"
    rf"|[0-9]{{1,2}}(?: [еяй])? (?:{_OF_TRIALS})){_UNIT}",
    "value_of_part": rf"(?:{_OF_PARTS}) ?{_NUMBERED}{_UNIT}",
    "numbered": rf"{_NUMBERED}{_UNIT}",  # a trial beside a column of parts, and otherwise a part
}
_ABOUT_THE_STUDY = (
    r"date|time|дата|время|gauge|instrument|прибор|средство измерения|tolerance|допуск|parameter|параметр"
)
_MOST_ROWS, _LONGEST_NAME = 5000, 80


@dataclass(frozen=True)
class Entry:
    """An entry is one reading, in mm."""

    value: float
    appraiser: str
    part: str
    reference: float | None


@dataclass(frozen=True)
class StudyFile:
    source: SourceFile
    entries: tuple[Entry, ...]
    notes: tuple[Message, ...]


def read_study(path: str | os.PathLike[str], encoding: str | None = None) -> StudyFile:
    content = load(path)
    with blame(file=os.fspath(path)), cures_in_file():
        try:
            table = read_table(content, _StudyVocabulary(), encoding)
        except NoHeader:
            raise SplinecheckError("study.no_readings") from None
        if struck := as_problems(struck_cells(content)):
            raise BadRows(struck)
        entries = _Layout(table).entries()
    ignored = [heading for heading in table.header if heading and not _role(heading)]
    notes = (Message.of("study.ignored", columns="; ".join(ignored)[:500]),) if ignored else ()
    return StudyFile(SourceFile(Path(path).name, hashlib.sha256(content).hexdigest()), entries, notes)


def _role(heading: str) -> str:
    own = fold(_levels(heading)[1])
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, own)), "")


def _levels(heading: str) -> tuple[str, str]:
    """Split `Оператор А | Попытка 1` into the appraiser and the column's own heading."""
    upper, _, lower = heading.partition(LEVELS)
    if not lower or re.fullmatch(_HEADINGS["value"], fold(heading)):
        return "", heading
    is_title = re.fullmatch(
        rf"(?:{_OF_READINGS}|{_OF_TRIALS}|{_OF_PARTS})\w{{0,2}}(?: .*)?|(?:номер|№) .*", fold(upper)
    )
    return ("" if is_title else upper), lower


class _StudyVocabulary(Vocabulary):
    value_roles = ("value", "value_of_part", "numbered")

    def __init__(self) -> None:
        # Only words find the header: split at its comma, the reading 125,001 would be two numbered columns.
        super().__init__(lambda heading: _role(heading).removeprefix("numbered"))

    def fact_of(self, label: str) -> str:
        return CONDITION if re.fullmatch(_ABOUT_THE_STUDY, fold(label)) else ""

    def plain_role(self, column: ColumnLayout, cells: set[str]) -> str:
        return _role(column.heading) or self.fact_of(column.heading) or super().plain_role(column, cells)

    def row_role(self, columns: Sequence[ColumnLayout], cells: list[str], *, after_data: bool) -> str | None:
        """A row of means or ranges may be named beside its appraiser."""
        labels = [cell for cell in cells[:3] if cell and not words.looks_measured(cell)]
        is_total = any(words.TOTAL.fullmatch(cell) for cell in labels) or (labels[-1:] == ["R"] and not cells[0])
        return TOTAL if after_data and is_total else None


class _Layout:
    def __init__(self, table: Table) -> None:
        self._table, self._roles = table, list(map(_role, table.header))
        self._problems: list[RowProblem] = []
        for role in ("appraiser", "part", "trial", "reference"):
            if self._roles.count(role) > 1:
                twins = (name for name, own in zip(table.header, self._roles, strict=True) if own == role)
                raise SplinecheckError("study.two_columns", columns="; ".join(twins))
        if len(table.rows) > _MOST_ROWS:
            raise SplinecheckError("study.too_large", rows=_MOST_ROWS)

    def entries(self) -> tuple[Entry, ...]:
        found: list[Entry] = []
        names = {"appraiser": "", "part": ""}
        seen: set[tuple[str, ...]] = set()
        for row, cells in self._table.rows:
            own = dict(zip(self._roles, cells, strict=True))
            for role, above in names.items():
                # On a form, a name is written once for the rows under it.
                names[role] = " ".join(own.get(role, "").split()) or above
                if role in own and not 0 < len(names[role]) <= _LONGEST_NAME:
                    self._problems.append((row, Message.of("study.no_name", most=_LONGEST_NAME)))
            key = (*names.values(), own.get("reference", ""), own.get("trial", ""))
            if own.get("trial") and key in seen:
                self._problems.append((row, Message("study.trial_twice")))
            seen.add(key)
            found += self._of_row(row, cells, **names)
        if self._problems:
            raise BadRows(self._problems)
        if not found:
            raise SplinecheckError("study.no_readings")
        return tuple(found)

    def _of_row(self, row: int, cells: Sequence[str], appraiser: str, part: str) -> Iterator[Entry]:
        roles = self._roles
        reference = self._length(row, cells, roles.index("reference")) if "reference" in roles else None
        for column, role in enumerate(roles):
            if role in ("value", "value_of_part", "numbered") and cells[column]:
                names_part = role == "value_of_part" or (role == "numbered" and "part" not in roles)
                name = self._table.header[column] if names_part else part
                across = _levels(self._table.header[column])[0]
                yield Entry(self._length(row, cells, column), across or appraiser, name, reference)

    def _length(self, row: int, cells: Sequence[str], column: int) -> float:
        """A unit in the heading serves the cells that have none."""
        heading = re.fullmatch(_HEADINGS[self._roles[column]], fold(_levels(self._table.header[column])[1]))
        if found := quantity(cells[column]):
            amount, unit = found
            if scale := MILLIMETRES_IN.get(unit_named(unit or (heading and heading["unit"]) or "mm")):
                return float(amount * scale)
        self._problems.append((row, Message.of("input.not_a_number", value=cells[column])))
        return 0
