"""The certificate of an accepted part, and the inspection report of any other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from reportlab.platypus import Flowable

from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.inspection.specification import LimitGauge
from splinecheck.reports import blocks, wording
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.results import ResultRows
from splinecheck.reports.style import AMBER, DECISION_COLOURS, GREY, NAVY, RED, Translator, paragraph
from splinecheck.reports.writer import DocumentWriter
from splinecheck.texts import Language, citation, say


@dataclass(frozen=True)
class PartCertificate:
    """A record, and what has become of it since."""

    record: Record
    standing: Standing = field(default_factory=Standing)


def render(subjects: Sequence[PartCertificate], languages: Sequence[Language]) -> bytes:
    return render_pdf([_Certificate(subject, languages).document() for subject in subjects], Translator(languages))


class _Certificate(DocumentWriter):
    def __init__(self, subject: PartCertificate, languages: Sequence[Language]) -> None:
        super().__init__(languages)
        self._standing, self._record = subject.standing, subject.record
        self._verdict, self._specification = subject.record.verdict, subject.record.specification
        # A part that has since been found wanting must not get a fresh certificate from its old record.
        stands = not subject.standing.void and subject.standing.later_verdict in (None, "accept")
        self._certifies = self._verdict.decision == "accept" and stands

    def document(self) -> Document:
        record = self._record
        name = self.lines("certificate.certificate" if self._certifies else "certificate.report")
        numbered = say(self.lang, "certificate.number", id=record.id)
        stamp = [numbered, wording.stamp(record.local_time)]
        results = ResultRows(record, self)
        sections = (
            [blocks.title(record.circumstances.organisation, name, stamp, NAVY if self._certifies else RED)],
            self._banners(),
            [self.particulars(self._particulars())],
            results.table(),
            results.zones(),
            results.discs(),
            self.messages("certificate.reasons", self._verdict.reasons),
            self._not_checked(),
            self.messages("certificate.notes", (*self._verdict.notes, *record.circumstances.remarks)),
        )
        signatories = {"term.operator": record.circumstances.operator, "certificate.head": ""}
        story = blocks.sealed(sections, self.seal(signatories, id=record.id, hash=record.hash, version=record.version))
        title = f"{' / '.join(name)} {numbered}"
        return self.paper(title, story, simulated=record.circumstances.simulated, certifies=self._certifies)

    def _banners(self) -> Iterator[Flowable]:
        now, decision = self._standing, self._verdict.decision
        if now.void:
            yield blocks.banner(self.line("ruling.banner_void"), self.versions(_grounds, now.void), RED)
        elif now.concession and not now.later_id:
            grounds = self.versions(_grounds, now.concession)
            yield blocks.banner(self.line("ruling.banner_concession"), grounds, AMBER)
        if now.later_id:
            later = self.lines("certificate.later", id=now.later_id, verdict=f"term.{now.later_verdict}")
            yield blocks.banner(self.line("certificate.superseded"), later, AMBER)
        headline = " / ".join(self.versions(wording.decision, self._verdict))
        if now.void or (decision == "accept" and not self._certifies):
            yield blocks.banner(headline, self.lines("certificate.withdrawn"), GREY)
        else:
            yield blocks.banner(headline, self.lines(f"certificate.statement_{decision}"), DECISION_COLOURS[decision])
        yield from self.override_banners(self._record)

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        record, specification = self._record, self._specification
        part, circumstances = record.part, record.circumstances
        teeth = f", z = {specification.teeth}" if specification.teeth else ""
        yield "term.part", [(part.name or self.line(f"term.{specification.part}")) + teeth]
        yield "term.designation", [citation(self.lang, specification.designation)]
        yield "term.part_number", [part.number]
        yield "term.revision", [part.revision]
        yield "term.serial", [part.serial]
        yield "term.lot", [part.lot]
        yield "term.method", self.lines(specification.method_code)
        yield "certificate.decision_rule", self.versions(wording.decision_rule(specification).text)
        yield "term.plan", [wording.file_with_hash(circumstances.plan)]
        yield "certificate.source", [wording.file_with_hash(circumstances.source)]
        yield "term.operator", [circumstances.operator]
        yield "term.station", [circumstances.station]
        yield "certificate.instrument", self._instruments()
        yield "certificate.gauges", self._gauges()
        yield "certificate.temperature", self._temperatures()
        yield "certificate.supersedes", [record.supersedes]

    def _instruments(self) -> list[str]:
        named = [f"{id} ({how})" for id, how in self._record.circumstances.instruments.items()]
        observations = self._record.evidence.observations
        unnamed = any(isinstance(seen.value, Decimal) and not seen.instrument for seen in observations)
        if unnamed and not self._record.circumstances.source:
            named.append(self.line("certificate.typed"))
        return ["; ".join(named)]

    def _gauges(self) -> list[str]:
        items, gauges = self._specification.items, self._record.circumstances.gauges
        tried = (items[name] for name in self._verdict.checked)
        used = [item.name for item in tried if isinstance(item, LimitGauge) and not item.is_question]
        if not gauges and not used:
            return []

        def listed(lang: Language) -> str:
            numbers = dict.fromkeys(used, say(lang, "certificate.unnamed")) | gauges
            return "; ".join(f"{wording.name_with_label(lang, items[name])}: {id}" for name, id in numbers.items())

        return self.versions(listed)

    def _temperatures(self) -> list[str]:
        if temperatures := self._record.evidence.temperatures:
            return self.lines("certificate.corrected", **vars(temperatures))
        return [self.line("certificate.not_recorded")]

    def _not_checked(self) -> Iterator[Flowable]:
        names = self.versions(lambda lang: "; ".join(wording.not_checked(lang, self._specification, self._verdict)))
        if any(names):
            yield from self.heading("term.not_checked")
            yield paragraph(names, 8)


def _grounds(lang: Language, ruling: Ruling) -> str:
    day = f"{ruling.time.astimezone():%Y-%m-%d}"
    lines = [say(lang, "ruling.grounds", id=ruling.id, day=day, by=ruling.by, reason=ruling.reason).rstrip(".") + "."]
    if ruling.document:
        lines.append(say(lang, "ruling.grounds_document", document=ruling.document) + ".")
    if ruling.replacement:
        lines.append(say(lang, "ruling.grounds_replacement", id=ruling.replacement))
    return " ".join(lines)
