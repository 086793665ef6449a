"""A drawing of one spline with its rollers or its span in place: the whole part, and a few teeth enlarged."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, PolyLine, String
from reportlab.lib.colors import Color, HexColor, white

from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.reports.drawings.sketch import Pair, Sketch
from splinecheck.reports.style import BOLD, GREY, INK, printable
from splinecheck.standards.involute import Outline
from splinecheck.texts import Language, number

STEEL, TOOL, _TOOL_EDGE, SIZE = map(HexColor, ("#d5dce5", "#ffc857", "#8a5a00", "#0b5cad"))
_WIDTH, _HEIGHT, _DETAIL_WIDTH = 440, 200, 220
_POINTS_ON_FLANK = 7


@dataclass(frozen=True)
class Touch:
    """What is put to the part: a limit gauge, rollers of this diameter, or anvils over so many teeth."""

    name: str
    gauged: bool
    roller: float
    span: int

    @classmethod
    def of(cls, item: Characteristic | LimitGauge, name: str) -> Self:
        flank = item.flank if isinstance(item, Characteristic) else None
        roller, span = (flank.roller or 0, flank.span_teeth or 0) if flank else (0, 0)
        return cls(name, isinstance(item, LimitGauge), float(roller), span)


def set_up(outline: Outline, touch: Touch, position: int, lang: Language) -> Drawing:
    """Each position lies a sixth of a turn on from the last, which spreads three pairs of spaces round the part."""
    return _SetUp(outline, touch, position, lang).drawing


@dataclass(frozen=True)
class _View:
    """From the part's millimetres, with the place of measuring on the y axis, to the sheet."""

    centre: Pair
    scale: float
    turn: float = 0

    def at(self, x: float, y: float) -> Pair:
        cos, sin = math.cos(self.turn) * self.scale, math.sin(self.turn) * self.scale
        return self.centre[0] + x * cos + y * sin, self.centre[1] + y * cos - x * sin

    def polar(self, radius: float, angle: float) -> Pair:
        return self.at(radius * math.sin(angle), radius * math.cos(angle))


class SetUpSheet(Sketch):
    """The sheet of any set-up drawing, with the pens that they share."""

    def __init__(self) -> None:
        super().__init__(_WIDTH, _HEIGHT)

    def dimension(self, start: Pair, end: Pair, name: str = "") -> None:
        self.add(Line, *start, *end, strokeColor=SIZE, strokeWidth=1.2)
        for tip, tail in ((start, end), (end, start)):
            arrow = _View(tip, min(1, math.dist(tip, tail) / 30), math.atan2(tail[0] - tip[0], tail[1] - tip[1]))
            self.add(Polygon, _flat([tip, arrow.at(-2.6, 10), arrow.at(2.6, 10)]), fillColor=SIZE, strokeColor=None)
        if name:
            x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
            self.add(Circle, x, y, 19, fillColor=white, strokeColor=SIZE, strokeWidth=0.8)
            self.label((x, y - 6), name, SIZE)

    def fill(self, points: Sequence[Pair], colour: Color) -> None:
        self.add(Polygon, _flat(points), fillColor=colour, strokeColor=INK, strokeWidth=0.7, strokeLineJoin=1)

    def label(self, at: Pair, text: str, colour: Color) -> None:
        self.add(String, *at, printable(text), fontName=BOLD, fontSize=17, textAnchor="middle", fillColor=colour)


