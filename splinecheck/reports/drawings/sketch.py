"""A drawing in the making."""

from typing import Any

from reportlab.graphics.shapes import Drawing, String
from reportlab.lib.colors import Color

from splinecheck.reports.style import BOLD, INK, REGULAR, printable


class Sketch:
    def __init__(self, width: float, height: float) -> None:
        self.drawing = Drawing(width, height)

    def add(self, shape: Any, *geometry: Any, **paint: Any) -> None:
        self.drawing.add(shape(*geometry, **paint))

    def text(
        self, x: float, y: float, text: str, anchor: str = "middle", *, bold: bool = False, colour: Color = INK
    ) -> None:
        font = BOLD if bold else REGULAR
        self.add(String, x, y, printable(text), fontName=font, fontSize=7, textAnchor=anchor, fillColor=colour)
