"""A drawing of the T and Te zones with the readings on it."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, Rect, String
from reportlab.lib.colors import Color, HexColor, white

from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.lengths import signed
from splinecheck.reports import wording
from splinecheck.reports.style import BOLD, GREY, INK, REGULAR, STATUS_COLOURS, Voice, printable
from splinecheck.texts import number

_TOTAL, _ELEMENT = HexColor("#e3ebf5"), HexColor("#cfe8d6")
_ROW, _MOST_ROWS_HEIGHT, _BELOW, _ABOVE = 9.5, 120, 22, 36
_MARGIN = 0.3  # of T, on each side


def zones(size: Characteristic, results: Sequence[Result], width: float, voice: Voice) -> Drawing:
    """The axis is the size itself, so the picture agrees with the verdict under linear and exact limits alike."""
    return _Zones(size, results, width, voice).drawing


class _Zones:
    def __init__(self, size: Characteristic, results: Sequence[Result], width: float, voice: Voice) -> None:
        assert size.flank
        self._size, self._flank, self._width, self._voice = size, size.flank, width, voice
        zone = size.flank.zone
        low, high = sorted((float(zone.go_total), float(zone.no_go)))
        self._from, self._to = low - (high - low) * _MARGIN, high + (high - low) * _MARGIN
        self._row = min(_ROW, _MOST_ROWS_HEIGHT / max(len(results), 1))
        self._top = _BELOW + self._row * max(len(results), 1) + 6
        self.drawing = Drawing(width, self._top + _ABOVE)
        self._draw_zones()
        self._draw_limits()
        for row, result in enumerate(results):
            self._draw_reading(result, self._top - 3 - self._row * (row + 0.5))

    def _draw_zones(self) -> None:
        zone, deviations, lang = self._flank.zone, self._flank.deviations_um, self._voice.lang
        bars = (
            ("T", zone.go_total, deviations.go_total, _TOTAL, 23),
            ("Te", zone.go_element, deviations.go_element, _ELEMENT, 11),
        )
        for name, edge, deviation, colour, rise in bars:
            left, right = sorted((self._x(edge), self._x(zone.no_go)))
            self._add(Rect, left, _BELOW, right - left, self._top + rise - _BELOW, fillColor=colour, strokeColor=None)
            text = f"{name} = {number(lang, abs(deviations.no_go - deviation))} {self._voice.lines('term.um')[0]}"
            self._text((left + right) / 2, self._top + rise - 8.5, text, bold=True)
        self._text(0, self._top + 26, f"{self._size.name} ({self._flank.symbol})", "start", bold=True)
        ends = ("certificate.material_gone", "certificate.material_left")
        left_end, right_end = ends if self._size.kind == "external" else reversed(ends)
        for x, anchor, code in ((0, "start", left_end), (self._width, "end", right_end)):
            for row, line in enumerate(self._voice.lines(code)):
                self._text(x, self._top + 13 - 8 * row, line, anchor, colour=GREY)

    def _draw_limits(self) -> None:
        flank, lang = self._flank, self._voice.lang
        self._add(Line, 0, _BELOW, self._width, _BELOW, strokeColor=GREY, strokeWidth=0.5)
        sizes = wording.named_limits(flank.symbol, flank.zone)
        deviations = wording.named_limits(flank.symbol, flank.deviations_um)
        for (name, size), (_, deviation) in zip(sizes, deviations, strict=True):
            decides = size == flank.zone.no_go or (size == flank.zone.go_element and not flank.go_gauge)
            pen = {"strokeWidth": 1.1} if decides else {"strokeWidth": 0.5, "strokeDashArray": [2, 2]}
            x = self._x(size)
            self._add(Line, x, _BELOW - 3, x, self._top + 11, strokeColor=INK, **pen)
            self._text(x, 11, f"{name} {number(lang, signed(deviation))}", bold=decides)
            self._text(x, 2.5, number(lang, size), colour=GREY)

    def _draw_reading(self, result: Result, y: float) -> None:
        """Shape tells as much as colour, for a black-and-white copy. An arrow points at a reading off the scale."""
        assert isinstance(result.value, Decimal)
        colour, exact_x = STATUS_COLOURS[result.status], self._x(result.value)
        x = min(max(exact_x, 4), self._width - 4)
        paint = {"strokeColor": colour, "fillColor": white if result.status == "replaced" else colour}
        if x != exact_x:
            tip = 4 if exact_x > x else -4
            self._add(Polygon, [x + tip, y, x - tip, y + 3.3, x - tip, y - 3.3], **paint)
        elif result.status == "good":
            self._add(Circle, x, y, 2.5, **paint)
        else:
            self._add(Polygon, [x - 3.3, y, x, y + 3.3, x + 3.3, y, x, y - 3.3], **paint)
        if self._row == _ROW:
            text = f"{result.position}: {wording.value(self._voice.lang, result.value)}"
            on_left = x > self._width * 0.85
            self._text(x + (-7 if on_left else 7), y - 2.4, text, "end" if on_left else "start", colour=colour)

    def _x(self, size: Decimal) -> float:
        return (float(size) - self._from) / (self._to - self._from) * self._width

    def _text(
        self, x: float, y: float, text: str, anchor: str = "middle", *, bold: bool = False, colour: Color = INK
    ) -> None:
        font = BOLD if bold else REGULAR
        self._add(String, x, y, printable(text), fontName=font, fontSize=7, textAnchor=anchor, fillColor=colour)

    def _add(self, shape: Any, *geometry: Any, **paint: Any) -> None:
        self.drawing.add(shape(*geometry, **paint))
