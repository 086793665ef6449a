"""Load a plain table with pandas.

It is plain if its header is its first line, every column is understood, and every cell is filled and tidy.
"""

import io
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from splinecheck.formats.content import FileContent
from splinecheck.formats.readers import table
from splinecheck.formats.results import Measured, Results
from splinecheck.formats.tables import words
from splinecheck.formats.tables.result_labels import is_drawing_number
from splinecheck.formats.tables.result_rows import TableReadings
from splinecheck.formats.tables.sheets import EDGE_ROWS
from splinecheck.parsing.dates import day_comes_first, parse_time
from splinecheck.parsing.units import unit_named
from splinecheck.workflows.files.meaning import Interpreter
from splinecheck.workflows.files.parts import IDENTITY, ROUNDED_SERIAL
from splinecheck.workflows.files.request import FileTerms

Numbers = NDArray[np.intp]
_ROLES = {"serial", "designation", "characteristic", "unit", "part_number", "lot", "operator", "time"}
_LONGEST_CELL = 100
_END_BYTES = 1 << 18
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_CODE = re.compile(r"0+|[\w./-]*0[^\W0]+0[\w./-]*")  # with zeros for its digits: a number, or letters among digits
_DIGITLESS = re.compile(r"\n([^0-9\n]+)(?=\n)")
# In a column's cells, each between line breaks: what the plain reader would change, or JSON would escape.
_UNTIDY = ('"', "\\", "\n'", "\n ", " \n")


class NotPlain(Exception):
    """The file is one for the plain path."""


def require(condition: object) -> None:
    if not condition:
        raise NotPlain


