"""A picture of the gaps round a face spline."""

import math
from collections.abc import Sequence
from decimal import Decimal

from reportlab.graphics.shapes import Circle, Drawing, Polygon, Rect
from reportlab.lib.colors import Color, HexColor, white

from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.reports.drawings.sketch import Sketch
from splinecheck.reports.style import GREY, INK, PANEL, RED, RULE, Translator
from splinecheck.texts import number

_HEIGHT, _INNER, _OUTER = 204, 34, 82
_OFF_SCALE = 1.1  # of the greatest gap allowed
# From light to dark, so that a black-and-white copy tells them apart.
_COLOURS = (*map(HexColor, ("#a9d6b6", "#e9b949", "#c2620a")), RED)


def disc(size: Characteristic, results: Sequence[Result], width: float, translator: Translator) -> Drawing:
    """Tooth 1 is at the top, and the others follow clockwise. A bar is as long as its tooth's gap."""
    return _Disc(size, results, width, translator).drawing


class _Disc(Sketch):
    def __init__(self, size: Characteristic, results: Sequence[Result], width: float, translator: Translator) -> None:
        assert size.pattern
        assert size.max
        super().__init__(width, _HEIGHT)
        self._pattern, self._translator = size.pattern, translator
        self._limits = (size.pattern.fine, size.pattern.middle, size.max)
        self._x, self._y = width * 0.24, _HEIGHT / 2
        self._gaps = {each.position: Decimal(each.value) for each in results if each.counts}
        self.add(Circle, self._x, self._y, _OUTER, fillColor=PANEL, strokeColor=None)
        for tooth, gap in self._gaps.items():
            self._draw_tooth(tooth, gap)
        self._draw_scale()
        for each in results:
            if each.status in ("failed", "guarded"):
                self.add(Circle, *self._at(each.position, _INNER - 4), 1.3, fillColor=INK, strokeColor=None)
        self._draw_legend(width * 0.5)

    def _draw_tooth(self, tooth: int, gap: Decimal) -> None:
        top = max(self._radius(gap), _INNER + 1)
        corners = ((-0.42, _INNER), (-0.42, top), (0.42, top), (0.42, _INNER))
        points = [each for side, radius in corners for each in self._at(tooth + side, radius)]
        self.add(Polygon, points, fillColor=_COLOURS[self._tier(gap)], strokeColor=None)

    def _draw_scale(self) -> None:
        self.add(Circle, self._x, self._y, _INNER, fillColor=white, strokeColor=RULE, strokeWidth=0.5)
        pen = {"fillColor": None, "strokeColor": GREY, "strokeWidth": 0.4, "strokeDashArray": [2, 2]}
        for limit in self._limits:
            self.add(Circle, self._x, self._y, self._radius(limit), **pen)
        for tooth in range(1, self._pattern.teeth + 1, self._pattern.teeth // 12):
            x, y = self._at(tooth, _OUTER + 13)
            self.text(x, y - 2.5, str(tooth), colour=GREY)
        self.text(self._x, self._y - 2.5, f"Z = {self._pattern.teeth}", bold=True)

    def _draw_legend(self, x: float) -> None:
        pattern, tiers = self._pattern, [self._tier(gap) for gap in self._gaps.values()]
        fine, middle, coarse = (number(self._translator.lang, limit) for limit in self._limits)
        entries = (
            (f"≤ {fine}", "at_least", pattern.teeth - pattern.most_over_fine),
            (f"{fine} … {middle}", "the_rest", 0),
            (f"{middle} … {coarse}", "at_most", pattern.most_over_middle),
            (f"> {coarse}", "at_most", 0),
        )
        for tier, (span, rule, count) in enumerate(entries):
            y = self._y + 62 - 27 * tier
            self.add(Rect, x, y - 2, 10, 10, fillColor=_COLOURS[tier], strokeColor=None)
            self.text(x + 16, y, span, "start", bold=True)
            self._lines(
                x + 72, y, self._translator.lines(f"certificate.teeth_{rule}", have=tiers.count(tier), count=count)
            )
        self._lines(x, self._y - 52, self._translator.lines("certificate.legend_disc"), GREY)
        self._lines(x, self._y - 74, self._translator.lines("certificate.legend_dot"), GREY)

    def _lines(self, x: float, y: float, lines: Sequence[str], colour: Color = INK) -> None:
        for row, line in enumerate(lines):
            self.text(x, y - 9 * row, line, "start", colour=GREY if row else colour)

    def _tier(self, gap: Decimal) -> int:
        return sum(gap > limit for limit in self._limits)

    def _radius(self, gap: Decimal) -> float:
        return _INNER + (_OUTER - _INNER) * min(float(gap / self._limits[-1]), _OFF_SCALE)

    def _at(self, tooth: float, radius: float) -> tuple[float, float]:
        angle = math.tau * (tooth - 1) / self._pattern.teeth
        return self._x + radius * math.sin(angle), self._y + radius * math.cos(angle)
