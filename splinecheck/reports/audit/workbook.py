"""The quality report as a workbook, with the rows that anyone needs to work its figures out again."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain

from splinecheck.formats.writers.cells import Cell, xlsx_bytes
from splinecheck.reports import wording
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import FINALS, AuditReport, PartOutcome, PartValue, Process, Yields
from splinecheck.statistics.capability import Estimate
from splinecheck.statistics.control import RULES
from splinecheck.texts import Language, say
from splinecheck.version import __version__

SheetRows = Iterator[Sequence[Cell]]
_PRODUCT = ("term.designation", "term.part_number")
_PROCESS = ("audit.number", *_PRODUCT, "certificate.column_characteristic")


def render(
    report: AuditReport, parts: Iterable[PartOutcome], measured: Sequence[Iterable[PartValue]], lang: Language
) -> bytes:
    book = _Book(report, lang)
    sheets = {
        "summary": book.summary(),
        "yield": book.yields(),
        "causes": book.causes(),
        "capability": book.capability(),
        "charts": book.charts(),
        "histograms": book.histograms(),
        "gauges": book.gauges(),
        "overrides": book.overrides(),
        "rulings": book.rulings(),
        "ledger": book.ledger(),
        "parts": book.parts(parts),
        "measured": book.measured(measured),
    }
    kept = ("summary", "ledger") if report.unreadable else sheets
    return xlsx_bytes({say(lang, f"audit.sheet_{name}"): sheets[name] for name in kept})


class _Book:
    """Each method is a sheet, and its first row is the header."""

    def __init__(self, report: AuditReport, lang: Language) -> None:
        self._report, self._lang = report, lang

    def summary(self) -> SheetRows:
        report, lang = self._report, self._lang
        yield [say(lang, "audit.title"), report.organisation]
        yield [say(lang, "term.date"), f"{wording.stamp(report.time)}, splinecheck {__version__}"]
        yield from ([say(lang, code), value] for code, value in phrases.scope(lang, report.scope))
        yield self._words("sheet_ledger", phrases.check_state(report))
        if report.unreadable:
            yield [say(lang, "audit.no_statistics"), report.unreadable.text(lang)]
            return
        yield [*self._words("parts"), report.yields.parts]
        yield [*self._words("inspections"), report.inspections]
        yield [*self._words("first_pass"), phrases.share(lang, report.yields.first_pass)]
        yield [*self._words("final_yield"), phrases.share(lang, report.yields.final_yield)]
        yield from ([*self._words("attention"), point.text(lang)] for point in phrases.attention(report))

    def yields(self) -> SheetRows:
        def row(yields: Yields) -> list[Cell]:
            shares = (_ends(estimate, 100) for estimate in (yields.first_pass, yields.final_yield))
            return [yields.parts, yields.judged, *chain(*shares), *(yields.final[state] for state in FINALS)]

        shares = (self._with_ends(f"{name}, %") for name in self._words("first_pass", "final_yield"))
        yield [*self._words(*_PRODUCT, "parts", "judged"), *chain(*shares), *self._words(*(f"now_{n}" for n in FINALS))]
        yield from ([*product, *row(yields)] for product, yields in self._report.products.items())
        yield [*self._words("total"), None, *row(self._report.yields)]

    def causes(self) -> SheetRows:
        yield [*self._words("term.reason", "chart.count"), f"{say(self._lang, 'chart.cumulative')}, %"]
        for heading, causes in (("causes", self._report.causes), ("gaps", self._report.gaps)):
            yield self._words(heading)
            total = sum(count for _, count in causes)
            for (cause, count), running in zip(causes, accumulate(count for _, count in causes), strict=True):
                yield [phrases.cause(self._lang, cause), count, round(100 * running / total, 1)]

    def capability(self) -> SheetRows:
        figures = ("unit", "lower", "upper", "parts", "readings", "outside", "smallest", "largest", "mean")
        indices = chain(*map(self._with_ends, ("Cp", "Cpk", "Pp", "Ppk")))
        spreads = self._words("sigma_within", "sigma_overall")
        yield [*self._words(*_PROCESS, *figures), *spreads, *indices, *self._words("process", "certificate.notes")]
        for name, process in self._processes():
            means, found = process.means, process.capability
            pairs = (
                (indices.potential, indices.least) if indices else (None, None)
                for indices in (found.within, found.overall)
            )
            yield [
                *(*name, phrases.unit(self._lang, process.size), *process.size.deciding_limits),
                *(means.count, process.readings, process.outside, *process.extremes),
                *(round(figure, 6) for figure in (means.mean, means.within, means.overall)),
                *chain(*map(_ends, chain(*pairs))),
                *self._words(phrases.steadiness(process)),
                " ".join(caution.text(self._lang) for caution in phrases.cautions(process)),
            ]

    def charts(self) -> SheetRows:
        levels = ("chart.lower", "chart.centre", "chart.upper")
        yield self._words(*_PROCESS, "chart", *levels, *(f"rule_{rule}" for rule in RULES))
        for name, process in self._processes():
            for kind, chart in process.charts.items():
                limits = (round(level, 6) for level in (chart.lower, chart.centre, chart.upper))
                yield [*name, *self._words(f"chart_{kind}"), *limits, *map(chart.signals.get, RULES)]

    def histograms(self) -> SheetRows:
        yield self._words(*_PROCESS, "class_from", "class_to", "readings", "beyond_limits")
        for name, process in self._processes():
            histogram = process.histogram
            if histogram.below:
                yield [*name, None, histogram.bars[0].low, histogram.below]
            yield from ([*name, bar.low, bar.high, bar.count, bar.outside] for bar in histogram.bars)
            if histogram.above:
                yield [*name, histogram.bars[-1].high, None, histogram.above]

    def gauges(self) -> SheetRows:
        yield self._words("term.gauge", "state_today", "calibrated", "due", "inspections", "unfit", "in_doubt")
        for use in self._report.gauges:
            status = use.status
            days = (status.check.day, status.due) if status and status.check else (None, None)
            counts = (use.unfit, use.in_doubt) if status else ()
            yield [use.number, *self._words(phrases.gauge_state(use)), *days, use.inspections, *counts]

    def overrides(self) -> SheetRows:
        yield self._words("term.gauge", "refusal", "by", "term.reason", "inspections", "first_record", "last_record")
        for use in self._report.overrides:
            given = use.override
            cause = given.cause.text(self._lang)
            yield [given.gauge, cause, given.by, given.reason, use.count, use.first_id, use.last_id]

    def rulings(self) -> SheetRows:
        about = ("term.serial", "term.record", "term.verdict")
        yield self._words(*about, "ruling", "ruling_record", "term.date", "by", "term.reason", "document")
        for ruled in self._report.rulings:
            ruling = ruled.ruling
            yield [
                *(ruled.serial, ruled.record, *self._words(f"term.{ruled.verdict}")),
                say(self._lang, f"audit.ruling_{ruled.kind}", id=ruling.replacement),
                *(ruling.id, ruling.time.astimezone(), ruling.by, ruling.reason, ruling.document),
            ]

    def ledger(self) -> SheetRows:
        yield self._words("term.station", "head")
        if check := self._report.check:
            yield from check.heads
            for name, found, count in (
                ("problems", check.problems, check.problem_count),
                ("changed", check.changed, check.changed_count),
            ):
                yield [*self._words(name), count]
                yield from ([None, message.text(self._lang)] for message in found)

    def parts(self, parts: Iterable[PartOutcome]) -> SheetRows:
        about = ("term.lot", "term.serial", "term.date", "term.operator", "term.station")
        yield self._words(*_PRODUCT, *about, "first_record", "first_verdict", "last_record", "state_today")
        words = {
            state: say(self._lang, "audit.conceded" if state == "conceded" else f"term.{state}") for state in FINALS
        }
        for part in parts:
            which = part.designation, part.part_number, part.lot, part.serial
            yield (
                *which,
                part.time,
                part.operator,
                part.station,
                part.first_id,
                words[part.first],
                part.final_id,
                words[part.final],
            )

    def measured(self, series: Sequence[Iterable[PartValue]]) -> SheetRows:
        figures = ("term.record", "term.serial", "readings", "smallest", "mean", "largest")
        yield self._words("number", "certificate.column_characteristic", "point", *figures)
        for number, (process, parts) in enumerate(zip(self._report.processes, series, strict=True), 1):
            for point, part in enumerate(parts, 1):
                values = part.readings, part.smallest, part.mean, part.largest
                yield (number, process.size.name, point, part.record, part.serial, *values)

    def _processes(self) -> Iterator[tuple[list[Cell], Process]]:
        for number, process in enumerate(self._report.processes, 1):
            yield [number, *process.product, phrases.characteristic(self._lang, process)], process

    def _words(self, *codes: str) -> list[str]:
        """A code with no topic is the report's own."""
        return [say(self._lang, code if "." in code else f"audit.{code}") for code in codes]

    def _with_ends(self, name: str) -> list[str]:
        return [name, *(say(self._lang, f"audit.{end}_end", name=name) for end in ("low", "high"))]


def _ends(estimate: Estimate | None, times: int = 1) -> list[Cell]:
    if not estimate:
        return [None] * 3
    return [round(figure * times, 4) for figure in (estimate.value, estimate.low, estimate.high)]
