"""The pages of a quality report that show one characteristic each."""

from collections.abc import Iterator
from functools import partial

from reportlab.platypus import Flowable, Spacer

from splinecheck.reports import blocks, wording
from splinecheck.reports.audit import drawings, phrases
from splinecheck.reports.audit.model import ChartName, Process
from splinecheck.reports.drawings.plot import figure
from splinecheck.reports.pages import WIDTH
from splinecheck.reports.style import GREY, paragraph
from splinecheck.reports.writer import DocumentWriter, TextRow
from splinecheck.statistics.capability import Indices
from splinecheck.statistics.control import BY_CHANCE, RULES

_HALF = WIDTH / 2 - 6
_ROWS: dict[tuple[ChartName, ...], float] = {  # and their heights
    ("individuals",): 92,
    ("moving_range",): 64,
    ("ewma",): 70,
    ("mean", "range"): 92,
}
_MOST_NAMED = 12


def process_section(process: Process, number: int, subgroup: int, writer: DocumentWriter) -> Iterator[Flowable]:
    lang = writer.lang
    name = " / ".join(writer.versions(phrases.characteristic, process))
    yield from blocks.heading(f"{number}. {name}", room=600 if process.charts else 250)
    days = " — ".join(dict.fromkeys(map(str, process.period)))
    yield paragraph(f"{phrases.product(lang, process.product)}; {days}", 8.5, colour=GREY)
    yield Spacer(0, 3)
    yield _figures(process, writer)
    if process.capability.within and process.capability.overall:
        yield Spacer(0, 5)
        yield _indices(process.capability.within, process.capability.overall, writer)
    yield Spacer(0, 3)
    yield from writer.bullets(phrases.cautions(process))
    squeeze = 1 if len(writer.languages) == 1 else 0.82  # two languages need more of the page for words
    half = (_HALF, 112 * squeeze)
    yield blocks.side_by_side(
        drawings.process_histogram(process, half, lang), drawings.process_run(process, half, lang)
    )
    for names, height in _ROWS.items():
        if names[0] in process.charts:
            room = (WIDTH if len(names) == 1 else _HALF, height * squeeze)
            yield blocks.side_by_side(*(drawings.process_chart(process, chart, room, lang) for chart in names))
    if process.charts:
        yield Spacer(0, 5)
        yield _signals(process, subgroup, writer)
        yield from _named_points(process, writer)


def _figures(process: Process, writer: DocumentWriter) -> Flowable:
    lang, means, size = writer.lang, process.means, process.size

    def length(value: float) -> str:
        return figure(lang, value, 4)

    cells = {
        "limits": wording.deciding_limits(lang, size),
        "parts": str(means.count),
        "readings": str(process.readings),
        "outside": str(process.outside),
        "extremes": " … ".join(map(length, process.extremes)),
        "mean": length(means.mean),
        "sigmas": f"{length(means.within)} / {length(means.overall)}" if means.count > 1 else "—",
        "within_part": length(process.within_part) if process.readings > means.count else "—",
    }
    shares = (0.17, 0.08, 0.09, 0.1, 0.19, 0.1, 0.15, 0.12)
    return writer.table([f"audit.{name}" for name in cells], [list(cells.values())], shares)


def _indices(within: Indices, overall: Indices, writer: DocumentWriter) -> Flowable:
    index = partial(phrases.index, writer.lang)
    rows: list[TextRow] = []
    for name, indices in (("within", within), ("overall", overall)):
        sides = map(index, (indices.potential, indices.lower, indices.upper))
        least = paragraph(index(indices.least), 7.5, bold=True, centred=True)
        rows.append([writer.lines(f"audit.indices_{name}"), *sides, least])
    header = [writer.lines("audit.index"), *([f"Cp{end}, Pp{end}"] for end in ("", "l", "u", "k"))]
    return blocks.table(header, rows, (0.28, 0.18, 0.18, 0.18, 0.18))


def _signals(process: Process, subgroup: int, writer: DocumentWriter) -> Flowable:
    """Beside each count stands what chance alone would give, or a long steady run would look alarming."""
    rows = []
    for name, chart in process.charts.items():
        if name in ("individuals", "mean"):
            by_chance = {rule: figure(writer.lang, BY_CHANCE[rule] * chart.count, 1) for rule in RULES}
            counts = (f"{chart.signals[rule]} ({by_chance[rule]})" for rule in RULES)
            rows.append([writer.lines(f"audit.signals_{name}", size=subgroup), *counts])
    return writer.table(
        ["audit.signals", *(f"audit.rule_{rule}" for rule in RULES)], rows, (0.25, *[0.15] * len(RULES))
    )


def _named_points(process: Process, writer: DocumentWriter) -> Iterator[Flowable]:
    pairs = zip(process.charts["individuals"].points, process.recent, strict=True)
    beyond = [f"{part.serial} ({point.number})" for point, part in pairs if "beyond" in point.broken]
    if beyond:
        yield from writer.remark("audit.beyond_parts", parts="; ".join(beyond[-_MOST_NAMED:]))
