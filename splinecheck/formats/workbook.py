"""The sheets of an XLSX, XLS or ODS workbook, as the texts that its user sees."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats import opendocument
from splinecheck.formats.delimited import Row, Span, Worksheet, check_size, clean
from splinecheck.formats.source import MEGABYTE

LARGEST_UNPACKED = 1024 * MEGABYTE

_PADDED = r"0{2,}"  # the number format that shows 7 as 007
# Calamine is ten times as fast as openpyxl, but blind to number formats, error values and uncomputed formulas.
_NEEDS_OPENPYXL = re.compile(rf'formatCode="{_PADDED}"| t="e"|</f>(?:<v ?/>|<v></v>)?</c>'.encode())
_FILLED_CELL = re.compile(rb'c (?:[^<>]* )?r="([A-Z]+)([0-9]+)"[^<>/]*>(?!</)')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)"')
_ROOM_TO_SPARE = 200_000  # cells
_OVERLAP = 128


def sheets(content: bytes) -> list[Worksheet]:
    """Return the sheets that hold anything."""
    try:
        found = _of_archive(content) if content.startswith(b"PK") else _read_quickly(content)
    except SplinecheckError:
        raise
    except PasswordError:
        raise SplinecheckError("table.password") from None
    except Exception as error:  # zip, zlib, XML and each reader have errors of their own
        raise FileUnfinished("file.workbook") from error
    return [sheet for sheet in found if sheet.rows]


def _of_archive(content: bytes) -> list[Worksheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if {"xl/workbook.xml", "content.xml"}.isdisjoint(archive.namelist()):
            raise FileUnfinished("file.workbook")
        is_careful = _survey(archive)
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as stream:
                return opendocument.sheets_in(stream)
    return _read_carefully(content) if is_careful else _read_quickly(content)


def _survey(archive: zipfile.ZipFile) -> bool:
    """Refuse what would not fit in memory, before any reader sees it. True if the workbook needs openpyxl."""
    careful = False
    if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
        raise SplinecheckError("file.unpacked", limit=LARGEST_UNPACKED // MEGABYTE)
    for member in archive.infolist():
        rows = columns = count = 0
        for piece in _pieces(archive, member):
            if b"<!DOCTYPE" in piece and not member.filename.endswith(".svg"):
                raise SplinecheckError("file.doctype")
            careful = careful or bool(_NEEDS_OPENPYXL.search(piece))
            cells = _FILLED_CELL.findall(piece)
            count += len(cells)
            rows = max([rows, *map(int, {row for _, row in cells})])
            columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
            check_size(count, 1)
            check_size(1, columns)
        # Calamine makes room for every cell up to the farthest.
        careful = careful or rows * columns > max(_ROOM_TO_SPARE, 10 * count)
    return careful


def _read_quickly(content: bytes) -> list[Worksheet]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    found = []
    for about in book.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            merged = [
                Span(top=top + 1, left=left, bottom=bottom + 1, right=right)
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ()
            ]
            rows = _as_text(sheet.to_python(skip_empty_area=False))
            found.append(Worksheet(about.name, rows, merged, hidden=about.visible != SheetVisibleEnum.Visible))
    return found


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as stream:
        piece = b""
        while more := stream.read(MEGABYTE):
            piece = piece[-_OVERLAP:] + more
            yield piece


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _read_carefully(content: bytes) -> list[Worksheet]:
    """A formula that was never computed is given as it is written, so that it cannot pass for an empty cell."""
    from openpyxl import load_workbook  # slow to import

    found = []
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which don't matter here
        books: list[Any] = [
            load_workbook(io.BytesIO(content), read_only=True, data_only=computed) for computed in (True, False)
        ]
        for computed, written in zip(books[0].worksheets, books[1].worksheets, strict=True):
            computed.reset_dimensions()  # many programs state them wrongly
            written.reset_dimensions()
            pairs = zip(computed.rows, written.values, strict=True)
            rows = _as_text(list(map(_shown, *pair)) if pair[1] else () for pair in pairs)
            with computed._get_source() as stream:  # a sheet that is only read does not tell its merged cells
                merged = [
                    Span(
                        top=int(top), left=_column_number(left) - 1, bottom=int(bottom), right=_column_number(right) - 1
                    )
                    for left, top, right, bottom in _MERGED.findall(stream.read())
                ]
            found.append(Worksheet(computed.title, rows, merged, hidden=computed.sheet_state != "visible"))
    return found


def _shown(cell: Any, written: object) -> object:
    if isinstance(cell.value, int) and re.fullmatch(_PADDED, cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return written if cell.value is None and cell.data_type == "n" else cell.value


def _as_text(rows: Iterable[Sequence[Any]]) -> list[Row]:
    found = []
    for number, values in enumerate(rows, 1):
        if values and values.count("") < len(values):
            cells = [clean(_text(value)) if value != "" else "" for value in values]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                found.append(Row(number, cells))
    return found


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:.15g}"  # all that a spreadsheet keeps: 125.957, never 125.95700000000001
    return value.isoformat() if isinstance(value, date | time) else "" if value is None else str(value)
