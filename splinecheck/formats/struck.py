"""The cells of a workbook whose text is struck out. Call it only on a file that `workbook.sheets` has read."""

import io
import re
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats.problems import RowProblem
from splinecheck.formats.tables.layout import address
from splinecheck.formats.tables.sheets import WORKBOOK_MARKS
from splinecheck.texts import Message

if TYPE_CHECKING:
    from zipfile import ZipFile

STRUCK_CELL = "register.struck_cell"
Struck = dict[tuple[str, int], dict[int, bool]]  # by sheet and row, then by column: whether all the text is
_Cell = tuple[str, int, int, list[bool]]  # its sheet, row and column, and whether each run of its text is struck out

# An XLS Font record: its type and length, the height, the flags, the colour and the weight.
_XLS_FONT = re.compile(rb"\x31\x00.\x00..(.)\x00..(?:\x90\x01|\xbc\x02)", re.DOTALL)
_STRIKEOUT = 8


def struck_cells(content: bytes) -> Struck:
    """Refuse a workbook that strikes out cells which cannot be placed: an XLS, or one that does it by a rule."""
    if not content.startswith(WORKBOOK_MARKS):
        return {}
    if not content.startswith(b"PK"):
        if any(flags[0] & _STRIKEOUT for flags in _XLS_FONT.findall(content)):
            raise SplinecheckError("register.struck_in_xls")
        return {}
    from zipfile import ZipFile  # slow to import

    found: Struck = {}
    try:
        with ZipFile(io.BytesIO(content)) as archive:
            for sheet, row, column, runs in (_of_ods if "content.xml" in archive.namelist() else _of_xlsx)(archive):
                if any(runs):
                    found.setdefault((sheet, row), {})[column] = all(runs)
    except (ValueError, LookupError, SyntaxError) as error:  # damage in a part that the other reader passed over
        raise FileUnfinished("file.workbook") from error
    return found


def as_problems(struck: Struck) -> list[RowProblem]:
    """Struck-out text is neither taken nor dropped by a guess. One cell of each row is named."""
    return [
        (row, Message.of(STRUCK_CELL, cell=address(sheet, row, min(columns))))
        for (sheet, row), columns in struck.items()
        if columns
    ]


def _part(archive: "ZipFile", name: str) -> Any:
    from lxml import etree  # slow to import

    return etree.fromstring(
        archive.read(name) if name in archive.namelist() else b"<none/>", etree.XMLParser(resolve_entities=False)
    )


def _attribute(element: Any, name: str, usual: str = "") -> str:
    """Return an attribute in any namespace."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), usual)


def _of_xlsx(archive: "ZipFile") -> Iterator[_Cell]:
    from openpyxl.utils import coordinate_to_tuple  # slow to import

    if not any(b"strike" in archive.read(name) for name in archive.namelist() if name.endswith(".xml")):
        return
    styles, shared = _part(archive, "xl/styles.xml"), _part(archive, "xl/sharedStrings.xml").findall("{*}si")
    fonts = dict(enumerate(map(_strikes, styles.findall("{*}fonts/{*}font"))))
    formats = dict(enumerate(fonts.get(int(one.get("fontId", 0))) for one in styles.findall("{*}cellXfs/{*}xf")))
    by_rule = {str(number) for number, one in enumerate(styles.findall("{*}dxfs/{*}dxf")) if _strikes(one)}
    paths = {one.get("Id"): one.get("Target", "") for one in _part(archive, "xl/_rels/workbook.xml.rels")}
    for about in _part(archive, "xl/workbook.xml").findall("{*}sheets/{*}sheet"):
        path = paths.get(_attribute(about, "id"), "")
        sheet, number = _part(archive, path[1:] if path.startswith("/") else f"xl/{path}"), 0
        if any(rule.get("dxfId") in by_rule or _strikes(rule) for rule in sheet.iter("{*}cfRule")):
            raise SplinecheckError("register.struck_by_rule")
        for row in sheet.findall("{*}sheetData/{*}row"):
            number, column = int(row.get("r", number + 1)), 0
            for cell in row.findall("{*}c"):
                column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
                value, whole = cell.findtext("{*}v"), bool(formats.get(int(cell.get("s", 0))))
                text = shared[int(value)] if value and cell.get("t") == "s" else cell
                runs = [run.getparent().find("{*}rPr") for run in text.iter("{*}t", "{*}v") if (run.text or "").strip()]
                yield about.get("name"), number, column - 1, [whole if own is None else _strikes(own) for own in runs]


def _strikes(font: Any) -> bool:
    return any(mark.get("val") not in ("0", "false") for mark in font.iter("{*}strike"))


def _of_ods(archive: "ZipFile") -> Iterator[_Cell]:
    names = {"styles.xml", "content.xml"}.intersection(archive.namelist())
    if not any(re.search(rb'line-through-style="(?!none)', archive.read(name)) for name in names):
        return
    content = _part(archive, "content.xml")
    styles = {
        _attribute(one, "name"): one
        for part in (_part(archive, "styles.xml"), content)
        for one in part.iter("{*}style")
    }

    def strikes(name: str, usual: bool = False) -> bool:
        for _ in styles:  # styles that are each other's parents must not hang it
            if name not in styles:
                break
            for own in styles[name].findall("{*}text-properties"):
                if line := _attribute(own, "text-line-through-style"):
                    return line != "none"
            name = _attribute(styles[name], "parent-style-name")
        return usual

    if any(strikes(_attribute(rule, "apply-style-name")) for rule in content.iter("{*}map")):
        raise SplinecheckError("register.struck_by_rule")
    for table in content.iter("{*}table"):
        columns = list(_repeated(table.iter("{*}table-column"), "columns", 0))
        for rows, row in _repeated(table.iter("{*}table-row"), "rows", 1):
            for places, cell in _repeated(row, "columns", 0):
                texts = [text for text in cell.xpath("*[local-name() = 'p']//text()") if text.strip()]
                owners = [text.getparent().getparent() if text.is_tail else text.getparent() for text in texts]
                for number, place in product(rows, places) if texts else ():
                    named = _attribute(cell, "style-name") or _attribute(row, "default-cell-style-name")
                    usual = (_attribute(one, "default-cell-style-name") for span, one in columns if place in span)
                    whole = strikes(named or next(usual, ""))
                    runs = [strikes(_attribute(owner, "style-name"), whole) for owner in owners]
                    yield _attribute(table, "name"), number, place, runs


def _repeated(elements: Any, what: str, start: int) -> Iterator[tuple[range, Any]]:
    for element in elements:
        end = start + max(1, int(_attribute(element, f"number-{what}-repeated", "1")))
        yield range(start, end), element
        start = end
