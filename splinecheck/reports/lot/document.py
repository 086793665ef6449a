"""The certificate of a lot. It names every part that it covers, and every part of the lot that it doesn't."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from reportlab.platypus import Flowable

from splinecheck.inspection.specification import Characteristic
from splinecheck.reports import blocks, wording
from splinecheck.reports.audit import phrases, sections
from splinecheck.reports.lot.model import MARKS, Checked, Lot, LotPart
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.style import AMBER, GREEN, NAVY, RED, Voice, paragraph
from splinecheck.texts import Language, citation, say
from splinecheck.version import __version__

_HASH_DIGITS = 16  # as few as `audit verify --certificate` takes
_MOST_REASONS = 3


def render(lots: Sequence[Lot], languages: Sequence[Language]) -> bytes:
    voice = Voice(languages)
    return render_pdf([_Certificate(lot, voice).document() for lot in lots], voice)


def state_code(part: LotPart) -> str:
    return {"conceded": "audit.conceded", "disputed": "lot.disputed"}.get(part.state, f"term.{part.state}")


class _Certificate:
    def __init__(self, lot: Lot, voice: Voice) -> None:
        self._lot, self._voice = lot, voice

    def document(self) -> Document:
        lot, voice = self._lot, self._voice
        name = voice.lines("lot.certificate" if lot.covered else "lot.report")
        numbered = say(voice.lang, "certificate.number", id=lot.number)
        stamp = [numbered, f"{lot.time:%Y-%m-%d %H:%M %Z}"]
        concessions = [each for each in lot.rulings if each.kind == "concession"]
        voids = [each for each in lot.rulings if each.kind != "concession"]
        body = (
            [blocks.title(lot.organisation, name, stamp, NAVY if lot.covered else RED), *self._banners()],
            [blocks.particulars([(voice.lines(code), value) for code, value in self._particulars() if any(value)])],
            self._results(),
            self._explained("lot.not_covered", [part for part in lot.parts if not part.covered]),
            self._explained("lot.conceded", [part for part in lot.parts if part.state == "conceded"]),
            sections.rulings(voice, "audit.concessions", concessions) if concessions else (),
            sections.overrides(voice, lot.overrides) if lot.overrides else (),
            sections.gauges(voice, lot.gauges) if lot.gauges else (),
            self._covered(),
            sections.rulings(voice, "audit.voids", voids) if voids else (),
            self._notes(),
        )
        signatories = [(voice.line("term.operator"), ""), (voice.line("certificate.head"), "")]
        digest = [f"{voice.line('lot.hash')}, splinecheck {__version__}", lot.digest]
        story = blocks.sealed(body, blocks.signatures(signatories, voice.line("certificate.signature"), digest))
        warning = voice.line("certificate.simulated") if lot.simulated else ""
        watermark = [] if lot.covered else voice.lines("certificate.watermark")
        return Document(f"{' / '.join(name)} {numbered}", story, warning, watermark)

    def _banners(self) -> Iterator[Flowable]:
        lot, voice = self._lot, self._voice
        headline = voice.line("lot.headline", covered=lot.covered, parts=len(lot.parts)).upper()
        conceded, left_out = lot.counts["conceded"], len(lot.parts) - lot.covered
        codes = ["lot.statement"] * (lot.counts["accept"] > 0) + ["lot.statement_conceded"] * (conceded > 0)
        codes += ["lot.statement_partial" if lot.covered else "lot.statement_none"] * (left_out > 0)
        counts = {"accepted": lot.counts["accept"], "conceded": conceded, "left_out": left_out}
        lines = voice.each(lambda lang: " ".join(say(lang, code, **counts) for code in codes))
        yield blocks.banner(headline, lines, RED if not lot.covered else AMBER if conceded or left_out else GREEN)
        if doubted := sum(part.in_doubt for part in lot.parts):
            yield blocks.banner(voice.line("lot.recall"), voice.lines("lot.recall_detail", count=doubted), RED)

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        lot, voice = self._lot, self._voice
        days = sorted({f"{part.time:%Y-%m-%d}" for part in lot.parts})
        yield "term.lot", [lot.name]
        yield "term.part", _distinct(each.part.name for each in lot.parts)
        yield "term.designation", [citation(voice.lang, lot.product.designation)]
        yield "term.part_number", [lot.product.part_number]
        yield "term.revision", _distinct(each.part.revision for each in lot.parts)
        yield "lot.inspected", [" — ".join(dict.fromkeys((days[0], days[-1])))]
        for code, terms in lot.terms.items():
            yield code, ["; ".join(term.text(lang) for term in terms) for lang in voice.languages]

    def _results(self) -> Iterator[Flowable]:
        lot, voice = self._lot, self._voice
        if lot.checked:
            bare = any(isinstance(each.item, Characteristic) and not each.item.unit for each in lot.checked)
            columns = {
                "certificate.column_characteristic": 0.42,
                f"certificate.{'bare' if bare else 'column'}_limits": 0.21,
            }
            columns |= {"lot.found": 0.23, "lot.checked_on": 0.14}
            yield from sections.listing(voice, "lot.results", columns, list(map(self._result, lot.checked)))
        if any("(" in wording.deciding_limits("en", each.item) for each in lot.checked):
            yield from blocks.remark(voice.lines("cli.brackets"))
        if lot.counts["conceded"]:
            yield from blocks.remark(voice.lines("lot.with_conceded"))
        if lot.not_checked[voice.lang]:
            yield from blocks.heading(voice.line("term.not_checked"))
            yield paragraph(voice.each(self._not_checked), 8)

    def _not_checked(self, lang: Language) -> str:
        return "; ".join(
            f"{name} ({say(lang, 'lot.on_some', count=count)})" if count < self._lot.covered else name
            for name, count in self._lot.not_checked[lang].items()
        )

    def _result(self, checked: Checked) -> sections.Row:
        voice, item = self._voice, checked.item
        if isinstance(item, Characteristic):
            ends = (
                wording.value(voice.lang, end, item) for end in (checked.smallest, checked.largest) if end is not None
            )
            name, found = voice.each(partial(phrases.characteristic, size=item)), [" … ".join(dict.fromkeys(ends))]
            limits = [wording.deciding_limits(voice.lang, item)]
        else:
            name = voice.each(lambda lang: wording.capitalised(wording.name_with_label(lang, item), item))
            found = voice.each(lambda lang: "; ".join(wording.value(lang, each) for each in checked.outcomes))
            limits = voice.each(partial(wording.limits, item=item))
        return [name, limits, found, f"{checked.parts} / {self._lot.covered}"]

    def _explained(self, heading: str, parts: Sequence[LotPart]) -> Iterator[Flowable]:
        voice = self._voice
        rows: list[sections.Row] = [
            [
                part.part.serial,
                part.id,
                paragraph(voice.lines(state_code(part)), 7.5, colour=AMBER if part.covered else RED, centred=True),
                paragraph(voice.each(partial(_reasons, part=part)), 7.5),
            ]
            for part in parts
        ]
        if rows:
            columns = {"term.serial": 0.14, "term.record": 0.15, "term.verdict": 0.17, "certificate.reasons": 0.54}
            yield from sections.listing(voice, heading, columns, rows)

    def _covered(self) -> Iterator[Flowable]:
        voice, parts = self._voice, [part for part in self._lot.parts if part.covered]
        if not parts:
            return
        marks = [mark for mark in MARKS if any(mark in part.marks for part in parts)]
        rows = [
            [
                *(part.part.serial, part.id, f"{part.time:%Y-%m-%d}", part.operator, part.hash[:_HASH_DIGITS]),
                voice.line("lot.by_concession" if part.state == "conceded" else "term.accept")
                + "".join(f" [{marks.index(mark) + 1}]" for mark in part.marks),
            ]
            for part in parts
        ]
        columns = {"term.serial": 0.18, "term.record": 0.15, "term.date": 0.11, "term.operator": 0.2}
        columns |= {"lot.hash_start": 0.17, "term.verdict": 0.19}
        yield from sections.listing(voice, "lot.covered", columns, rows)
        for number, mark in enumerate(marks, 1):
            yield from blocks.remark(voice.lines(f"lot.mark_{mark}", number=number))

    def _notes(self) -> Iterator[Flowable]:
        voice = self._voice
        yield from blocks.heading(voice.line("certificate.notes"))
        yield from blocks.bullets([*(voice.each(note.text) for note in self._lot.notes), voice.lines("lot.scope")])


def _reasons(lang: Language, part: LotPart) -> str:
    shown = [reason.text(lang) for reason in part.reasons[:_MOST_REASONS]]
    return " ".join([*shown, *["…"] * (len(part.reasons) > len(shown))])


def _distinct(values: Iterable[str]) -> list[str]:
    return ["; ".join(filter(None, dict.fromkeys(values)))]
