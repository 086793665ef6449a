"""The report of a study, with every reading in it, so that anyone can work it out again."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportlab.platypus import Flowable, KeepTogether

from splinecheck.parsing.numbers import pad
from splinecheck.reports import blocks
from splinecheck.reports.pages import WIDTH, Document, render_pdf
from splinecheck.reports.study.drawings import study_charts
from splinecheck.reports.study.model import BiasStudy, GaugeRR
from splinecheck.reports.study.tables import conclusion, findings
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED, Voice
from splinecheck.texts import Language, number
from splinecheck.version import __version__

_COLOURS = {"acceptable": GREEN, "marginal": AMBER, "unacceptable": RED}
_MOST_COLUMNS, _MOST_IN_A_CELL = 5, 60


def render(study: GaugeRR | BiasStudy, languages: Sequence[Language]) -> bytes:
    voice, kind = Voice(languages), "rr" if isinstance(study, GaugeRR) else study.kind
    name, stamp = voice.lines(f"study.title_{kind}"), f"{study.time:%Y-%m-%d}"
    headline = voice.line(f"study.{study.grade}").upper()
    signatories = [(voice.line("study.made_by"), study.about.operator), (voice.line("study.approved_by"), "")]
    digest = [f"{voice.line('study.hash')}, splinecheck {__version__}", study.source.sha256]
    sections = (
        [blocks.title(study.about.organisation, name, stamp, NAVY)],
        [blocks.banner(headline, voice.each(conclusion(study).text), _COLOURS[study.grade])],
        [blocks.particulars([(voice.lines(code), [value]) for code, value in _particulars(study, voice) if value])],
        _findings(study, voice),
        [blocks.side_by_side(chart) for chart in study_charts(study, WIDTH, voice)],
        _readings(study, voice),
        [
            *blocks.heading(voice.line("certificate.notes")),
            *blocks.bullets(voice.each(note.text) for note in study.notes),
            *blocks.remark(voice.lines(f"study.method_{kind}")),
        ],
    )
    story = blocks.sealed(sections, blocks.signatures(signatories, voice.line("certificate.signature"), digest))
    return render_pdf([Document(f"{' / '.join(name)}, {stamp}", story)], voice)


def _particulars(study: GaugeRR | BiasStudy, voice: Voice) -> Iterator[tuple[str, str]]:
    about = study.about
    yield "certificate.instrument", about.gauge
    yield "study.characteristic", about.characteristic
    yield "study.tolerance", _length(voice.lang, about.tolerance) if about.tolerance else ""
    yield "certificate.source", study.source.name
    if isinstance(study, GaugeRR):
        size = {"appraisers": len(study.appraisers), "parts": len(study.parts), "trials": study.trials}
        yield "study.plan", voice.line("study.size", **size)


def _findings(study: GaugeRR | BiasStudy, voice: Voice) -> Iterator[Flowable]:
    for tables in zip(*(findings(study, lang) for lang in voice.languages), strict=True):
        rows = [
            [cells[:1] if cells[0][-1:].isdigit() else list(dict.fromkeys(cells)) for cells in zip(*row, strict=True)]
            for row in zip(*(each.rows for each in tables), strict=True)
        ]
        header = tables[0].header
        shares = (0.36, *[0.64 / (len(header) - 1)] * (len(header) - 1))
        if tables[0].title == "study.bias":
            weights = (1.1, 0.9, 1.1, 1.9, 1, 1, 1)[: len(header)]
            shares = tuple(weight / sum(weights) for weight in weights)
        table = blocks.table([voice.lines(code) for code in header], rows, shares)
        yield KeepTogether([*blocks.heading(voice.line(tables[0].title))[1:], table])


def _readings(study: GaugeRR | BiasStudy, voice: Voice) -> Iterator[Flowable]:
    def listed(values: Sequence[float]) -> str:
        return "; ".join(_length(voice.lang, value) for value in values)

    yield from blocks.heading(voice.line("study.readings"), room=110)
    if isinstance(study, BiasStudy):
        rows = [
            [listed([reference]), listed(values[start : start + _MOST_IN_A_CELL])]
            for reference, values in sorted(study.readings.items())
            for start in range(0, len(values), _MOST_IN_A_CELL)
        ]
        yield blocks.table([voice.lines("study.reference"), voice.lines("study.readings")], rows, (0.15, 0.85))
        return
    for start in range(0, len(study.appraisers), _MOST_COLUMNS):
        columns = slice(start, start + _MOST_COLUMNS)
        names, readings = study.appraisers[columns], study.readings[columns]
        rows = [[name, *(listed(parts[part]) for parts in readings)] for part, name in enumerate(study.parts)]
        header = [voice.lines("term.part"), *([name] if name else voice.lines("study.readings") for name in names)]
        yield blocks.table(header, rows, (0.13, *[0.87 / len(names)] * len(names)))


def _length(lang: Language, value: float) -> str:
    return number(lang, pad(Decimal(f"{value:.7f}")))
