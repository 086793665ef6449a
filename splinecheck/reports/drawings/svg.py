"""A drawing as SVG, for a page or a file."""

import re

from reportlab.graphics import renderSVG
from reportlab.graphics.shapes import Drawing

from splinecheck.reports.style import BOLD, REGULAR, register_fonts

_FAMILY = "font-family: OpenSans, Arial, sans-serif"


def as_svg(drawing: Drawing) -> str:
    """One bare element. reportlab gives every clip path the same id, so several on a page would cut each other."""
    register_fonts()
    text = renderSVG.drawToString(drawing)
    text = text[text.index("<svg") :]
    text = re.sub(r"<(title|desc|clipPath)\b.*?</\1>", "", text, flags=re.DOTALL)
    return re.sub(r"<[^>]*>", lambda tag: _plain_tag(tag[0]), text)


def _plain_tag(tag: str) -> str:
    tag = re.sub(r' id="[^"]*"|clip-path: url\(#clip\)', "", tag)
    tag = tag.replace("xMinYMin", "xMidYMid").replace(f"font-family: {REGULAR};", f"{_FAMILY};")
    return tag.replace(f"font-family: {BOLD};", f"{_FAMILY}; font-weight: bold;")
