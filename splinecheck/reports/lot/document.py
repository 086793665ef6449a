"""The certificate of a lot. It names every part that it covers, and every part of the lot that it doesn't."""

from collections.abc import Iterable, Iterator, Sequence

from reportlab.platypus import Flowable

from splinecheck.inspection.specification import Characteristic
from splinecheck.reports import blocks, wording
from splinecheck.reports.audit import phrases, sections
from splinecheck.reports.lot.model import MARKS, Lot, LotPart, LotResult
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED, Translator, paragraph
from splinecheck.reports.writer import DocumentWriter, TextRow
from splinecheck.texts import Language, Message, citation, say
from splinecheck.version import __version__

_HASH_DIGITS = 16  # as few as `audit verify --certificate` takes
_MOST_REASONS = 3


def render(lots: Sequence[Lot], languages: Sequence[Language]) -> bytes:
    return render_pdf([_Certificate(lot, languages).document() for lot in lots], Translator(languages))


def state_code(part: LotPart) -> str:
    return {"conceded": "audit.conceded", "disputed": "lot.disputed"}.get(part.state, f"term.{part.state}")


class _Certificate(DocumentWriter):
    def __init__(self, lot: Lot, languages: Sequence[Language]) -> None:
        super().__init__(languages)
        self._lot = lot

    def document(self) -> Document:
        lot = self._lot
        name = self.lines("lot.certificate" if lot.covered else "lot.report")
        numbered = say(self.lang, "certificate.number", id=lot.number)
        stamp = [numbered, wording.stamp(lot.time)]
        concessions = [ruled for ruled in lot.rulings if ruled.kind == "concession"]
        voids = [ruled for ruled in lot.rulings if ruled.kind != "concession"]
        body = (
            [blocks.title(lot.organisation, name, stamp, NAVY if lot.covered else RED), *self._banners()],
            [self.particulars(self._particulars())],
            self._results(),
            self._explained("lot.not_covered", [part for part in lot.parts if not part.covered]),
            self._explained("lot.conceded", [part for part in lot.parts if part.state == "conceded"]),
            sections.rulings(self, "audit.concessions", concessions) if concessions else (),
            sections.overrides(self, lot.overrides) if lot.overrides else (),
            sections.gauges(self, lot.gauges) if lot.gauges else (),
            self._covered(),
            sections.rulings(self, "audit.voids", voids) if voids else (),
            self.messages("certificate.notes", [*lot.notes, Message("lot.scope")]),
        )
        digest = [f"{self.line('lot.hash')}, splinecheck {__version__}", lot.digest]
        story = blocks.sealed(body, self.signatures({"term.operator": "", "certificate.head": ""}, digest))
        return self.paper(f"{' / '.join(name)} {numbered}", story, simulated=lot.simulated, certifies=lot.covered > 0)

    def _banners(self) -> Iterator[Flowable]:
        lot = self._lot
        headline = self.line("lot.headline", covered=lot.covered, parts=len(lot.parts)).upper()
        conceded, left_out = lot.counts["conceded"], len(lot.parts) - lot.covered
        codes = ["lot.statement"] * (lot.counts["accept"] > 0) + ["lot.statement_conceded"] * (conceded > 0)
        codes += ["lot.statement_partial" if lot.covered else "lot.statement_none"] * (left_out > 0)
        counts = {"accepted": lot.counts["accept"], "conceded": conceded, "left_out": left_out}
        lines = self.versions(lambda lang: " ".join(say(lang, code, **counts) for code in codes))
        yield blocks.banner(headline, lines, RED if not lot.covered else AMBER if conceded or left_out else GREEN)
        if doubted := sum(part.in_doubt for part in lot.parts):
            yield blocks.banner(self.line("lot.recall"), self.lines("lot.recall_detail", count=doubted), RED)

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        lot = self._lot
        days = sorted({f"{part.time:%Y-%m-%d}" for part in lot.parts})
        yield "term.lot", [lot.name]
        yield "term.part", _distinct(entry.part.name for entry in lot.parts)
        yield "term.designation", [citation(self.lang, lot.product.designation)]
        yield "term.part_number", [lot.product.part_number]
        yield "term.revision", _distinct(entry.part.revision for entry in lot.parts)
        yield "lot.inspected", [" — ".join(dict.fromkeys((days[0], days[-1])))]
        for code, terms in lot.terms.items():
            yield code, ["; ".join(term.text(lang) for term in terms) for lang in self.languages]

    def _results(self) -> Iterator[Flowable]:
        lot = self._lot
        if lot.checked:
            bare = any(isinstance(result.item, Characteristic) and not result.item.unit for result in lot.checked)
            limits = "certificate.bare_limits" if bare else "certificate.column_limits"
            columns = {
                "certificate.column_characteristic": 0.42,
                limits: 0.21,
                "lot.found": 0.23,
                "lot.checked_on": 0.14,
            }
            yield from self.listing("lot.results", columns, list(map(self._result, lot.checked)))
        if any("(" in wording.deciding_limits("en", result.item) for result in lot.checked):
            yield from self.remark("cli.brackets")
        if lot.counts["conceded"]:
            yield from self.remark("lot.with_conceded")
        if lot.not_checked[self.lang]:
            yield from self.heading("term.not_checked")
            yield paragraph(self.versions(self._not_checked), 8)

    def _not_checked(self, lang: Language) -> str:
        return "; ".join(
            f"{name} ({say(lang, 'lot.on_some', count=count)})" if count < self._lot.covered else name
            for name, count in self._lot.not_checked[lang].items()
        )

    def _result(self, checked: LotResult) -> TextRow:
        item = checked.item
        if isinstance(item, Characteristic):
            found_ends = (end for end in (checked.smallest, checked.largest) if end is not None)
            ends = (wording.value(self.lang, end, item) for end in found_ends)
            name, found = self.versions(phrases.characteristic, item), [" … ".join(dict.fromkeys(ends))]
            limits = [wording.deciding_limits(self.lang, item)]
        else:
            name = self.versions(wording.title, item)
            found = self.versions(lambda lang: "; ".join(wording.value(lang, outcome) for outcome in checked.outcomes))
            limits = self.versions(wording.limits, item)
        return [name, limits, found, f"{checked.parts} / {self._lot.covered}"]

    def _explained(self, heading: str, parts: Sequence[LotPart]) -> Iterator[Flowable]:
        rows: list[TextRow] = []
        for part in parts:
            state = paragraph(self.lines(state_code(part)), 7.5, colour=AMBER if part.covered else RED, centred=True)
            rows.append([part.part.serial, part.id, state, paragraph(self.versions(_reasons, part), 7.5)])
        if rows:
            columns = {"term.serial": 0.14, "term.record": 0.15, "term.verdict": 0.17, "certificate.reasons": 0.54}
            yield from self.listing(heading, columns, rows)

    def _covered(self) -> Iterator[Flowable]:
        parts = [part for part in self._lot.parts if part.covered]
        if not parts:
            return
        marks = [mark for mark in MARKS if any(mark in part.marks for part in parts)]
        rows = []
        for part in parts:
            verdict = self.line("lot.by_concession" if part.state == "conceded" else "term.accept")
            verdict += "".join(f" [{marks.index(mark) + 1}]" for mark in part.marks)
            day = f"{part.time:%Y-%m-%d}"
            rows.append([part.part.serial, part.id, day, part.operator, part.hash[:_HASH_DIGITS], verdict])
        columns = {"term.serial": 0.18, "term.record": 0.15, "term.date": 0.11, "term.operator": 0.2}
        columns |= {"lot.hash_start": 0.17, "term.verdict": 0.19}
        yield from self.listing("lot.covered", columns, rows)
        for number, mark in enumerate(marks, 1):
            yield from self.remark(f"lot.mark_{mark}", number=number)


def _reasons(lang: Language, part: LotPart) -> str:
    shown = [reason.text(lang) for reason in part.reasons[:_MOST_REASONS]]
    return " ".join([*shown, *["…"] * (len(part.reasons) > len(shown))])


def _distinct(values: Iterable[str]) -> list[str]:
    return ["; ".join(filter(None, dict.fromkeys(values)))]
