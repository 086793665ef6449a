"""Axes, and the marks that every chart is made of."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Final, Literal

from reportlab.graphics.shapes import Path, Polygon, PolyLine
from reportlab.lib.colors import Color, HexColor
from reportlab.pdfbase.pdfmetrics import stringWidth

from splinecheck.reports.drawings.sketch import CAPTION_SIZE, Pair, Sketch
from splinecheck.reports.style import BOLD, GREY, INK, NAVY, RED, REGULAR, RULE, printable, register_fonts
from splinecheck.texts import Language, number

Ticks = Sequence[tuple[float, str]]

_GRID = HexColor("#e9edf1")
_ROUND: Final = 1  # a line cap


@dataclass(frozen=True)
class Level:
    """A labelled line across a chart: a limit, or the centre."""

    value: float
    label: str
    colour: Color = RED
    dashed: bool = False


@dataclass(frozen=True)
class Series:
    """A chart draws these points in one style."""

    points: Sequence[Pair]
    style: Literal["joined", "dots", "line", "dashed"] = "joined"
    colour: Color = NAVY
    marked: Sequence[int] = ()  # the indices of points to draw as red diamonds


def figure(lang: Language, value: float, places: int) -> str:
    """Write a number to so many places. Adding nought turns -0.00 into 0.00."""
    return number(lang, f"{round(value, places) + 0:.{places}f}")


def scale(values: Iterable[float], margin: float = 0.08) -> Pair:
    known = list(values) or [0]
    low, high = min(known), max(known)
    room = (high - low) * margin if high - low > 1e-9 else 0.002
    return low - room, high + room


def round_ticks(lang: Language, span: Pair, most: int = 5, whole: bool = False) -> Ticks:
    """Put ticks at steps of 1, 2 or 5 times a power of ten."""
    rough = max((span[1] - span[0]) / most, 1 if whole else 0)
    power = math.floor(math.log10(rough))
    step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough)
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    steps = range(math.ceil(span[0] / step), math.floor(span[1] / step) + 1)
    return [(tick * step, figure(lang, tick * step, places)) for tick in steps]


def text_width(text: str, bold: bool = False) -> float:
    register_fonts()
    return stringWidth(printable(text), BOLD if bold else REGULAR, CAPTION_SIZE)


def shortened(text: str, width: float) -> str:
    cut = text[:200]
    while cut and text_width(cut if cut == text else f"{cut}…") > width:
        cut = cut[:-1]
    return cut if cut == text else f"{cut}…"


class Plot(Sketch):
    """A sheet with axes, and `right` points of room for the labels of levels."""

    def __init__(self, size: Pair, title: str, xs: Pair, ys: Pair, right: float, top: float = 13) -> None:
        super().__init__(*size)
        self._xs, self._ys = xs, ys
        self.left, self.right, self.bottom, self.top = 38, size[0] - right, 13, size[1] - top
        self.caption((0, size[1] - 8), title, "start", INK, bold=True)

    def at(self, x: float, y: float) -> Pair:
        (left, right), (low, high) = self._xs, self._ys
        return (
            self.left + (x - left) / (right - left) * (self.right - self.left),
            self.bottom + (y - low) / (high - low) * (self.top - self.bottom),
        )

    def axes(self, x_ticks: Ticks, y_ticks: Ticks) -> None:
        for value, label in y_ticks:
            _, y = self.at(0, value)
            self.stroke((self.left, y), (self.right, y), _GRID, 0.4)
            self.caption((self.left - 3, y - 2.2), label, "end")
        free = 0.0
        for value, label in x_ticks:
            x, _ = self.at(value, 0)
            self.stroke((x, self.bottom), (x, self.bottom - 2), RULE)
            if x - text_width(label) / 2 >= free:
                self.caption((x, self.bottom - 9.5), label)
                free = x + text_width(label) / 2 + 4
        self.stroke((self.left, self.bottom), (self.right, self.bottom), GREY)
        self.stroke((self.left, self.bottom), (self.left, self.top), GREY)

    def levels(self, levels: Iterable[Level]) -> None:
        """A label that would cover the one below it moves up."""
        free = 0.0
        for level in sorted(levels, key=lambda level: level.value):
            _, y = self.at(0, level.value)
            self.stroke((self.left, y), (self.right, y), level.colour, 0.7, level.dashed)
            row = max(y - 2.2, free)
            self.caption((self.right + 3, row), level.label, "start", level.colour)
            free = row + CAPTION_SIZE + 0.5

    def series(self, series: Series) -> None:
        """Draw the points. Shape tells as much as colour, for a black-and-white copy."""
        points = [self.at(x, y) for x, y in series.points]
        if series.style != "dots" and len(points) > 1:
            pen = {"strokeWidth": 0.5 if series.style == "joined" else 0.9, "strokeColor": series.colour}
            dashes = [3, 2] if series.style == "dashed" else None
            self.add(PolyLine, [xy for point in points for xy in point], strokeDashArray=dashes, **pen)
        if series.style in ("joined", "dots") and points:
            # The touches of a round pen are drawn many times sooner than circles.
            width = 3 if len(points) <= 100 else 1.8
            dots = Path(strokeColor=series.colour, strokeWidth=width, strokeLineCap=_ROUND, fillColor=None)
            for x, y in points:
                dots.moveTo(x, y)
                dots.lineTo(x + 0.01, y)
            self.drawing.add(dots)
        for x, y in (points[index] for index in series.marked):
            self.add(Polygon, [x - 2.7, y, x, y + 2.7, x + 2.7, y, x, y - 2.7], fillColor=RED, strokeColor=None)
