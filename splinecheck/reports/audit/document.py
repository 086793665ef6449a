"""The quality report as a PDF: the findings and the signatures first, then the charts as an appendix."""

from collections.abc import Iterator, Sequence
from functools import partial

from reportlab.platypus import Flowable, PageBreak

from splinecheck.reports import blocks
from splinecheck.reports.audit import drawings, phrases, sections
from splinecheck.reports.audit.model import FINALS, AuditReport, Cause, Process, RulingOn, Yields
from splinecheck.reports.audit.process_pages import process_section
from splinecheck.reports.pages import WIDTH, Document, render_pdf
from splinecheck.reports.style import AMBER, GREEN, GREY, INK, NAVY, RED, Translator, paragraph
from splinecheck.statistics.capability import Estimate
from splinecheck.texts import Language, Message
from splinecheck.version import __version__

_MOST_ROWS, _MOST_MESSAGES = 300, 30  # the workbook has them all
_METHOD = ("parts", "yield", "readings", "indices", "charts")


def render(report: AuditReport, languages: Sequence[Language]) -> bytes:
    translator = Translator(languages)
    return render_pdf([_Report(report, translator).document()], translator)


class _Report:
    def __init__(self, report: AuditReport, translator: Translator) -> None:
        self._report, self._translator = report, translator

    def document(self) -> Document:
        report, translator = self._report, self._translator
        name, stamp = translator.lines("audit.title"), f"{report.time:%Y-%m-%d %H:%M %Z}"
        scope = zip(*(phrases.scope(lang, report.scope) for lang in translator.languages), strict=True)
        asked = [(translator.lines(pairs[0][0]), list(dict.fromkeys(value for _, value in pairs))) for pairs in scope]
        signatories = [(translator.line("audit.made_by"), ""), (translator.line("audit.manager"), "")]
        body = (
            [blocks.title(report.organisation, name, [stamp], NAVY), self._banner(), blocks.particulars(asked)],
            () if report.unreadable else self._findings(),
            self._check(),
            self._method(),
        )
        signatures = blocks.signatures(
            signatories, translator.line("certificate.signature"), [f"splinecheck {__version__}"]
        )
        story = [*blocks.sealed(body, signatures), *self._appendix()]
        warning = translator.line("certificate.simulated") if 0 < report.simulated == report.inspections else ""
        heads = " ".join(head for _, head in report.check.heads) if report.check else ""
        return Document(f"{' / '.join(name)}, {stamp}", story, warning, keywords=heads)

    def _banner(self) -> Flowable:
        report, translator, state = self._report, self._translator, phrases.check_state(self._report)
        lines = translator.lines(f"{state}_detail", count=report.check.records if report.check else 0)
        if report.unreadable:
            lines = [*translator.each(report.unreadable.text), *translator.lines("audit.no_statistics")]
        return blocks.banner(
            translator.line(state).upper(), lines, RED if not report.ok else GREEN if report.check else GREY
        )

    def _findings(self) -> Iterator[Flowable]:
        report, translator = self._report, self._translator
        if not report.inspections and not report.rulings:
            yield from blocks.heading(translator.line("cli.no_records"))
            return
        yield self._tiles()
        yield from self._messages("audit.attention", list(phrases.attention(report)))
        yield from self._yields()
        yield from self._causes("audit.causes", report.causes)
        yield from self._causes("audit.gaps", report.gaps)
        yield from self._capabilities()
        yield from sections.gauges(translator, report.gauges)
        yield from sections.overrides(translator, report.overrides[:_MOST_ROWS])
        yield from self._more(len(report.overrides) - _MOST_ROWS)
        yield from self._rulings("audit.concessions", [each for each in report.rulings if each.kind == "concession"])
        yield from self._rulings("audit.voids", [each for each in report.rulings if each.kind != "concession"])

    def _tiles(self) -> Flowable:
        report, translator, yields = self._report, self._translator, self._report.yields

        def share(code: str, estimate: Estimate | None) -> tuple[list[str], str, list[str]]:
            ends = [phrases.percent(translator.lang, end) for end in (estimate.low, estimate.high)] if estimate else []
            interval = translator.lines("audit.interval", ends=" … ".join(ends)) if ends else [""]
            return translator.lines(code), phrases.share(translator.lang, estimate), interval

        counts = translator.lines("audit.of_inspections", count=report.inspections, repeats=report.repeats)
        ways = translator.lines(
            "audit.dispositions", rework=yields.dispositions["rework"], scrap=yields.dispositions["scrap"]
        )
        return blocks.tiles(
            [
                (translator.lines("audit.parts"), str(yields.parts), counts),
                share("audit.first_pass", yields.first_pass),
                share("audit.final_yield", yields.final_yield),
                (translator.lines("audit.rejected_first"), str(yields.first["reject"]), ways),
            ]
        )

    def _yields(self) -> Iterator[Flowable]:
        report, lang = self._report, self._translator.lang

        def row(name: blocks.Lines, yields: Yields) -> sections.ListingRow:
            shares = (phrases.share(lang, each) for each in (yields.first_pass, yields.final_yield))
            return [name, str(yields.parts), *shares, *(str(yields.final[each]) for each in FINALS)]

        rows = [row(phrases.product(lang, product), yields) for product, yields in report.products.items()]
        if len(rows) > 1:
            rows.append(row(self._translator.lines("audit.total"), report.yields))
        columns = {"audit.product": 0.27, "audit.parts": 0.08, "audit.first_pass": 0.105, "audit.final_yield": 0.105}
        return sections.listing(
            self._translator, "audit.yields", columns | {f"audit.now_{n}": 0.088 for n in FINALS}, rows
        )

    def _causes(self, heading: str, causes: Sequence[tuple[Cause, int]]) -> Iterator[Flowable]:
        if causes:
            chart = drawings.causes_chart(causes, WIDTH, self._translator.lang)
            yield from blocks.heading(self._translator.line(heading), room=chart.height + 40)
            yield chart

    def _capabilities(self) -> Iterator[Flowable]:
        if processes := self._report.processes:
            columns = {"certificate.column_characteristic": 0.4, "audit.parts": 0.08, "audit.cpk": 0.18}
            columns |= {"audit.ppk": 0.18, "audit.process": 0.16}
            rows = [self._capability(number, process) for number, process in enumerate(processes, 1)]
            yield from sections.listing(self._translator, "audit.capability", columns, rows)
            yield from blocks.remark(self._translator.lines("audit.capability_legend"))

    def _capability(self, number: int, process: Process) -> sections.ListingRow:
        translator, least = self._translator, process.capability.cpk_and_ppk
        names = translator.each(partial(phrases.characteristic, size=process.size))
        colours = [AMBER if each and each.value < phrases.CAPABLE else INK for each in least]
        return [
            [f"{number}. {names[0]}", *names[1:], phrases.product(translator.lang, process.product)],
            str(process.means.count),
            *(
                paragraph(phrases.index(translator.lang, each), 7.5, colour=colour, centred=True)
                for each, colour in zip(least, colours, strict=True)
            ),
            translator.lines(phrases.steadiness(process)),
        ]

    def _rulings(self, heading: str, found: Sequence[RulingOn]) -> Iterator[Flowable]:
        yield from sections.rulings(self._translator, heading, found[:_MOST_ROWS])
        yield from self._more(len(found) - _MOST_ROWS)

    def _check(self) -> Iterator[Flowable]:
        translator, check = self._translator, self._report.check
        if not check:
            return
        yield from self._messages("audit.problems", check.problems, check.problem_count)
        yield from self._messages("audit.changed", check.changed, check.changed_count)
        rows: list[sections.ListingRow] = [[station, head] for station, head in check.heads]
        yield from sections.listing(translator, "audit.heads", {"term.station": 0.2, "audit.head": 0.8}, rows)
        yield from blocks.remark(translator.lines("audit.heads_legend"))

    def _messages(self, heading: str, messages: Sequence[Message], count: int = 0) -> Iterator[Flowable]:
        if shown := messages[:_MOST_MESSAGES]:
            yield from blocks.heading(self._translator.line(heading))
            yield from blocks.bullets(self._translator.each(message.text) for message in shown)
            yield from self._more(count - len(shown))

    def _more(self, count: int) -> list[Flowable]:
        return blocks.remark(self._translator.lines("audit.more", count=count)) if count > 0 else []

    def _method(self) -> Iterator[Flowable]:
        if self._report.inspections:
            yield from blocks.heading(self._translator.line("audit.method"))
            for name in _METHOD if self._report.processes else _METHOD[:2]:
                yield from blocks.remark(self._translator.lines(f"audit.method_{name}"))

    def _appendix(self) -> Iterator[Flowable]:
        for number, process in enumerate(self._report.processes, 1):
            if number == 1:
                yield PageBreak()
                yield paragraph(self._translator.line("audit.appendix"), 11, bold=True, colour=NAVY)
            yield from process_section(process, number, self._report.subgroup, self._translator)
