"""The charts of a study."""

from statistics import fmean

from reportlab.graphics.shapes import Drawing

from splinecheck.reports.drawings.charts import Level, Series, control_levels, histogram_chart, line_chart
from splinecheck.reports.drawings.plot import figure, shortened
from splinecheck.reports.drawings.sketch import Pair
from splinecheck.reports.study.model import BiasStudy, GaugeRR
from splinecheck.reports.style import AMBER, GREEN, GREY, Translator
from splinecheck.statistics.bias import Linearity
from splinecheck.statistics.control import ControlChart
from splinecheck.statistics.histogram import Tally


def study_charts(study: GaugeRR | BiasStudy, width: float, translator: Translator) -> list[Drawing]:
    if isinstance(study, GaugeRR):
        size = width, 115
        ranges, means = (_by_appraiser(study, chart, size, translator) for chart in (study.ranges, study.means))
        return [ranges, means, _by_part(study, size, translator)]
    if study.linearity:
        return [_linearity(study, study.linearity, (width, 170), translator)]
    return [_histogram(study, (width, 130), translator)]


def _by_appraiser(study: GaugeRR, chart: ControlChart, size: Pair, translator: Translator) -> Drawing:
    """Only ranges are marked: means beyond the limits are wanted, since the gauge then tells the parts apart."""
    step, of_ranges = len(study.parts) + 1, chart is study.ranges
    series = []
    for index, parts in enumerate(study.readings):
        values = [max(trials) - min(trials) if of_ranges else fmean(trials) for trials in parts]
        marked = [part for part, value in enumerate(values) if of_ranges and value > chart.upper]
        series.append(Series(list(enumerate(values, index * step)), marked=marked))
    room = size[0] * 0.7 / len(study.appraisers)
    ticks = [(index * step + step / 2 - 1, shortened(name, room)) for index, name in enumerate(study.appraisers)]
    title = translator.line("study.chart_ranges" if of_ranges else "study.chart_means")
    return line_chart(series, control_levels(chart, translator.lang), size, translator.lang, title, ticks)


def _by_part(study: GaugeRR, size: Pair, translator: Translator) -> Drawing:
    """Each appraiser's readings stand a little apart, about the mean of the part."""
    count = len(study.appraisers)
    means = [fmean(fmean(parts[part]) for parts in study.readings) for part in range(len(study.parts))]
    points = [
        (part + (appraiser - (count - 1) / 2) * 0.4 / count, value - means[part])
        for appraiser, parts in enumerate(study.readings)
        for part, trials in enumerate(parts)
        for value in trials
    ]
    ticks = [(index, shortened(name, 40)) for index, name in enumerate(study.parts)]
    title = translator.line("study.chart_parts")
    return line_chart([Series(points, "dots")], [Level(0, "", GREEN)], size, translator.lang, title, ticks)


def _linearity(study: BiasStudy, found: Linearity, size: Pair, translator: Translator) -> Drawing:
    first, last = found.biases[0].reference, found.biases[-1].reference
    xs = [first + (last - first) * step / 30 for step in range(31)]
    series = [
        Series([(x, value - x) for x, values in study.readings.items() for value in values], "dots", GREY),
        *(Series([(x, found.band(x)[edge]) for x in xs], "dashed", AMBER) for edge in (0, 1)),
        Series([(x, found.line.at(x)) for x in xs], "line"),
    ]
    zero = Level(0, translator.lines("study.no_bias")[0], GREEN)
    return line_chart(series, [zero], size, translator.lang, translator.line("study.chart_linearity"))


def _histogram(study: BiasStudy, size: Pair, translator: Translator) -> Drawing:
    ((reference, values),) = study.readings.items()
    tally = Tally(None, None)
    for value in values:
        tally.add(value)
    level = Level(reference, figure(translator.lang, reference, 4), GREEN)
    return histogram_chart(tally.histogram(), [level], size, translator.lang, translator.line("study.chart_bias"))