class _SetUp(SetUpSheet):
    """A lobe is what the involutes enclose: a shaft's tooth, or a hub's space."""

    def __init__(self, outline: Outline, touch: Touch, position: int, lang: Language) -> None:
        super().__init__()
        self._outline, self._touch, self._lang = outline, touch, lang
        self._involute = involute = outline.involute
        self._inner, self._outer = sorted((float(outline.tip_diameter) / 2, float(outline.root_diameter) / 2))
        self._pitch = math.tau / involute.teeth
        self._roller, self._span = touch.roller, touch.span
        self._seat = involute.seat(self._roller).centre_diameter / 2 if self._roller else 0
        # The y axis goes through the roller, or through the middle of the span.
        between_lobes = (self._roller and not involute.internal) or (self._span and self._span % 2 == 0)
        self._phase = self._pitch / 2 if between_lobes else 0
        self._whole(round((position - 1) * involute.teeth / 6) * self._pitch)
        self._detail()

    def _whole(self, turn: float) -> None:
        internal, gauged = self._involute.internal, self._touch.gauged
        around = STEEL if internal else TOOL if gauged else None
        reach = max(self._outer * (1.2 if around or self._span else 1), self._seat + self._roller / 2)
        view = _View((_HEIGHT / 2, _HEIGHT / 2), (_HEIGHT / 2 - 5) / reach, turn)
        if around:
            self.add(Circle, *view.centre, reach * view.scale, fillColor=around, strokeColor=INK, strokeWidth=0.7)
        self.fill(self._profile(view, 0, self._involute.teeth), STEEL if not internal else TOOL if gauged else white)
        if self._roller:
            self._across_rollers(view)
        elif self._span:
            self._anvils(view, labelled=False)
        elif radius := self._radius_measured():
            self.dimension(view.at(0, -radius), view.at(0, radius), self._touch.name)

    def _detail(self) -> None:
        half = self._span // 2 + 1 if self._span else min(2, self._involute.teeth // 5)
        lobes = 2 * half + (not self._phase)
        edge, depth = min(lobes * self._pitch / 2, math.pi / 2), self._outer - self._inner
        internal = self._involute.internal
        back = self._outer + depth * 0.8 if internal else max(self._inner - depth * 0.8, 0)
        top = max(back, self._outer + depth * 0.3, self._seat + self._roller / 2)
        bottom = min(back, self._inner) * math.cos(edge)
        scale = min(_DETAIL_WIDTH / (2 * max(back, self._outer) * math.sin(edge)), (_HEIGHT - 60) / (top - bottom))
        view = _View((_WIDTH - _DETAIL_WIDTH / 2 - 4, _HEIGHT / 2 - (top + bottom) / 2 * scale), scale)
        rim = [view.polar(back, lobes * self._pitch * (0.5 - step / 24)) for step in range(25)]
        self.fill([*self._profile(view, -half, lobes), *rim], STEEL)
        if self._roller:
            self._draw_roller(view, 0)
            x, y = view.at(0, self._seat)
            end = y + (self._roller / 2 * scale + 14) * (-1 if internal else 1)
            self.stroke((x, y), (x, end), _TOOL_EDGE, 0.8)
            self.label((x, end + (-18 if internal else 4)), f"Ø{number(self._lang, f'{self._roller:g}')}", _TOOL_EDGE)
        elif self._span:
            self._anvils(view, labelled=True)
        else:
            radius = self._radius_measured() or self._involute.pitch_diameter / 2
            arc = [view.polar(radius, lobes * self._pitch * (0.5 - step / 24)) for step in range(25)]
            pen = {"strokeColor": SIZE if self._radius_measured() else GREY, "strokeDashArray": [5, 3]}
            self.add(PolyLine, _flat(arc), **pen)

    def _profile(self, view: _View, first: int, lobes: int) -> list[Pair]:
        """Below the base circle there is no involute, so the flank is drawn radial there."""
        involute = self._involute
        step = (self._outer - self._inner) / (_POINTS_ON_FLANK - 1)
        flank = []
        for radius in (self._inner + step * index for index in range(_POINTS_ON_FLANK)):
            diameter = max(2 * radius, involute.base_diameter)
            flank.append((radius, min(max(involute.width_at(diameter) / diameter, 0), self._pitch / 2)))
        floor = (self._inner, self._pitch / 2)
        lobe = [(radius, -angle) for radius, angle in (floor, *flank)] + [*reversed(flank), floor]
        centres = (self._phase + index * self._pitch for index in range(first, first + lobes))
        return [view.polar(radius, centre + angle) for centre in centres for radius, angle in lobe]

    def _across_rollers(self, view: _View) -> None:
        opposite = self._involute.teeth // 2 * self._pitch
        (x1, y1), (x2, y2) = view.polar(self._seat, 0), view.polar(self._seat, opposite)
        share = self._roller / 2 * view.scale / math.dist((x1, y1), (x2, y2)) * (-1 if self._involute.internal else 1)
        for angle in (0, opposite):
            self._draw_roller(view, angle)
        dx, dy = (x1 - x2) * share, (y1 - y2) * share
        self.dimension((x1 + dx, y1 + dy), (x2 - dx, y2 - dy), self._touch.name)

    def _anvils(self, view: _View, labelled: bool) -> None:
        """Both touch on one tangent to the base circle."""
        half, base = self._involute.span(self._span) / 2, self._involute.base_diameter / 2
        module, outwards = self._involute.module, -1 if self._involute.internal else 1
        low, high = sorted((base - 0.35 * module * outwards, base + outwards * 2 * module))
        high = high if self._involute.internal else max(high, self._outer + module / 2)
        for side in (-1, 1):
            near, far = side * half, side * (half + outwards * module * 0.45)
            self.fill([view.at(near, low), view.at(far, low), view.at(far, high), view.at(near, high)], TOOL)
        level = low if self._involute.internal else high
        self.dimension(view.at(-half, level), view.at(half, level))
        if labelled:
            x, y = view.at(0, level)
            self.label((x, y + (7 if outwards > 0 else -22)), f"{self._touch.name}, zw = {self._span}", SIZE)

    def _radius_measured(self) -> float:
        diameters = {"da": self._outline.tip_diameter, "df": self._outline.root_diameter}
        return float(diameters.get(self._touch.name.lower(), 0)) / 2

    def _draw_roller(self, view: _View, angle: float) -> None:
        radius = self._roller / 2 * view.scale
        self.add(Circle, *view.polar(self._seat, angle), radius, fillColor=TOOL, strokeColor=_TOOL_EDGE)


def _flat(points: Sequence[Pair]) -> list[float]:
    return [round(coordinate, 2) for point in points for coordinate in point]
