"""The sheets of an ODS workbook. Calamine would not tell its merged cells, and would fill in all that are empty."""

from typing import IO, Any

from lxml import etree

from splinecheck.formats.delimited import Row, Span, Worksheet, check_size, clean

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


def sheets_in(content_xml: IO[bytes]) -> list[Worksheet]:
    sheets, hidden_styles = [], set()
    rows: list[Row] = []
    merged: list[Span] = []
    number, count = 1, 0
    tags = (f"{_TABLE}table", f"{_TABLE}table-row", f"{_STYLE}table-properties")
    for _, element in etree.iterparse(content_xml, tag=tags, resolve_entities=False, no_network=True):
        if element.tag == tags[1]:
            cells, repeats = _cells(element, number, merged), _count(element, "number-rows-repeated")
            if cells:
                count += repeats * len(cells)
                check_size(count, 1)
                rows += [Row(number + repeat, cells) for repeat in range(repeats)]
            number += repeats
            element.clear()
        elif element.tag == tags[0]:
            is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            sheets.append(Worksheet(element.get(f"{_TABLE}name", ""), rows, merged, hidden=is_hidden))
            rows, merged, number = [], [], 1
        elif element.get(f"{_TABLE}display") == "false":
            hidden_styles.add(element.getparent().get(f"{_STYLE}name"))
    return sheets


def _count(element: Any, name: str) -> int:
    return max(1, int(element.get(f"{_TABLE}{name}", 1)))


def _cells(row: Any, number: int, merged: list[Span]) -> list[str]:
    cells: list[str] = []
    index = 0
    for cell in row:
        text, repeats = clean(_text(cell)), _count(cell, "number-columns-repeated")
        if text:
            check_size(1, index + repeats)
            cells += [""] * (index - len(cells)) + [text] * repeats
            down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
            if down * across > 1:
                check_size(1, index + across)
                merged.append(Span(top=number, left=index, bottom=number + down - 1, right=index + across - 1))
        index += repeats
    return cells


def _text(cell: Any) -> str:
    """A number is given in full, however the cell rounds it, but with the zeros that its format puts in front."""
    for space in cell.iter(f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        space.text = " "
    shown = "\n".join("".join(line.itertext()) for line in cell.findall(f"{_TEXT}p"))
    value = cell.get(f"{_OFFICE}value")
    if value is None or shown.startswith(("#", "Err:")):
        return str(cell.get(f"{_OFFICE}date-value") or shown or cell.get(f"{_TABLE}formula", ""))
    return shown if shown.isdecimal() and int(shown) == float(value) else f"{float(value):.15g}"
