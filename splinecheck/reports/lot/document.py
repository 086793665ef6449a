"""The certificate of a lot. It names every part that it covers, and every part of the lot that it doesn't."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from reportlab.platypus import Flowable

from splinecheck.inspection.specification import Characteristic
from splinecheck.reports import blocks, wording
from splinecheck.reports.audit import phrases, sections
from splinecheck.reports.lot.model import MARKS, Lot, LotPart, LotResult
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED, Translator, paragraph
from splinecheck.texts import Language, citation, say
from splinecheck.version import __version__

_HASH_DIGITS = 16  # as few as `audit verify --certificate` takes
_MOST_REASONS = 3


def render(lots: Sequence[Lot], languages: Sequence[Language]) -> bytes:
    translator = Translator(languages)
    return render_pdf([_Certificate(lot, translator).document() for lot in lots], translator)


def state_code(part: LotPart) -> str:
    return {"conceded": "audit.conceded", "disputed": "lot.disputed"}.get(part.state, f"term.{part.state}")


class _Certificate:
    def __init__(self, lot: Lot, translator: Translator) -> None:
        self._lot, self._translator = lot, translator

    def document(self) -> Document:
        lot, translator = self._lot, self._translator
        name = translator.lines("lot.certificate" if lot.covered else "lot.report")
        numbered = say(translator.lang, "certificate.number", id=lot.number)
        stamp = [numbered, f"{lot.time:%Y-%m-%d %H:%M %Z}"]
        concessions = [each for each in lot.rulings if each.kind == "concession"]
        voids = [each for each in lot.rulings if each.kind != "concession"]
        body = (
            [blocks.title(lot.organisation, name, stamp, NAVY if lot.covered else RED), *self._banners()],
            [
                blocks.particulars(
                    [(translator.lines(code), value) for code, value in self._particulars() if any(value)]
                )
            ],
            self._results(),
            self._explained("lot.not_covered", [part for part in lot.parts if not part.covered]),
            self._explained("lot.conceded", [part for part in lot.parts if part.state == "conceded"]),
            sections.rulings(translator, "audit.concessions", concessions) if concessions else (),
            sections.overrides(translator, lot.overrides) if lot.overrides else (),
            sections.gauges(translator, lot.gauges) if lot.gauges else (),
            self._covered(),
            sections.rulings(translator, "audit.voids", voids) if voids else (),
            self._notes(),
        )
        signatories = [(translator.line("term.operator"), ""), (translator.line("certificate.head"), "")]
        digest = [f"{translator.line('lot.hash')}, splinecheck {__version__}", lot.digest]
        story = blocks.sealed(body, blocks.signatures(signatories, translator.line("certificate.signature"), digest))
        warning = translator.line("certificate.simulated") if lot.simulated else ""
        watermark = [] if lot.covered else translator.lines("certificate.watermark")
        return Document(f"{' / '.join(name)} {numbered}", story, warning, watermark)

    def _banners(self) -> Iterator[Flowable]:
        lot, translator = self._lot, self._translator
        headline = translator.line("lot.headline", covered=lot.covered, parts=len(lot.parts)).upper()
        conceded, left_out = lot.counts["conceded"], len(lot.parts) - lot.covered
        codes = ["lot.statement"] * (lot.counts["accept"] > 0) + ["lot.statement_conceded"] * (conceded > 0)
        codes += ["lot.statement_partial" if lot.covered else "lot.statement_none"] * (left_out > 0)
        counts = {"accepted": lot.counts["accept"], "conceded": conceded, "left_out": left_out}
        lines = translator.each(lambda lang: " ".join(say(lang, code, **counts) for code in codes))
        yield blocks.banner(headline, lines, RED if not lot.covered else AMBER if conceded or left_out else GREEN)
        if doubted := sum(part.in_doubt for part in lot.parts):
            yield blocks.banner(
                translator.line("lot.recall"), translator.lines("lot.recall_detail", count=doubted), RED
            )

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        lot, translator = self._lot, self._translator
        days = sorted({f"{part.time:%Y-%m-%d}" for part in lot.parts})
        yield "term.lot", [lot.name]
        yield "term.part", _distinct(each.part.name for each in lot.parts)
        yield "term.designation", [citation(translator.lang, lot.product.designation)]
        yield "term.part_number", [lot.product.part_number]
        yield "term.revision", _distinct(each.part.revision for each in lot.parts)
        yield "lot.inspected", [" — ".join(dict.fromkeys((days[0], days[-1])))]
        for code, terms in lot.terms.items():
            yield code, ["; ".join(term.text(lang) for term in terms) for lang in translator.languages]

    def _results(self) -> Iterator[Flowable]:
        lot, translator = self._lot, self._translator
        if lot.checked:
            bare = any(isinstance(each.item, Characteristic) and not each.item.unit for each in lot.checked)
            columns = {
                "certificate.column_characteristic": 0.42,
                f"certificate.{'bare' if bare else 'column'}_limits": 0.21,
            }
            columns |= {"lot.found": 0.23, "lot.checked_on": 0.14}
            yield from sections.listing(translator, "lot.results", columns, list(map(self._result, lot.checked)))
        if any("(" in wording.deciding_limits("en", each.item) for each in lot.checked):
            yield from blocks.remark(translator.lines("cli.brackets"))
        if lot.counts["conceded"]:
            yield from blocks.remark(translator.lines("lot.with_conceded"))
        if lot.not_checked[translator.lang]:
            yield from blocks.heading(translator.line("term.not_checked"))
            yield paragraph(translator.each(self._not_checked), 8)

    def _not_checked(self, lang: Language) -> str:
        return "; ".join(
            f"{name} ({say(lang, 'lot.on_some', count=count)})" if count < self._lot.covered else name
            for name, count in self._lot.not_checked[lang].items()
        )

    def _result(self, checked: LotResult) -> sections.ListingRow:
        translator, item = self._translator, checked.item
        if isinstance(item, Characteristic):
            ends = (
                wording.value(translator.lang, end, item)
                for end in (checked.smallest, checked.largest)
                if end is not None
            )
            name, found = translator.each(partial(phrases.characteristic, size=item)), [" … ".join(dict.fromkeys(ends))]
            limits = [wording.deciding_limits(translator.lang, item)]
        else:
            name = translator.each(lambda lang: wording.capitalised(wording.name_with_label(lang, item), item))
            found = translator.each(lambda lang: "; ".join(wording.value(lang, each) for each in checked.outcomes))
            limits = translator.each(partial(wording.limits, item=item))
        return [name, limits, found, f"{checked.parts} / {self._lot.covered}"]

    def _explained(self, heading: str, parts: Sequence[LotPart]) -> Iterator[Flowable]:
        translator = self._translator
        rows: list[sections.ListingRow] = [
            [
                part.part.serial,
                part.id,
                paragraph(translator.lines(state_code(part)), 7.5, colour=AMBER if part.covered else RED, centred=True),
                paragraph(translator.each(partial(_reasons, part=part)), 7.5),
            ]
            for part in parts
        ]
        if rows:
            columns = {"term.serial": 0.14, "term.record": 0.15, "term.verdict": 0.17, "certificate.reasons": 0.54}
            yield from sections.listing(translator, heading, columns, rows)

    def _covered(self) -> Iterator[Flowable]:
        translator, parts = self._translator, [part for part in self._lot.parts if part.covered]
        if not parts:
            return
        marks = [mark for mark in MARKS if any(mark in part.marks for part in parts)]
        rows = [
            [
                *(part.part.serial, part.id, f"{part.time:%Y-%m-%d}", part.operator, part.hash[:_HASH_DIGITS]),
                translator.line("lot.by_concession" if part.state == "conceded" else "term.accept")
                + "".join(f" [{marks.index(mark) + 1}]" for mark in part.marks),
            ]
            for part in parts
        ]
        columns = {"term.serial": 0.18, "term.record": 0.15, "term.date": 0.11, "term.operator": 0.2}
        columns |= {"lot.hash_start": 0.17, "term.verdict": 0.19}
        yield from sections.listing(translator, "lot.covered", columns, rows)
        for number, mark in enumerate(marks, 1):
            yield from blocks.remark(translator.lines(f"lot.mark_{mark}", number=number))

    def _notes(self) -> Iterator[Flowable]:
        translator = self._translator
        yield from blocks.heading(translator.line("certificate.notes"))
        yield from blocks.bullets(
            [*(translator.each(note.text) for note in self._lot.notes), translator.lines("lot.scope")]
        )


def _reasons(lang: Language, part: LotPart) -> str:
    shown = [reason.text(lang) for reason in part.reasons[:_MOST_REASONS]]
    return " ".join([*shown, *["…"] * (len(part.reasons) > len(shown))])


def _distinct(values: Iterable[str]) -> list[str]:
    return ["; ".join(filter(None, dict.fromkeys(values)))]
