"""The wear of a gauge as charts and a report, and the list of a recall."""

from collections.abc import Sequence
from datetime import timedelta

from reportlab.graphics.shapes import Drawing
from reportlab.platypus import Flowable, Spacer

from splinecheck.gauges.history import Fitness
from splinecheck.gauges.recall import Recall
from splinecheck.gauges.wear import Forecast, Wear
from splinecheck.reports import blocks, wording
from splinecheck.reports.drawings.charts import Level, Series, line_chart
from splinecheck.reports.drawings.sketch import Pair
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.pages import WIDTH, render_pdf
from splinecheck.reports.style import AMBER, GREY, NAVY, RED, paragraph
from splinecheck.reports.writer import DocumentWriter
from splinecheck.texts import Language, citation, say

_CHART = (WIDTH, 170.0)
_DATE_TICKS = 4


def wear_charts(wear: Wear, size: Pair, lang: Language) -> tuple[Drawing, Drawing]:
    """Chart the wear against uses, and against time."""
    days = [wear.days(point) for point in wear.points]
    last = max(days[-1], int(wear.by_days.expected or 0))
    marks = sorted({last * step // _DATE_TICKS for step in range(_DATE_TICKS + 1)})
    ticks = [(mark, gauge_wording.day(lang, wear.points[0].day + timedelta(days=mark))) for mark in marks]
    limit = [Level(0, say(lang, "wear.limit"))]
    name = gauge_wording.short_name(lang, wear.characteristic)
    titles = [say(lang, f"wear.chart_{axis}", name=name) for axis in ("uses", "days")]
    return (
        line_chart(_series(wear, [point.uses for point in wear.points], wear.by_uses), limit, size, lang, titles[0]),
        line_chart(_series(wear, days, wear.by_days), limit, size, lang, titles[1], ticks),
    )


def wear_report(
    status: Fitness, wears: Sequence[Wear], languages: Sequence[Language], *, simulated: bool, organisation: str
) -> bytes:
    writer = DocumentWriter(languages)
    story: list[Flowable] = []
    for wear in wears:
        story += blocks.heading(gauge_wording.short_name(writer.lang, wear.characteristic))
        story += blocks.bullets(zip(*(gauge_wording.wear_findings(lang, wear) for lang in languages), strict=True))
        for chart in wear_charts(wear, _CHART, writer.lang):
            story += [Spacer(0, 6), chart, Spacer(0, 4)]
        story.append(
            writer.table(gauge_wording.WEAR_COLUMNS, list(gauge_wording.wear_rows(writer.lang, wear)), [0.2] * 5)
        )
    heading = organisation, wears[0].points[-1].calibration  # it changes only with a new calibration
    return _render("wear.title", status, [*story, *writer.remark("wear.method")], writer, heading, simulated)


def recall_report(recall: Recall, languages: Sequence[Language], *, simulated: bool, organisation: str) -> bytes:
    writer = DocumentWriter(languages)
    story: list[Flowable] = [
        paragraph(gauge_wording.minute(writer.lang, recall.time, recall.time.tzinfo), colour=GREY),
        Spacer(0, 6),
    ]
    story += blocks.bullets(zip(*(gauge_wording.recall_findings(lang, recall) for lang in languages), strict=True))
    rows = [gauge_wording.recall_row(writer.lang, part, recall.time.tzinfo) for part in recall.parts]
    if rows:
        story += writer.heading("recall.parts")
        story.append(writer.table(gauge_wording.RECALL_COLUMNS, rows, (0.15, 0.15, 0.11, 0.19, 0.08, 0.12, 0.2)))
    story += writer.remark("recall.scope")
    return _render("recall.title", recall.status, story, writer, (organisation, recall.number), simulated)


def _render(
    title: str,
    status: Fitness,
    story: Sequence[Flowable],
    writer: DocumentWriter,
    heading: tuple[str, str],
    simulated: bool,
) -> bytes:
    """`heading` is the organisation and the report's number."""
    item, name, (organisation, number) = status.item, writer.lines(title), heading
    what = " / ".join(writer.versions(gauge_wording.item_name, item))
    about = wording.joined(item.id, what, citation(writer.lang, item.designation))
    numbered = say(writer.lang, "certificate.number", id=number) if number else item.id
    stamp = [numbered, writer.line(f"register.state_{status.state}")]
    head = [blocks.title(organisation, name, stamp, RED if status.cause else NAVY), paragraph(about, 10, bold=True)]
    signed = writer.signatures({"lab.drawn_up_by": "", "calibration.authorised_by": ""})
    paper = writer.paper(f"{' / '.join(name)}: {item.id}", [*head, *story, signed], simulated=simulated)
    return render_pdf([paper], writer)


def _series(wear: Wear, xs: Sequence[int], forecast: Forecast) -> list[Series]:
    points = [(float(x), float(point.reserve_um)) for x, point in zip(xs, wear.points, strict=True)]
    series = [Series(points, "dots", marked=[index for index, (_, left) in enumerate(points) if left < 0])]
    if line := forecast.line:
        series.insert(0, Series([(x, line.at(x)) for x in (xs[0], xs[-1])], "line", GREY))
        if forecast.expected is not None:
            series.insert(0, Series([(x, line.at(x)) for x in (xs[-1], forecast.expected)], "dashed", AMBER))
    return series
