"""A drawing of the T and Te zones with the readings on it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, Rect
from reportlab.lib.colors import HexColor, white

from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.numbers import MICROMETRE, signed, trim
from splinecheck.reports import wording
from splinecheck.reports.drawings.disc import disc
from splinecheck.reports.drawings.sketch import Sketch
from splinecheck.reports.style import GREY, INK, STATUS_COLOURS, Translator
from splinecheck.texts import number, say

_TOTAL, _ELEMENT = HexColor("#e3ebf5"), HexColor("#cfe8d6")
_ROW, _MOST_ROWS_HEIGHT, _BELOW, _ABOVE = 9.5, 120, 22, 36
_MARGIN = 0.3  # of T, on each side


def zones(size: Characteristic, results: Sequence[Result], width: float, translator: Translator) -> Drawing:
    """The axis is the size itself, so the picture agrees with the verdict under linear and exact limits alike."""
    if size.flank and not size.flank.terms and size.flank.zone.go_total == size.flank.zone.go_element:
        size = replace(size, flank=None)  # a gauge has no Te, and in service its limits are not those of its zone
    return disc(size, results, width, translator) if size.series else _Zones(size, results, width, translator).drawing


def can_draw(size: Characteristic) -> bool:
    """A zone needs two limits, and a side on which the material lies."""
    has_sides = size.kind in ("external", "internal") and size.unit == "mm"
    return bool(size.series or (has_sides and size.nominal and size.min is not None and size.max is not None))


@dataclass(frozen=True)
class _Limit:
    name: str
    size: Decimal
    deviation_um: Decimal
    decides: bool


def _limits(size: Characteristic) -> list[_Limit]:
    """From the GO side to the NO-GO side: three of a flank size, two of any other."""
    flank = size.flank
    if flank:
        sizes, deviations = (wording.named_limits(flank, zone) for zone in (flank.zone, flank.deviations_um))
        columns = zip(sizes, deviations, (False, not flank.go_gauge, True)[-len(sizes) :], strict=True)
        return [_Limit(*limit, deviation, decides) for limit, (_, deviation), decides in columns]
    assert size.min is not None
    assert size.max is not None
    named = (("es", size.max), ("ei", size.min)) if size.kind == "external" else (("EI", size.min), ("ES", size.max))
    return [_Limit(name, edge, trim((edge - (size.nominal or 0)) / MICROMETRE), True) for name, edge in named]


class _Zones(Sketch):
    def __init__(self, size: Characteristic, results: Sequence[Result], width: float, translator: Translator) -> None:
        self._size, self._limits, self._width, self._translator = size, _limits(size), width, translator
        low, high = sorted((float(self._limits[0].size), float(self._limits[-1].size)))
        self._from, self._to = low - (high - low) * _MARGIN, high + (high - low) * _MARGIN
        self._row = min(_ROW, _MOST_ROWS_HEIGHT / max(len(results), 1))
        self._top = _BELOW + self._row * max(len(results), 1) + 6
        super().__init__(width, self._top + _ABOVE)
        self._draw_zones()
        self._draw_limits()
        for row, result in enumerate(results):
            self._draw_reading(result, self._top - 3 - self._row * (row + 0.5))

    def _draw_zones(self) -> None:
        size, lang, (*edges, no_go) = self._size, self._translator.lang, self._limits
        bars = [("T", _ELEMENT, 11)]
        if size.flank:
            terms = wording.terms(size.flank)
            bars = [(terms.total, _TOTAL, 23), (terms.element, _ELEMENT, 11)][-len(edges) :]
        for edge, (name, colour, rise) in zip(edges, bars, strict=True):
            left, right = sorted((self._x(edge.size), self._x(no_go.size)))
            self.add(Rect, left, _BELOW, right - left, self._top + rise - _BELOW, fillColor=colour, strokeColor=None)
            text = f"{name} = {number(lang, abs(no_go.deviation_um - edge.deviation_um))} {say(lang, 'term.um')}"
            self.text((left + right) / 2, self._top + rise - 8.5, text, bold=True)
        what = size.flank.symbol if size.flank else size.field
        self.text(0, self._top + 26, f"{size.name} ({what})" if what else size.name, "start", bold=True)
        ends = ("certificate.material_gone", "certificate.material_left")
        left_end, right_end = ends if size.kind == "external" else reversed(ends)
        for x, anchor, code in ((0, "start", left_end), (self._width, "end", right_end)):
            lines = self._translator.lines(code)
            for row, line in enumerate(lines if len(lines) > 1 else lines[0].split()):
                self.text(x, self._top + 13 - 8 * row, line, anchor, colour=GREY)

    def _draw_limits(self) -> None:
        lang = self._translator.lang
        self.add(Line, 0, _BELOW, self._width, _BELOW, strokeColor=GREY, strokeWidth=0.5)
        for limit in self._limits:
            pen = {"strokeWidth": 1.1} if limit.decides else {"strokeWidth": 0.5, "strokeDashArray": [2, 2]}
            x = self._x(limit.size)
            self.add(Line, x, _BELOW - 3, x, self._top + 11, strokeColor=INK, **pen)
            self.text(x, 11, f"{limit.name} {number(lang, signed(limit.deviation_um))}", bold=limit.decides)
            self.text(x, 2.5, number(lang, limit.size), colour=GREY)

    def _draw_reading(self, result: Result, y: float) -> None:
        """Shape tells as much as colour, for a black-and-white copy. An arrow points at a reading off the scale."""
        assert isinstance(result.value, Decimal)
        colour, exact_x = STATUS_COLOURS[result.status], self._x(result.value)
        x = min(max(exact_x, 4), self._width - 4)
        paint = {"strokeColor": colour, "fillColor": white if result.status == "replaced" else colour}
        if x != exact_x:
            tip = 4 if exact_x > x else -4
            self.add(Polygon, [x + tip, y, x - tip, y + 3.3, x - tip, y - 3.3], **paint)
        elif result.status == "good":
            self.add(Circle, x, y, 2.5, **paint)
        else:
            self.add(Polygon, [x - 3.3, y, x, y + 3.3, x + 3.3, y, x, y - 3.3], **paint)
        if self._row == _ROW:
            text = f"{result.position}: {wording.value(self._translator.lang, result.value)}"
            on_left = x > self._width * 0.85
            self.text(x + (-7 if on_left else 7), y - 2.4, text, "end" if on_left else "start", colour=colour)

    def _x(self, size: Decimal) -> float:
        return (float(size) - self._from) / (self._to - self._from) * self._width
