"""The quality report as a PDF: the findings and the signatures first, then the charts as an appendix."""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, PageBreak

from splinecheck.reports import blocks, wording
from splinecheck.reports.audit import drawings, phrases, sections
from splinecheck.reports.audit.model import FINALS, AuditReport, Cause, Process, RulingOn, Yields
from splinecheck.reports.audit.process_pages import process_section
from splinecheck.reports.pages import WIDTH, Document, render_pdf
from splinecheck.reports.style import AMBER, GREEN, GREY, INK, NAVY, RED, Translator, paragraph
from splinecheck.reports.writer import DocumentWriter, TextRow
from splinecheck.statistics.capability import Estimate
from splinecheck.texts import Language, Message
from splinecheck.version import __version__

_MOST_ROWS, _MOST_MESSAGES = 300, 30  # the workbook has them all
_METHOD = ("parts", "yield", "readings", "indices", "charts")


def render(report: AuditReport, languages: Sequence[Language]) -> bytes:
    return render_pdf([_Report(report, languages).document()], Translator(languages))


class _Report(DocumentWriter):
    def __init__(self, report: AuditReport, languages: Sequence[Language]) -> None:
        super().__init__(languages)
        self._report = report

    def document(self) -> Document:
        report = self._report
        name, stamp = self.lines("audit.title"), wording.stamp(report.time)
        scope = zip(*(phrases.scope(lang, report.scope) for lang in self.languages), strict=True)
        asked = [(self.lines(pairs[0][0]), list(dict.fromkeys(value for _, value in pairs))) for pairs in scope]
        body = (
            [blocks.title(report.organisation, name, [stamp], NAVY), self._banner(), blocks.particulars(asked)],
            () if report.unreadable else self._findings(),
            self._check(),
            self._method(),
        )
        signatures = self.signatures({"audit.made_by": "", "audit.manager": ""}, [f"splinecheck {__version__}"])
        story = [*blocks.sealed(body, signatures), *self._appendix()]
        warning = self.line("certificate.simulated") if 0 < report.simulated == report.inspections else ""
        heads = " ".join(head for _, head in report.check.heads) if report.check else ""
        return Document(f"{' / '.join(name)}, {stamp}", story, warning, keywords=heads)

    def _banner(self) -> Flowable:
        report, state = self._report, phrases.check_state(self._report)
        lines = self.lines(f"{state}_detail", count=report.check.records if report.check else 0)
        if report.unreadable:
            lines = [*self.versions(report.unreadable.text), *self.lines("audit.no_statistics")]
        return blocks.banner(self.line(state).upper(), lines, RED if not report.ok else GREEN if report.check else GREY)

    def _findings(self) -> Iterator[Flowable]:
        report = self._report
        if not report.inspections and not report.rulings:
            yield from self.heading("cli.no_records")
            return
        yield self._tiles()
        yield from self._messages("audit.attention", list(phrases.attention(report)))
        yield from self._yields()
        yield from self._causes("audit.causes", report.causes)
        yield from self._causes("audit.gaps", report.gaps)
        yield from self._capabilities()
        yield from sections.gauges(self, report.gauges)
        yield from sections.overrides(self, report.overrides[:_MOST_ROWS])
        yield from self._more(len(report.overrides) - _MOST_ROWS)
        yield from self._rulings("audit.concessions", [ruled for ruled in report.rulings if ruled.kind == "concession"])
        yield from self._rulings("audit.voids", [ruled for ruled in report.rulings if ruled.kind != "concession"])

    def _tiles(self) -> Flowable:
        report, yields = self._report, self._report.yields

        def share(code: str, estimate: Estimate | None) -> tuple[list[str], str, list[str]]:
            ends = [phrases.percent(self.lang, end) for end in (estimate.low, estimate.high)] if estimate else []
            interval = self.lines("audit.interval", ends=" … ".join(ends)) if ends else [""]
            return self.lines(code), phrases.share(self.lang, estimate), interval

        counts = self.lines("audit.of_inspections", count=report.inspections, repeats=report.repeats)
        ways = self.lines(
            "audit.dispositions", rework=yields.dispositions["rework"], scrap=yields.dispositions["scrap"]
        )
        parts = self.lines("audit.parts"), str(yields.parts), counts
        shares = share("audit.first_pass", yields.first_pass), share("audit.final_yield", yields.final_yield)
        rejected = self.lines("audit.rejected_first"), str(yields.first["reject"]), ways
        return blocks.tiles([parts, *shares, rejected])

    def _yields(self) -> Iterator[Flowable]:
        report, lang = self._report, self.lang

        def row(name: blocks.Lines, yields: Yields) -> TextRow:
            shares = (phrases.share(lang, estimate) for estimate in (yields.first_pass, yields.final_yield))
            return [name, str(yields.parts), *shares, *(str(yields.final[state]) for state in FINALS)]

        rows = [row(phrases.product(lang, product), yields) for product, yields in report.products.items()]
        if len(rows) > 1:
            rows.append(row(self.lines("audit.total"), report.yields))
        columns = {"audit.product": 0.27, "audit.parts": 0.08, "audit.first_pass": 0.105, "audit.final_yield": 0.105}
        columns |= {f"audit.now_{state}": 0.088 for state in FINALS}
        return self.listing("audit.yields", columns, rows)

    def _causes(self, heading: str, causes: Sequence[tuple[Cause, int]]) -> Iterator[Flowable]:
        if causes:
            chart = drawings.causes_chart(causes, WIDTH, self.lang)
            yield from self.heading(heading, room=chart.height + 40)
            yield chart

    def _capabilities(self) -> Iterator[Flowable]:
        if processes := self._report.processes:
            columns = {"certificate.column_characteristic": 0.4, "audit.parts": 0.08, "audit.cpk": 0.18}
            columns |= {"audit.ppk": 0.18, "audit.process": 0.16}
            rows = [self._capability(number, process) for number, process in enumerate(processes, 1)]
            yield from self.listing("audit.capability", columns, rows)
            yield from self.remark("audit.capability_legend")

    def _capability(self, number: int, process: Process) -> TextRow:
        names = self.versions(phrases.characteristic, process)
        about = [f"{number}. {names[0]}", *names[1:], phrases.product(self.lang, process.product)]
        row: list[blocks.Lines | Flowable] = [about, str(process.means.count)]
        for index in process.capability.cpk_and_ppk:
            colour = AMBER if index and index.value < phrases.CAPABLE else INK
            row.append(paragraph(phrases.index(self.lang, index), 7.5, colour=colour, centred=True))
        return [*row, self.lines(phrases.steadiness(process))]

    def _rulings(self, heading: str, found: Sequence[RulingOn]) -> Iterator[Flowable]:
        yield from sections.rulings(self, heading, found[:_MOST_ROWS])
        yield from self._more(len(found) - _MOST_ROWS)

    def _check(self) -> Iterator[Flowable]:
        check = self._report.check
        if not check:
            return
        yield from self._messages("audit.problems", check.problems, check.problem_count)
        yield from self._messages("audit.changed", check.changed, check.changed_count)
        yield from self.listing("audit.heads", {"term.station": 0.2, "audit.head": 0.8}, check.heads)
        yield from self.remark("audit.heads_legend")

    def _messages(self, heading: str, messages: Sequence[Message], count: int = 0) -> list[Flowable]:
        shown = messages[:_MOST_MESSAGES]
        return [*self.messages(heading, shown), *self._more(count - len(shown))] if shown else []

    def _more(self, count: int) -> list[Flowable]:
        return self.remark("audit.more", count=count) if count > 0 else []

    def _method(self) -> Iterator[Flowable]:
        if self._report.inspections:
            yield from self.heading("audit.method")
            for name in _METHOD if self._report.processes else _METHOD[:2]:
                yield from self.remark(f"audit.method_{name}")

    def _appendix(self) -> Iterator[Flowable]:
        for number, process in enumerate(self._report.processes, 1):
            if number == 1:
                yield PageBreak()
                yield paragraph(self.line("audit.appendix"), 11, bold=True, colour=NAVY)
            yield from process_section(process, number, self._report.subgroup, self)
