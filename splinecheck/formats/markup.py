"""XML within the stated limits. No entity is expanded, and no URI is ever opened."""

import re

from lxml import etree

from splinecheck.errors import FileUnfinished, SplinecheckError
from splinecheck.formats.source import MEGABYTE, as_utf8

Element = etree._Element

LARGEST_XML = 256 * MEGABYTE
DEEPEST_XML = 256  # libxml2's own limit


def parse(content: bytes) -> Element:
    if len(content) > LARGEST_XML:
        raise SplinecheckError("file.xml_too_large", limit=LARGEST_XML // MEGABYTE)
    text = _utf8(content)
    if b"<!DOCTYPE" in text:
        raise SplinecheckError("file.doctype")
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(text, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in str(error):
            raise SplinecheckError("file.xml_too_deep", limit=DEEPEST_XML) from None
        raise FileUnfinished("file.xml", row=error.lineno) from None


def name_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def line_of(element: Element) -> int:
    return int(str(element.sourceline or 0))


def find(element: Element | None, path: str) -> Element | None:
    """Find an element in any namespace, since each version of a format has its own."""
    for step in path.split("/"):
        element = None if element is None else next(element.iterchildren(f"{{*}}{step}"), None)
    return element


def text_at(element: Element | None, *paths: str) -> str:
    """Return the text of the first of the paths that has any."""
    for path in paths:
        if (found := find(element, path)) is not None and (text := (found.text or "").strip()):
            return text
    return ""


def _utf8(content: bytes) -> bytes:
    """Editors save a file again in another encoding and leave its declaration, so that is only a hint."""
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", content)
    hint = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
    return re.sub(rb"\A\s*<\?xml[^>]*>", lambda found: b"\n" * found[0].count(b"\n"), as_utf8(content, hint))
