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
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED, Translator
from splinecheck.texts import Language, number
from splinecheck.version import __version__

_COLOURS = {"acceptable": GREEN, "marginal": AMBER, "unacceptable": RED}
_MOST_COLUMNS, _MOST_IN_A_CELL = 5, 60


def render(study: GaugeRR | BiasStudy, languages: Sequence[Language]) -> bytes:
    translator, kind = Translator(languages), "rr" if isinstance(study, GaugeRR) else study.kind
    name, stamp = translator.lines(f"study.title_{kind}"), f"{study.time:%Y-%m-%d}"
    headline = translator.line(f"study.{study.grade}").upper()
    signatories = [(translator.line("study.made_by"), study.about.operator), (translator.line("study.approved_by"), "")]
    digest = [f"{translator.line('study.hash')}, splinecheck {__version__}", study.source.sha256]
    sections = (
        [blocks.title(study.about.organisation, name, stamp, NAVY)],
        [blocks.banner(headline, translator.each(conclusion(study).text), _COLOURS[study.grade])],
        [
            blocks.particulars(
                [(translator.lines(code), [value]) for code, value in _particulars(study, translator) if value]
            )
        ],
        _findings(study, translator),
        [blocks.side_by_side(chart) for chart in study_charts(study, WIDTH, translator)],
        _readings(study, translator),
        [
            *blocks.heading(translator.line("certificate.notes")),
            *blocks.bullets(translator.each(note.text) for note in study.notes),
            *blocks.remark(translator.lines(f"study.method_{kind}")),
        ],
    )
    story = blocks.sealed(sections, blocks.signatures(signatories, translator.line("certificate.signature"), digest))
    return render_pdf([Document(f"{' / '.join(name)}, {stamp}", story)], translator)


def _particulars(study: GaugeRR | BiasStudy, translator: Translator) -> Iterator[tuple[str, str]]:
    about = study.about
    yield "certificate.instrument", about.gauge
    yield "study.characteristic", about.characteristic
    yield "study.tolerance", _length(translator.lang, about.tolerance) if about.tolerance else ""
    yield "certificate.source", study.source.name
    if isinstance(study, GaugeRR):
        size = {"appraisers": len(study.appraisers), "parts": len(study.parts), "trials": study.trials}
        yield "study.plan", translator.line("study.size", **size)


def _findings(study: GaugeRR | BiasStudy, translator: Translator) -> Iterator[Flowable]:
    for tables in zip(*(findings(study, lang) for lang in translator.languages), strict=True):
        rows = [
            [cells[:1] if cells[0][-1:].isdigit() else list(dict.fromkeys(cells)) for cells in zip(*row, strict=True)]
            for row in zip(*(each.rows for each in tables), strict=True)
        ]
        header = tables[0].header
        shares = (0.36, *[0.64 / (len(header) - 1)] * (len(header) - 1))
        if tables[0].title == "study.bias":
            weights = (1.1, 0.9, 1.1, 1.9, 1, 1, 1)[: len(header)]
            shares = tuple(weight / sum(weights) for weight in weights)
        table = blocks.table([translator.lines(code) for code in header], rows, shares)
        yield KeepTogether([*blocks.heading(translator.line(tables[0].title))[1:], table])


def _readings(study: GaugeRR | BiasStudy, translator: Translator) -> Iterator[Flowable]:
    def listed(values: Sequence[float]) -> str:
        return "; ".join(_length(translator.lang, value) for value in values)

    yield from blocks.heading(translator.line("study.readings"), room=110)
    if isinstance(study, BiasStudy):
        rows = [
            [listed([reference]), listed(values[start : start + _MOST_IN_A_CELL])]
            for reference, values in sorted(study.readings.items())
            for start in range(0, len(values), _MOST_IN_A_CELL)
        ]
        yield blocks.table(
            [translator.lines("study.reference"), translator.lines("study.readings")], rows, (0.15, 0.85)
        )
        return
    for start in range(0, len(study.appraisers), _MOST_COLUMNS):
        columns = slice(start, start + _MOST_COLUMNS)
        names, readings = study.appraisers[columns], study.readings[columns]
        rows = [[name, *(listed(parts[part]) for parts in readings)] for part, name in enumerate(study.parts)]
        header = [
            translator.lines("term.part"),
            *([name] if name else translator.lines("study.readings") for name in names),
        ]
        yield blocks.table(header, rows, (0.13, *[0.87 / len(names)] * len(names)))


def _length(lang: Language, value: float) -> str:
    return number(lang, pad(Decimal(f"{value:.7f}")))
