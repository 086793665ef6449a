"""Load a plain table with pandas.

It is plain if its header is its first line, every column is understood, and every cell is filled and tidy.
"""

import io
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from splinecheck.formats.reader import LoadedFile
from splinecheck.formats.readers import reader_of, table
from splinecheck.formats.results import Measured, Results
from splinecheck.formats.table import EDGE_ROWS
from splinecheck.parsing.dates import parse_time
from splinecheck.parsing.units import unit_named
from splinecheck.workflows.files.meaning import Interpreter
from splinecheck.workflows.files.parts import IDENTITY, ROUNDED_SERIAL
from splinecheck.workflows.files.request import FileTerms

Numbers = NDArray[np.intp]
_ROLES = {"serial", "designation", "characteristic", "unit", "part_number", "lot", "operator", "time"}
_LONGEST_CELL = 100
# In a column's cells, each between line breaks: what the plain reader would change, or JSON would escape.
_UNTIDY = ('"', "\\", "\n'", "\n ", " \n", "\n-\n", "\n–\n", "\n—\n", "\nn/a\n", "\nN/A\n", "\nн/д\n")


class NotPlain(Exception):
    """The file is one for the plain path."""


def require(condition: object) -> None:
    if not condition:
        raise NotPlain


def numbered(*columns: Numbers) -> Numbers:
    """Give equal rows of these columns one number, counting from 0 in the order in which they first occur."""
    key = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        base = int(column.max()) + 1
        if int(key.max()) * base > 1 << 61:
            key = pd.factorize(key)[0]
        key = key * base + column
    return pd.factorize(key)[0]


class Column(NamedTuple):
    """What `pandas.factorize` makes of a column."""

    codes: Numbers  # for each row, its place in `texts`
    texts: NDArray[np.object_]

    def changed(self, change: Callable[[str], str]) -> "Column":
        codes, texts = pd.factorize(np.array([change(text) for text in self.texts], object))
        return Column(codes[self.codes], texts)


@dataclass(frozen=True)
class PlainTable:
    """A value a row, with the rows of each part together."""

    columns: dict[str, Column]  # by the field of `Measured`
    starts: Numbers  # each part's first row, and then the end of the last part
    interpreter: Interpreter
    sample: Results  # what the plain reader makes of the first and the last lines

    def row(self, index: int) -> Measured:
        return Measured(row=0, **{role: texts[codes[index]] for role, (codes, texts) in self.columns.items()})

    def rows_of(self, part: int) -> list[Measured]:
        return [self.row(index) for index in range(self.starts[part], self.starts[part + 1])]


def load(loaded: LoadedFile, request: FileTerms) -> PlainTable:
    content = loaded.decoded(request.encoding)
    require(reader_of(content) is table and not (request.serial or request.mapping.serial_in_name))
    # Titles, totals and signatures stand at the ends, so the plain reader must take every line there for data.
    data = content.text.rstrip("\n").encode()
    head = list(islice(io.BytesIO(data), EDGE_ROWS))
    tail = data[len(b"".join(head)) :].rsplit(b"\n", EDGE_ROWS)[-EDGE_ROWS:]
    ends = b"".join(head) + b"\n".join(tail)
    (sheet,) = table.sheets_in(replace(content, data=ends, encoding="utf-8"), request.hints)
    sample = Results("table", sheet.values(), notices=tuple(sheet.notices))
    require(len(sheet.table.rows) == ends.count(b"\n") and not sheet.problems)
    require("serial" in sheet.roles and sheet.roles.keys() <= _ROLES)
    require(len(sheet.roles) + len(sheet.value_columns) == len(sheet.table.header))

    columns = _columns(_cells(data, sheet), sheet)
    serials = columns["serial"].texts
    require("+" not in "".join(serials) or not any(map(ROUNDED_SERIAL.fullmatch, serials)))
    interpreter = Interpreter(sample, request, None)
    if "designation" in columns:
        columns["designation"] = columns["designation"].changed(interpreter.designation)
    if "time" in columns:
        columns["time"] = columns["time"].changed(lambda cell: parse_time(cell).isoformat())
    part = numbered(*(columns[role].codes for role in ("serial", *IDENTITY) if role in columns))
    order = np.argsort(part, kind="stable")
    columns = {role: Column(codes[order], texts) for role, (codes, texts) in columns.items()}
    return PlainTable(columns, np.concatenate(([0], np.cumsum(np.bincount(part)))), interpreter, sample)


def _cells(data: bytes, sheet: table.ResultsSheet) -> pd.DataFrame:
    try:
        cells = pd.read_csv(
            io.BytesIO(data), sep=sheet.table.delimiter, header=None, skiprows=1, dtype=object, na_filter=False
        )
    except pd.errors.ParserError:
        raise NotPlain from None
    require(len(cells.columns) == len(sheet.table.header))
    return cells


def _columns(cells: pd.DataFrame, sheet: table.ResultsSheet) -> dict[str, Column]:
    """A row with several values becomes a row for each."""
    width = len(sheet.value_columns)
    columns = {"value": _tidy(cells[[column.place for column in sheet.value_columns]].to_numpy().ravel())}
    for role, place in sheet.roles.items():
        codes, texts = _tidy(cells[place].to_numpy(), may_be_empty=role == "unit")
        columns[role] = Column(codes.repeat(width), texts)
    headings = np.tile(np.arange(width), len(cells))
    if "characteristic" not in columns:
        columns["characteristic"] = Column(headings, np.array([c.characteristic for c in sheet.value_columns], object))
    if "unit" in columns:
        require(not any(column.unit for column in sheet.value_columns))
        columns["unit"] = columns["unit"].changed(unit_named)
    else:
        columns["unit"] = Column(headings, np.array([column.unit for column in sheet.value_columns], object))
    return columns


def _tidy(cells: NDArray[np.object_], *, may_be_empty: bool = False) -> Column:
    codes, texts = pd.factorize(cells)
    lines = "\n".join(["", *texts, ""])
    require("".join(texts).isprintable() and unicodedata.is_normalized("NFC", lines))
    require(max(map(len, texts)) <= _LONGEST_CELL and not any(mark in lines for mark in _UNTIDY))
    require(may_be_empty or "\n\n" not in lines)
    return Column(codes, texts)