def numbered(*columns: Numbers) -> Numbers:
    """Give equal rows of these columns one number, counting from 0 in the order in which they first occur."""
    key = columns[0].astype(np.intp)
    for column in columns[1:]:
        base = int(column.max()) + 1
        if int(key.max()) * base > 1 << 61:
            key = pd.factorize(key)[0]
        key *= base
        key += column
    return pd.factorize(key, size_hint=len(key) // 16)[0]


class Column(NamedTuple):
    """A column of texts, as pandas has factorized it."""

    codes: Numbers  # for each row, its place in `texts`
    texts: NDArray[np.object_]

    def changed(self, change: Callable[[str], str]) -> "Column":
        """Change each text, and give those that come out equal one code."""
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


def load(content: FileContent, request: FileTerms) -> PlainTable:
    require(not (request.serial or request.mapping.serial_in_name))
    # Titles and signatures stand at the ends, and subtotals anywhere. The plain reader must take all those for data.
    data = content.utf8
    ends = _both_ends(data)
    sheet, sample = _as_plain_reader_sees(replace(content, data=ends, encoding="utf-8"), request)
    cells = _cells(data, sheet)
    others = _lines_that_begin_otherwise(cells, sheet)
    if others:
        _as_plain_reader_sees(replace(content, data=b"\n".join([ends, *others]), encoding="utf-8"), request)
    columns = _by_role(cells, sheet)
    _require_read_as_written(columns, sheet)
    interpreter = Interpreter(sample, request, None)
    if "designation" in columns:
        columns["designation"] = columns["designation"].changed(interpreter.designation)
    if "time" in columns:
        day_first = day_comes_first(columns["time"].texts)
        columns["time"] = columns["time"].changed(lambda cell: parse_time(cell, day_first=day_first).isoformat())
    keys = [columns[role].codes for role in ("serial", *IDENTITY) if role in columns]
    starts = np.flatnonzero(np.logical_or.reduce([np.diff(key, prepend=-1, append=-1) != 0 for key in keys]))
    if len(starts) - 1 > len(columns["serial"].texts):  # some part's rows may stand apart
        part = numbered(*keys)
        order, starts = np.argsort(part, kind="stable"), np.cumsum([0, *np.bincount(part).tolist()])
        columns = {role: Column(codes[order], texts) for role, (codes, texts) in columns.items()}
    return PlainTable(columns=columns, starts=starts, interpreter=interpreter, sample=sample)


def _as_plain_reader_sees(lines: FileContent, request: FileTerms) -> tuple[TableReadings, Results]:
    account = table.account_of(lines, request.hints)
    sample = table.results_of(account, request.hints)
    require(len(account.tables) == 1 and not (request.layout or sample.problems or account.left_out))
    sheet = TableReadings(account.tables[0], account, request.hints)
    roles = sheet.places.keys() - {"value"}
    require(len(sheet.table.rows) == lines.data.count(b"\n") and "serial" in roles and roles <= _ROLES)
    require(len(roles) + len(sheet.readings) == len(sheet.table.header))
    require(not any(column.part or column.size for column in sheet.table.columns))
    return sheet, sample


def _lines_that_begin_otherwise(cells: list[Column], sheet: TableReadings) -> list[bytes]:
    """A row's first text tells a total or a limit from a part. Return a line for each text, whatever its digits."""
    rows: list[int] = []
    for codes, texts in cells[: 2 if sheet.places.get("unit") == 0 else 1]:  # only a unit may be empty
        lines = "\n".join(texts.tolist()).translate(_AS_ZEROS)
        shapes = lines.split("\n") if lines.strip("0\n") else []
        worded = {shape for shape in set(shapes) if not _CODE.fullmatch(shape)}
        if worded:
            wanted = {shape: code for code, shape in enumerate(shapes) if shape in worded}
            found = np.flatnonzero(np.isin(codes, list(wanted.values())))
            rows += found[np.unique(codes[found], return_index=True)[1]].tolist()
    return [sheet.table.delimiter.join(texts[codes[row]] for codes, texts in cells).encode() for row in rows]


def _both_ends(data: bytes) -> bytes:
    """Return the first and the last lines."""
    head = b"".join(islice(io.BytesIO(data), EDGE_ROWS))
    rest = data[max(len(head), len(data) - _END_BYTES) :].rstrip(b"\n").split(b"\n")
    require(len(rest) > EDGE_ROWS or len(data) <= len(head) + _END_BYTES)
    return (head + b"\n".join(rest[-EDGE_ROWS:])).rstrip(b"\n")


def _cells(data: bytes, sheet: TableReadings) -> list[Column]:
    """Return each column of the file."""
    types: dict[Any, Any] = dict.fromkeys(range(len(sheet.table.header)), object)
    # Categories are quicker. Pandas may take them for numbers and lose zeros, so they serve only for names.
    types |= {place: "category" for role, place in sheet.places.items() if role in ("designation", "characteristic")}
    try:
        frame = pd.read_csv(
            io.BytesIO(data), sep=sheet.table.delimiter, header=None, skiprows=1, dtype=types, na_filter=False
        )
    except pd.errors.ParserError:
        raise NotPlain from None
    require(len(frame.columns) == len(types))
    columns = []
    for place, cells in frame.items():
        codes: Any
        texts: Any
        if types[place] is not object:
            codes, texts = cells.cat.codes, cells.cat.categories
            require(pd.api.types.is_string_dtype(texts))
        elif place == sheet.places["serial"]:
            codes, texts = _factorized_by_runs(cells.to_numpy())
        else:
            codes, texts = pd.factorize(cells.to_numpy(), size_hint=1024)  # a small table stays in the cache
        _require_tidy(texts.tolist(), may_be_empty=place == sheet.places.get("unit"))
        columns.append(Column(np.asarray(codes), np.asarray(texts, object)))
    return columns


def _factorized_by_runs(cells: NDArray[np.object_]) -> tuple[Any, Any]:
    """A serial number stands in row after row, and is looked up only where it changes."""
    starts = np.flatnonzero(np.append(True, cells[1:] != cells[:-1]))
    codes, texts = pd.factorize(cells[starts])
    return codes.repeat(np.diff(starts, append=len(cells))), texts


def _require_tidy(texts: list[str], *, may_be_empty: bool) -> None:
    lines = "\n".join(["", *texts, ""])
    require("".join(texts).isprintable() and unicodedata.is_normalized("NFC", lines))
    require(max(map(len, texts)) <= _LONGEST_CELL and not any(mark in lines for mark in _UNTIDY))
    require(may_be_empty or "\n\n" not in lines)
    require("+" not in lines or not any(map(ROUNDED_SERIAL.fullmatch, texts)))


def _require_read_as_written(columns: dict[str, Column], sheet: TableReadings) -> None:
    """The plain reader makes something else of a ditto mark, a drawing's number, a shortened word or a longer name."""
    for role, (_, texts) in columns.items():
        if role == "value":
            is_word = (text for text in texts if not words.DECIMAL.fullmatch(text) and not text.isdecimal())
            require(all(words.fold(text) in words.SPELT_OUT for text in is_word))
        elif role != "position":
            digitless = _DIGITLESS.findall("\n".join(["", *texts.tolist(), ""]))
            require(not any(text in words.NOTHING or words.DITTO.fullmatch(text) for text in digitless))
    require("designation" not in columns or not any(map(is_drawing_number, columns["designation"].texts)))
    if "characteristic" in sheet.places:
        column = sheet.readings[0][1]
        names = columns["characteristic"].texts
        require(all(sheet.named(name, column) == (name, "", column.position, "") for name in names))


def _by_role(cells: list[Column], sheet: TableReadings) -> dict[str, Column]:
    """A row with several values becomes a row for each."""
    headings = [column for _, column in sheet.readings]
    places = {role: place for role, place in sheet.places.items() if role != "value"}
    columns = {role: Column(cells[at].codes.repeat(len(headings)), cells[at].texts) for role, at in places.items()}
    values = [cells[heading.index] for heading in headings]
    code_of, texts = pd.factorize(np.concatenate([column.texts for column in values]))
    offsets = np.cumsum([0, *(len(column.texts) for column in values[:-1])])
    columns["value"] = Column(code_of[(np.column_stack([column.codes for column in values]) + offsets).ravel()], texts)
    under = np.tile(np.arange(len(headings)), len(values[0].codes))
    if "characteristic" not in columns:
        columns["characteristic"] = Column(under, np.array([heading.name for heading in headings], object)).changed(str)
    if any(heading.position for heading in headings):
        columns["position"] = Column(under, np.array([heading.position for heading in headings], object)).changed(str)
    if "unit" in columns:
        require(not any(heading.unit for heading in headings))
        columns["unit"] = columns["unit"].changed(unit_named)
    elif any(heading.unit for heading in headings):
        columns["unit"] = Column(under, np.array([heading.unit for heading in headings], object)).changed(str)
    return columns
