"""The report of a study, with every reading in it, so that anyone can work it out again."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportlab.platypus import Flowable, KeepTogether

from splinecheck.parsing.numbers import pad
from splinecheck.reports import blocks
from splinecheck.reports.lab.gauge_wording import day
from splinecheck.reports.pages import WIDTH, Document, render_pdf
from splinecheck.reports.study.drawings import study_charts
from splinecheck.reports.study.model import BiasStudy, GaugeRR
from splinecheck.reports.study.tables import conclusion, findings
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED
from splinecheck.reports.writer import DocumentWriter
from splinecheck.texts import Language, number
from splinecheck.version import __version__

_COLOURS = {"acceptable": GREEN, "marginal": AMBER, "inconclusive": AMBER, "unacceptable": RED}
_MOST_COLUMNS, _MOST_IN_A_CELL = 5, 60


def render(study: GaugeRR | BiasStudy, languages: Sequence[Language]) -> bytes:
    writer = DocumentWriter(languages)
    name, stamp = writer.lines(f"study.title_{study.kind}"), day(writer.lang, study.time)
    headline = writer.line(f"study.{study.grade}").upper()
    signatories = {"study.made_by": study.about.operator, "study.approved_by": ""}
    digest = [f"{writer.line('study.hash')}, splinecheck {__version__}", study.source.sha256]
    sections = (
        [blocks.title(study.about.organisation, name, stamp, NAVY)],
        [blocks.banner(headline, writer.versions(conclusion(study).text), _COLOURS[study.grade])],
        [writer.particulars((code, [value]) for code, value in _particulars(study, writer))],
        _findings(study, writer),
        [blocks.side_by_side(chart) for chart in study_charts(study, WIDTH, writer)],
        _readings(study, writer),
        [
            *writer.heading("certificate.notes"),
            *writer.bullets(study.notes),
            *writer.remark(f"study.method_{study.kind}"),
        ],
    )
    story = blocks.sealed(sections, writer.signatures(signatories, digest))
    return render_pdf([Document(f"{' / '.join(name)}, {stamp}", story)], writer)


def _particulars(study: GaugeRR | BiasStudy, writer: DocumentWriter) -> Iterator[tuple[str, str]]:
    about = study.about
    yield "certificate.instrument", about.gauge
    yield "study.characteristic", about.characteristic
    yield "study.tolerance", _length(writer.lang, about.tolerance) if about.tolerance else ""
    yield "certificate.source", study.source.name
    if isinstance(study, GaugeRR):
        yield "study.plan", writer.line("study.size", **study.counts)


def _findings(study: GaugeRR | BiasStudy, writer: DocumentWriter) -> Iterator[Flowable]:
    for tables in zip(*(findings(study, lang) for lang in writer.languages), strict=True):
        rows = [
            [cells[:1] if cells[0][-1:].isdigit() else list(dict.fromkeys(cells)) for cells in zip(*row, strict=True)]
            for row in zip(*(version.rows for version in tables), strict=True)
        ]
        header = tables[0].header
        shares = (0.36, *[0.64 / (len(header) - 1)] * (len(header) - 1))
        if tables[0].title == "study.bias":
            weights = (1.1, 0.9, 1.1, 1.9, 1, 1, 1)[: len(header)]
            shares = tuple(weight / sum(weights) for weight in weights)
        table = writer.table(header, rows, shares)
        yield KeepTogether([*writer.heading(tables[0].title)[1:], table])


def _readings(study: GaugeRR | BiasStudy, writer: DocumentWriter) -> Iterator[Flowable]:
    def listed(values: Sequence[float]) -> str:
        return "; ".join(_length(writer.lang, value) for value in values)

    yield from writer.heading("study.readings", room=110)
    if isinstance(study, BiasStudy):
        rows = [
            [listed([reference]), listed(values[start : start + _MOST_IN_A_CELL])]
            for reference, values in sorted(study.readings.items())
            for start in range(0, len(values), _MOST_IN_A_CELL)
        ]
        yield writer.table(["study.reference", "study.readings"], rows, (0.15, 0.85))
        return
    for start in range(0, len(study.appraisers), _MOST_COLUMNS):
        columns = slice(start, start + _MOST_COLUMNS)
        names, readings = study.appraisers[columns], study.readings[columns]
        rows = [[name, *(listed(parts[part]) for parts in readings)] for part, name in enumerate(study.parts)]
        header = [writer.lines("term.part"), *([name] if name else writer.lines("study.readings") for name in names)]
        yield blocks.table(header, rows, (0.13, *[0.87 / len(names)] * len(names)))


def _length(lang: Language, value: float) -> str:
    return number(lang, pad(Decimal(f"{value:.7f}")))
