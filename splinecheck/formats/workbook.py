"""The visible sheets of an XLSX workbook, as the texts that its user sees."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, time
from typing import Any, NamedTuple

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats.delimited import Row, check_size, clean
from splinecheck.formats.source import MEGABYTE

LARGEST_UNPACKED = 1024 * MEGABYTE

_PADDED = r"0{2,}"  # the number format that shows 7 as 007
# Calamine is ten times as fast as openpyxl, but blind to number formats, error values and uncomputed formulas.
_NEEDS_OPENPYXL = re.compile(rf'formatCode="{_PADDED}"| t="e"|</f>(?:<v ?/>|<v></v>)?</c>'.encode())
_OVERLAP = 64


class Worksheet(NamedTuple):
    name: str
    rows: list[Row]  # from the first, and all of one width
    merged: list[tuple[tuple[int, int], tuple[int, int]]]  # the top left and bottom right cells, by row and column


def sheets(content: bytes) -> list[Worksheet]:
    try:
        careful = _survey(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        found = []
        for about in book.sheets_metadata:
            if about.visible == SheetVisibleEnum.Visible and about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                rows = _as_shown(content, about.name) if careful else sheet.to_python(skip_empty_area=False)
                if any(rows):
                    found.append(Worksheet(about.name, _as_text(rows), sheet.merged_cell_ranges or []))
    except SplinecheckError:
        raise
    except Exception as error:  # zip, zlib, XML and each reader have errors of their own
        raise FileUnfinished("file.workbook") from error
    return found


def _survey(content: bytes) -> bool:
    """Refuse what would not fit in memory, before any reader sees it. True if the workbook needs openpyxl."""
    careful = False
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise FileUnfinished("file.workbook")
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            raise SplinecheckError("file.unpacked", limit=LARGEST_UNPACKED // MEGABYTE)
        for member in archive.infolist():
            rows = columns = 0
            for piece in _pieces(archive, member):
                if b"<!DOCTYPE" in piece and not member.filename.endswith(".svg"):
                    raise SplinecheckError("file.doctype")
                careful = careful or bool(_NEEDS_OPENPYXL.search(piece))
                cells = re.findall(rb'c (?:[^<>]* )?r="([A-Z]+)([0-9]+)"', piece)
                rows = max([rows, *map(int, {row for _, row in cells})])
                columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
                check_size(rows, columns)
    return careful


def _pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with archive.open(member) as stream:
        piece = b""
        while more := stream.read(MEGABYTE):
            piece = piece[-_OVERLAP:] + more
            yield piece


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _as_shown(content: bytes, name: str) -> list[list[Any]]:
    """A formula that was never computed is given as it is written, so that it cannot pass for an empty cell."""
    from openpyxl import load_workbook  # slow to import

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which don't matter here
        both: list[Any] = [
            load_workbook(io.BytesIO(content), read_only=True, data_only=computed)[name] for computed in (True, False)
        ]
        for sheet in both:
            sheet.reset_dimensions()  # many programs state them wrongly
        return [list(map(_shown, *rows)) for rows in zip(both[0].rows, both[1].values, strict=True)]


def _shown(cell: Any, written: object) -> object:
    if isinstance(cell.value, int) and re.fullmatch(_PADDED, cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return written if cell.value is None and cell.data_type == "n" else cell.value


def _as_text(rows: list[list[Any]]) -> list[Row]:
    width = max(map(len, rows))
    return [
        Row(number, [clean(_text(value)) for value in values] + [""] * (width - len(values)))
        for number, values in enumerate(rows, 1)
    ]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:.15g}"  # all that a spreadsheet keeps: 125.957, never 125.95700000000001
    return value.isoformat() if isinstance(value, date | time) else "" if value is None else str(value)
