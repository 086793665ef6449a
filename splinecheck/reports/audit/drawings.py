"""The charts of a quality report, and the run chart of the bench."""

import math
from collections.abc import Sequence

from reportlab.graphics.shapes import Drawing

from splinecheck.inspection.specification import Characteristic
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import Cause, ChartName, PartValue, Process
from splinecheck.reports.drawings.charts import Level, Series, control_chart, histogram_chart, line_chart, pareto_chart
from splinecheck.reports.drawings.plot import figure
from splinecheck.reports.drawings.sketch import Pair
from splinecheck.reports.style import GREY, RED
from splinecheck.texts import Language, say

_MOST_CAUSES, _MOST_PARTS = 12, 50


def run_chart(
    size: Characteristic, parts: Sequence[PartValue], room: Pair, lang: Language, first: int = 1, title: str = ""
) -> Drawing:
    """Draw each part's mean, and a stroke from its smallest reading to its largest, against the limits."""
    lower, upper = size.deciding_limits
    low, high = -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)
    numbered = list(enumerate(parts, first))
    strokes = [Series([(x, part.smallest), (x, part.largest)], "line", GREY) for x, part in numbered]
    beyond = [(x, y) for x, part in numbered for y in (part.smallest, part.largest) if not low <= y <= high]
    means = Series([(x, part.mean) for x, part in numbered])
    failing = Series(beyond, "dots", RED, range(len(beyond)))
    return line_chart([*strokes, means, failing], _limits(size, lang), room, lang, title)


def process_run(process: Process, room: Pair, lang: Language) -> Drawing:
    parts = process.recent[-_MOST_PARTS:]
    title = say(lang, "audit.chart_run", count=len(parts), unit=phrases.unit(lang, process.size))
    return run_chart(process.size, parts, room, lang, process.means.count - len(parts) + 1, title)


def process_histogram(process: Process, room: Pair, lang: Language) -> Drawing:
    title = say(lang, "audit.chart_histogram", unit=phrases.unit(lang, process.size))
    return histogram_chart(process.histogram, _limits(process.size, lang), room, lang, title)


def process_chart(process: Process, name: ChartName, room: Pair, lang: Language) -> Drawing:
    chart = process.charts[name]
    title = f"{say(lang, f'audit.chart_{name}')}, {phrases.unit(lang, process.size)}"
    if chart.points[0].number > 2:
        title += f" ({say(lang, 'audit.last_points', count=len(chart.points))})"
    return control_chart(chart, room, lang, title)


def causes_chart(causes: Sequence[tuple[Cause, int]], width: float, lang: Language) -> Drawing:
    bars = [(phrases.cause(lang, cause), count) for cause, count in causes[:_MOST_CAUSES]]
    if rest := sum(count for _, count in causes[_MOST_CAUSES:]):
        bars.append((say(lang, "audit.other_causes"), rest))
    return pareto_chart(bars, width, lang)


def _limits(size: Characteristic, lang: Language) -> list[Level]:
    """A limit that doesn't decide is dashed and in brackets, as on the certificate."""
    levels = []
    for limit, deciding in zip((size.min, size.max), size.deciding_limits, strict=True):
        if limit is not None:
            label = figure(lang, float(limit), min(4, len(f"{limit:f}".partition(".")[2])))
            decides = deciding is not None
            colour = RED if decides else GREY
            levels.append(Level(float(limit), label if decides else f"({label})", colour, not decides))
    return levels
