"""A drawing in the making."""

from typing import Any

from reportlab.graphics.shapes import Drawing, Line, Rect, String
from reportlab.lib.colors import Color

from splinecheck.reports.style import BOLD, GREY, INK, REGULAR, printable, register_fonts

Pair = tuple[float, float]
CAPTION_SIZE = 6.5


class Sketch:
    """Shapes and text are put on it in points, from its lower left corner."""

    def __init__(self, width: float, height: float) -> None:
        self.drawing = Drawing(width, height, initialFontName=REGULAR)
        register_fonts()

    def add(self, shape: Any, *geometry: Any, **paint: Any) -> None:
        self.drawing.add(shape(*geometry, **paint))

    def text(
        self, x: float, y: float, text: str, anchor: str = "middle", *, bold: bool = False, colour: Color = INK
    ) -> None:
        font = BOLD if bold else REGULAR
        self.add(String, x, y, printable(text), fontName=font, fontSize=7, textAnchor=anchor, fillColor=colour)

    def caption(self, at: Pair, text: str, anchor: str = "middle", colour: Color = GREY, bold: bool = False) -> None:
        """Write a chart's small text."""
        font = BOLD if bold else REGULAR
        self.add(
            String, *at, printable(text), fontName=font, fontSize=CAPTION_SIZE, textAnchor=anchor, fillColor=colour
        )

    def stroke(self, start: Pair, end: Pair, colour: Color, width: float = 0.5, dashed: bool = False) -> None:
        dashes = [3, 2] if dashed else None
        self.add(Line, *start, *end, strokeColor=colour, strokeWidth=width, strokeDashArray=dashes)

    def box(self, corner: Pair, opposite: Pair, colour: Color) -> None:
        size = opposite[0] - corner[0], opposite[1] - corner[1]
        self.add(Rect, *corner, *size, fillColor=colour, strokeColor=None)
