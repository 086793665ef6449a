"""Rows of cells as CSV or XLSX, in which users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain, count, islice
from typing import Any

from splinecheck.texts import Language, number

Cell = str | Decimal | float | int | date | None
Rows = Iterable[Sequence[Cell]]  # the first is the header

_SHEET_ROWS = 1_048_576
_SAMPLED_FOR_WIDTH = 200
_WIDEST = 60
_LIKE_A_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]|'+[-=+@0-9]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_bytes(rows: Rows, lang: Language) -> bytes:
    """Write UTF-8 with a mark, and in Russian with semicolons and decimal commas, as Excel needs."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if lang == "ru" else ",")
    writer.writerows([_written(cell, lang) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """Rows beyond a sheet's capacity go on in another, under the same header."""
    from openpyxl import Workbook  # slow to import

    book = Workbook(write_only=True)
    for title, content in sheets.items():
        rows = iter(content)
        header = next(rows, ())
        name = re.sub(r"[\\/*?:\[\]]", " ", xml_text(title))[:27]
        for page in count(1):
            sample = list(islice(rows, min(_SAMPLED_FOR_WIDTH, _SHEET_ROWS - 1)))
            if page > 1 and not sample:
                break
            sheet = book.create_sheet(name if page == 1 else f"{name} {page}")
            _fill(sheet, header, sample, islice(rows, _SHEET_ROWS - 1 - len(sample)))
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def xml_text(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)


def _written(cell: Cell, lang: Language) -> str:
    if isinstance(cell, str):
        # An apostrophe makes a spreadsheet take the cell as text. Our reader removes one, so the user's own gets two.
        return f"'{cell}" if _LIKE_A_FORMULA.match(cell) else cell
    if isinstance(cell, Decimal | float):
        return number(lang, Decimal(str(cell)))
    return "" if cell is None else cell.isoformat(" ", "seconds") if isinstance(cell, datetime) else str(cell)


def _fill(sheet: Any, header: Sequence[Cell], sample: list[Sequence[Cell]], rest: Rows) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def text(value: str) -> Any:
        cell = WriteOnlyCell(sheet, xml_text(value))
        cell.data_type = "s"  # or openpyxl takes =A1 for a formula and #N/A for an error
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # and it stays text when somebody edits it
        return cell

    def stored(value: Cell) -> Any:
        if isinstance(value, datetime):
            return value.replace(tzinfo=None, microsecond=0)  # a spreadsheet has no zones
        if isinstance(value, str):
            return text(value) if value.startswith(("=", "+", "-", "@", "#")) else xml_text(value) or None
        return value

    for index in range(max(map(len, (header, *sample)))):
        longest = max(len(_written(row[index], "en")) for row in (header, *sample) if index < len(row))
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(longest + 2, _WIDEST)
    sheet.freeze_panes = "A2"
    headings = [text(str(heading or "")) for heading in header]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for row in chain(sample, rest):
        sheet.append([stored(value) for value in row])
