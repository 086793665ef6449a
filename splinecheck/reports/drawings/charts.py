"""Charts as drawings, which serve a PDF and, as SVG, a page. Sizes are (width, height) in points."""

from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING

from reportlab.graphics.shapes import Drawing
from reportlab.lib.colors import HexColor

from splinecheck.reports.drawings.plot import Level as Level
from splinecheck.reports.drawings.plot import (
    Plot,
    Ticks,
    figure,
    round_ticks,
    scale,
    shortened,
    text_width,
)
from splinecheck.reports.drawings.plot import Series as Series
from splinecheck.reports.drawings.sketch import Pair, Sketch
from splinecheck.reports.style import AMBER, GREEN, INK, RED
from splinecheck.texts import Language, say

if TYPE_CHECKING:  # scipy takes half a second to load, and a plain line chart has no need of it
    from splinecheck.statistics.control import ControlChart
    from splinecheck.statistics.histogram import Histogram

_BAR = HexColor("#8fa9c9")
_ROW = 13


def line_chart(
    series: Sequence[Series],
    levels: Sequence[Level],
    size: Pair,
    lang: Language,
    title: str = "",
    x_ticks: Ticks | None = None,
) -> Drawing:
    """Draw any points and lines against limits. Without `x_ticks`, the axis is numbered."""
    xs = [x for line in series for x, _ in line.points]
    across = scale([*xs, *(x for x, _ in x_ticks or ())], 0.03)
    up = scale([*(y for line in series for _, y in line.points), *(level.value for level in levels)])
    plot = Plot(size, title, across, up, right=max([62, *(text_width(level.label) + 5 for level in levels)]))
    numbered = round_ticks(lang, across, int(size[0] / 50), whole=all(x == int(x) for x in xs))
    plot.axes(numbered if x_ticks is None else x_ticks, round_ticks(lang, up, max(4, int(size[1] / 20))))
    plot.levels(levels)
    for line in series:
        plot.series(line)
    return plot.drawing


def control_chart(chart: "ControlChart", size: Pair, lang: Language, title: str = "") -> Drawing:
    """A point that breaks a run rule is a red diamond."""
    marked = [index for index, point in enumerate(chart.points) if point.broken]
    series = Series([(point.number, point.value) for point in chart.points], marked=marked)
    return line_chart([series], control_levels(chart, lang), size, lang, title)


def control_levels(chart: "ControlChart", lang: Language) -> list[Level]:
    def level(name: str, value: float) -> Level:
        label = f"{say(lang, f'chart.{name}')} {figure(lang, value, 4)}"
        return Level(value, label, GREEN) if name == "centre" else Level(value, label, AMBER, dashed=True)

    return [level("lower", chart.lower), level("centre", chart.centre), level("upper", chart.upper)]


def histogram_chart(
    histogram: "Histogram", limits: Sequence[Level], size: Pair, lang: Language, title: str = ""
) -> Drawing:
    """The readings beyond a limit are the red foot of their bar."""
    bars = histogram.bars
    across = scale([*(edge for bar in bars for edge in (bar.low, bar.high)), *(limit.value for limit in limits)], 0.15)
    up = (0, max((bar.count for bar in bars), default=1) * 1.08)
    plot = Plot(size, title, across, up, right=14, top=23)
    plot.axes(round_ticks(lang, across, int(size[0] / 45)), round_ticks(lang, up, whole=True))
    for bar in bars:
        gap = (bar.high - bar.low) * 0.05
        for count, colour in ((bar.count, _BAR), (bar.outside, RED)):
            if count:
                plot.box(plot.at(bar.low + gap, 0), plot.at(bar.high - gap, count), colour)
    for index, limit in enumerate(sorted(limits, key=lambda limit: limit.value)):
        x, _ = plot.at(limit.value, 0)
        plot.stroke((x, plot.bottom), (x, plot.top + 1), limit.colour, 0.9, limit.dashed)
        half = text_width(limit.label) / 2
        # Two limits close together: their labels part to the left and the right.
        apart = len(limits) < 2 or abs(plot.at(limits[0].value, 0)[0] - plot.at(limits[-1].value, 0)[0]) > 2.4 * half
        centre = x if apart else x + (half + 2) * (1 if index else -1)
        plot.caption((min(max(centre, half), size[0] - half), plot.top + 3.5), limit.label, colour=limit.colour)
    for count, x, anchor in ((histogram.below, plot.left + 3, "start"), (histogram.above, plot.right, "end")):
        if count:
            plot.caption((x, plot.top - 9), say(lang, "chart.off_scale", count=count), anchor, RED)
    return plot.drawing


def pareto_chart(counts: Sequence[tuple[str, int]], width: float, lang: Language) -> Drawing:
    """Draw bars in the order given, each with its count, its share and the running share."""
    sheet = Sketch(width, _ROW * (len(counts) + 1))
    total, most = sum(count for _, count in counts), max((count for _, count in counts), default=1)
    start, end = width * 0.46, width - 135
    columns = (width - 95, width - 55, width)
    for x, name in zip(columns, ("count", "share", "cumulative"), strict=True):
        sheet.caption((x, _ROW * len(counts) + 3), say(lang, f"chart.{name}"), "end")
    for row, ((label, count), running) in enumerate(zip(counts, accumulate(n for _, n in counts), strict=True)):
        y = _ROW * (len(counts) - row - 1)
        sheet.caption((0, y + 4), shortened(label, start - 5), "start", INK)
        sheet.box((start, y + 2), (start + (end - start) * count / most, y + _ROW - 2), _BAR)
        shares = (f"{figure(lang, 100 * part / total, 0)} %" for part in (count, running))
        for x, text in zip(columns, (str(count), *shares), strict=True):
            sheet.caption((x, y + 4), text, "end", INK)
    return sheet.drawing
