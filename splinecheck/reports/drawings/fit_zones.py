"""The usual diagram of tolerance zones about a zero line, and a calculation as a PDF."""

from collections.abc import Sequence
from decimal import Decimal

from reportlab.graphics.shapes import Drawing, Line, Rect
from reportlab.lib.colors import HexColor
from reportlab.platypus import Flowable, Spacer

from splinecheck.parsing.numbers import signed
from splinecheck.reports import blocks
from splinecheck.reports.drawings.sketch import Sketch
from splinecheck.reports.pages import WIDTH, Document, render_pdf
from splinecheck.reports.sheets import Panel, Sheet, SheetTable
from splinecheck.reports.style import GREY, INK, NAVY, Translator
from splinecheck.texts import Language, number, say

_FIRST, _OTHER = HexColor("#cfdff2"), HexColor("#f6dfb8")
_HEIGHT, _BOTTOM, _TOP = 200, 42, 168
_AXIS, _WIDEST_ZONE, _LINE = 30, 64, 10


def fit_zones(panels: Sequence[Panel], lang: Language) -> Drawing:
    """Draw the fits side by side, each to its own scale."""
    sketch, width = Sketch(WIDTH, _HEIGHT), WIDTH / len(panels)
    for index, panel in enumerate(panels):
        _draw_panel(sketch, panel, index * width, width, lang)
    return sketch.drawing


def sheet_pdf(title: str, sheet: Sheet, given: SheetTable, notes: Sequence[str], lang: Language) -> bytes:
    story: list[Flowable] = [blocks.title("", [title, sheet.subject], "", NAVY)]
    for table in (given, *sheet.tables):
        others = len(table.header) - 1
        first = 0.7 if others == 1 else 0.34
        shares = [first, *[(1 - first) / others] * others]
        story += [blocks.table([[cell] for cell in table.header], table.rows, shares), Spacer(0, 8)]
    if sheet.panels:
        story += [*blocks.heading(say(lang, "certificate.zones"), _HEIGHT + 30), fit_zones(sheet.panels, lang)]
    if notes:
        story += [*blocks.heading(say(lang, "certificate.notes")), *blocks.bullets([note] for note in notes)]
    return render_pdf([Document(title, story)], Translator([lang]))


def _draw_panel(sketch: Sketch, panel: Panel, left: float, width: float, lang: Language) -> None:
    edges = [Decimal(0), *(edge for band in panel.bands for edge in (band.lower, band.upper))]
    low, high = min(edges), max(edges)

    def y(deviation: Decimal | int) -> float:
        return _BOTTOM + (_TOP - _BOTTOM) * float((deviation - low) / ((high - low) or 1))

    sketch.text(left + width / 2, _HEIGHT - 10, panel.title, bold=True)
    sketch.text(left + width / 2, 4, panel.caption, colour=GREY)
    pitch = (width - _AXIS - 10) / len(panel.bands)
    zone = min(pitch * 0.7, _WIDEST_ZONE)
    for index, band in enumerate(panel.bands):
        x, bottom, top = left + _AXIS + pitch * (index + 0.5), y(band.lower), y(band.upper)
        paint = {"fillColor": _OTHER if index else _FIRST, "strokeColor": INK, "strokeWidth": 0.6}
        sketch.add(Rect, x - zone / 2, bottom, zone, top - bottom, **paint)
        # A figure that the zero line would strike out goes on its far side.
        above = y(0) if 0 < y(0) - top < _LINE else top
        below = y(0) if 0 < bottom - y(0) < _LINE else bottom
        sketch.text(x, above + 3, number(lang, signed(band.upper)))
        sketch.text(x, below - 8, number(lang, signed(band.lower)))
        sketch.text(x, 19, band.field, bold=True)
    sketch.add(Line, left + _AXIS - 4, y(0), left + width - 10, y(0), strokeColor=INK, strokeWidth=0.9)
    sketch.text(left + _AXIS - 7, y(0) - 2.5, "0", "end")
    sketch.text(left + _AXIS - 7, _TOP + 9, say(lang, "term.um"), "end", colour=GREY)
