"""A picture of a series of readings round a part, such as a face spline's gaps."""

import math
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from reportlab.graphics.shapes import Circle, Drawing, Polygon, Rect
from reportlab.lib.colors import Color, HexColor, white

from splinecheck.inspection.series import Tier
from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.reports.drawings.sketch import Sketch
from splinecheck.reports.style import GREY, INK, PANEL, RED, RULE, Translator
from splinecheck.texts import number

_HEIGHT, _INNER, _OUTER = 204, 34, 82
_OFF_SCALE = 1.1  # of the upper limit
# From light to dark, so that a black-and-white copy tells them apart.
_COLOURS = tuple(map(HexColor, ("#a9d6b6", "#e9b949", "#c2620a")))


def disc(size: Characteristic, results: Sequence[Result], width: float, translator: Translator) -> Drawing:
    """Tooth 1 is at the top, and the others follow clockwise. A bar is as long as its tooth's reading."""
    return _Disc(size, results, width, translator).drawing


class _Disc(Sketch):
    def __init__(self, size: Characteristic, results: Sequence[Result], width: float, translator: Translator) -> None:
        assert size.series
        super().__init__(width, _HEIGHT)
        self._rule, self._tiers, self._translator = size.series, size.tiers, translator
        self._limits = [tier.upto for tier in size.tiers]
        self._x, self._y = width * 0.24, _HEIGHT / 2
        self._readings = {result.position: Decimal(result.value) for result in results if result.counts}
        self.add(Circle, self._x, self._y, _OUTER, fillColor=PANEL, strokeColor=None)
        for tooth, reading in self._readings.items():
            self._draw_tooth(tooth, reading)
        self._draw_scale()
        for result in results:
            if result.status in ("failed", "guarded"):
                self.add(Circle, *self._at(result.position, _INNER - 4), 1.3, fillColor=INK, strokeColor=None)
        self._draw_legend(width * 0.5)

    def _draw_tooth(self, tooth: int, reading: Decimal) -> None:
        top = max(self._radius(reading), _INNER + 1)
        corners = ((-0.42, _INNER), (-0.42, top), (0.42, top), (0.42, _INNER))
        points = [xy for side, radius in corners for xy in self._at(tooth + side, radius)]
        self.add(Polygon, points, fillColor=self._colour(self._tier(reading)), strokeColor=None)

    def _draw_scale(self) -> None:
        self.add(Circle, self._x, self._y, _INNER, fillColor=white, strokeColor=RULE, strokeWidth=0.5)
        pen = {"fillColor": None, "strokeColor": GREY, "strokeWidth": 0.4, "strokeDashArray": [2, 2]}
        for limit in self._limits:
            self.add(Circle, self._x, self._y, self._radius(limit), **pen)
        for tooth in range(1, self._rule.positions + 1, max(self._rule.positions // 12, 1)):
            x, y = self._at(tooth, _OUTER + 13)
            self.text(x, y - 2.5, str(tooth), colour=GREY)
        self.text(self._x, self._y - 2.5, f"Z = {self._rule.positions}", bold=True)

    def _draw_legend(self, x: float) -> None:
        held = Counter(map(self._tier, self._readings.values()))
        bounds = [number(self._translator.lang, limit) for limit in self._limits]
        spans = [f"≤ {bounds[0]}", *(f"{low} … {high}" for low, high in pairwise(bounds)), f"> {bounds[-1]}"]
        beyond = Tier(Decimal("Infinity"), "certificate.teeth_at_most", 0)
        for index, tier in enumerate((*self._tiers, beyond)):
            y = self._y + 62 - 27 * index
            self.add(Rect, x, y - 2, 10, 10, fillColor=self._colour(index), strokeColor=None)
            self.text(x + 16, y, spans[index], "start", bold=True)
            self._lines(x + 72, y, self._translator.lines(tier.quota, have=held[index], count=tier.teeth))
        self._lines(x, self._y - 52, self._translator.lines(self._rule.legend), GREY)
        self._lines(x, self._y - 74, self._translator.lines("certificate.legend_dot"), GREY)

    def _colour(self, tier: int) -> Color:
        return _COLOURS[min(tier, len(_COLOURS) - 1)] if tier < len(self._tiers) else RED

    def _lines(self, x: float, y: float, lines: Sequence[str], colour: Color = INK) -> None:
        for row, line in enumerate(lines):
            self.text(x, y - 9 * row, line, "start", colour=GREY if row else colour)

    def _tier(self, reading: Decimal) -> int:
        return sum(reading > limit for limit in self._limits)

    def _radius(self, reading: Decimal) -> float:
        return _INNER + (_OUTER - _INNER) * min(float(reading / self._limits[-1]), _OFF_SCALE)

    def _at(self, tooth: float, radius: float) -> tuple[float, float]:
        angle = math.tau * (tooth - 1) / self._rule.positions
        return self._x + radius * math.sin(angle), self._y + radius * math.cos(angle)
