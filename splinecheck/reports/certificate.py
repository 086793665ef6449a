"""The certificate of an accepted part, and the inspection report of any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from reportlab.platypus import Flowable

from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.inspection.specification import LimitGauge
from splinecheck.reports import blocks, wording
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.results import ResultRows
from splinecheck.reports.style import AMBER, DECISION_COLOURS, GREY, NAVY, RED, Translator, paragraph
from splinecheck.texts import Language, Message, citation, say


@dataclass(frozen=True)
class PartCertificate:
    """A record, and what has become of it since."""

    record: Record
    standing: Standing = field(default_factory=Standing)


def render(subjects: Sequence[PartCertificate], languages: Sequence[Language]) -> bytes:
    translator = Translator(languages)
    return render_pdf([_Certificate(subject, translator).document() for subject in subjects], translator)


class _Certificate:
    def __init__(self, subject: PartCertificate, translator: Translator) -> None:
        self._standing, self._record, self._translator = subject.standing, subject.record, translator
        self._verdict, self._specification = subject.record.verdict, subject.record.specification
        # A part that has since been found wanting must not get a fresh certificate from its old record.
        stands = not subject.standing.void and subject.standing.later_verdict in (None, "accept")
        self._certifies = self._verdict.decision == "accept" and stands

    def document(self) -> Document:
        translator, record = self._translator, self._record
        name = translator.lines("certificate.certificate" if self._certifies else "certificate.report")
        numbered = say(translator.lang, "certificate.number", id=record.id)
        stamp = [numbered, f"{record.local_time:%Y-%m-%d %H:%M %Z}"]
        results = ResultRows(record, translator)
        sections = (
            [blocks.title(record.circumstances.organisation, name, stamp, NAVY if self._certifies else RED)],
            self._banners(),
            [
                blocks.particulars(
                    [(translator.lines(code), value) for code, value in self._particulars() if any(value)]
                )
            ],
            results.table(),
            results.zones(),
            results.discs(),
            self._messages("certificate.reasons", self._verdict.reasons),
            self._not_checked(),
            self._messages("certificate.notes", (*self._verdict.notes, *record.circumstances.remarks)),
        )
        story = blocks.sealed(sections, self._seal())
        warning = translator.line("certificate.simulated") if record.circumstances.simulated else ""
        watermark = [] if self._certifies else translator.lines("certificate.watermark")
        return Document(f"{' / '.join(name)} {numbered}", story, warning, watermark)

    def _banners(self) -> Iterator[Flowable]:
        translator, now, decision = self._translator, self._standing, self._verdict.decision
        if now.void:
            yield blocks.banner(
                translator.line("ruling.banner_void"), translator.each(partial(_grounds, ruling=now.void)), RED
            )
        elif now.concession and not now.later_id:
            grounds = translator.each(partial(_grounds, ruling=now.concession))
            yield blocks.banner(translator.line("ruling.banner_concession"), grounds, AMBER)
        if now.later_id:
            later = translator.lines("certificate.later", id=now.later_id, verdict=f"term.{now.later_verdict}")
            yield blocks.banner(translator.line("certificate.superseded"), later, AMBER)
        headline = " / ".join(translator.each(partial(wording.decision, verdict=self._verdict)))
        if now.void or (decision == "accept" and not self._certifies):
            yield blocks.banner(headline, translator.lines("certificate.withdrawn"), GREY)
        else:
            yield blocks.banner(
                headline, translator.lines(f"certificate.statement_{decision}"), DECISION_COLOURS[decision]
            )
        for override in self._record.circumstances.overrides:
            lines = translator.each(partial(wording.override, override=override))
            yield blocks.banner(translator.line("certificate.overridden"), lines, AMBER)

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        record, translator, specification = self._record, self._translator, self._specification
        part, circumstances = record.part, record.circumstances
        teeth = f", z = {specification.teeth}" if specification.teeth else ""
        yield "term.part", [(part.name or translator.line(f"term.{specification.part}")) + teeth]
        yield "term.designation", [citation(translator.lang, specification.designation)]
        yield "term.part_number", [part.number]
        yield "term.revision", [part.revision]
        yield "term.serial", [part.serial]
        yield "term.lot", [part.lot]
        yield "term.method", translator.lines(specification.method_code)
        yield "certificate.decision_rule", translator.each(wording.decision_rule(specification).text)
        for code, file in (("term.plan", circumstances.plan), ("certificate.source", circumstances.source)):
            yield code, [f"{file.name} (SHA-256 {file.sha256[:12]}…)" if file else ""]
        yield "term.operator", [circumstances.operator]
        yield "term.station", [circumstances.station]
        yield "certificate.instrument", self._instruments()
        yield "certificate.gauges", self._gauges()
        yield "certificate.temperature", self._temperatures()
        yield "certificate.supersedes", [record.supersedes]

    def _instruments(self) -> list[str]:
        named = [f"{id} ({how})" for id, how in self._record.circumstances.instruments.items()]
        observations = self._record.evidence.observations
        unnamed = any(isinstance(each.value, Decimal) and not each.instrument for each in observations)
        if unnamed and not self._record.circumstances.source:
            named.append(self._translator.line("certificate.typed"))
        return ["; ".join(named)]

    def _gauges(self) -> list[str]:
        items, gauges = self._specification.items, self._record.circumstances.gauges
        used = [name for name in self._verdict.checked if isinstance(items[name], LimitGauge)]
        if not gauges and not used:
            return []

        def listed(lang: Language) -> str:
            unnamed = say(lang, "certificate.unnamed")
            names = dict.fromkeys([*used, *gauges])
            return "; ".join(f"{wording.name_with_label(lang, items[n])}: {gauges.get(n, unnamed)}" for n in names)

        return self._translator.each(listed)

    def _temperatures(self) -> list[str]:
        if temperatures := self._record.evidence.temperatures:
            return self._translator.lines("certificate.corrected", **vars(temperatures))
        return [self._translator.line("certificate.not_recorded")]

    def _messages(self, heading: str, messages: Sequence[Message]) -> Iterator[Flowable]:
        if messages:
            yield from blocks.heading(self._translator.line(heading))
            yield from blocks.bullets(
                self._translator.each(partial(wording.with_clause, message=each)) for each in messages
            )

    def _not_checked(self) -> Iterator[Flowable]:
        names = self._translator.each(
            lambda lang: "; ".join(wording.not_checked(lang, self._specification, self._verdict))
        )
        if any(names):
            yield from blocks.heading(self._translator.line("term.not_checked"))
            yield paragraph(names, 8)

    def _seal(self) -> Flowable:
        translator, record = self._translator, self._record
        signatories = [
            (translator.line("term.operator"), record.circumstances.operator),
            (translator.line("certificate.head"), ""),
        ]
        digest = [f"{translator.line('certificate.hash')}, splinecheck {record.version}", record.hash]
        code = f"splinecheck:{record.id}:{record.hash}"
        return blocks.seal(signatories, translator.line("certificate.signature"), digest, code)


def _grounds(lang: Language, ruling: Ruling) -> str:
    day = f"{ruling.time.astimezone():%Y-%m-%d}"
    lines = [say(lang, "ruling.grounds", id=ruling.id, day=day, by=ruling.by, reason=ruling.reason).rstrip(".") + "."]
    if ruling.document:
        lines.append(say(lang, "ruling.grounds_document", document=ruling.document) + ".")
    if ruling.replacement:
        lines.append(say(lang, "ruling.grounds_replacement", id=ruling.replacement))
    return " ".join(lines)
