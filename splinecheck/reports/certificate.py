"""The certificate of an accepted part, and the inspection report of any other.

The customer's copy is short. The full record adds the plan's and the source's files, the ports and every slip.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from reportlab.platypus import Flowable

from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.inspection.specification import LimitGauge
from splinecheck.reports import blocks, customer, wording
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.results import ResultRows
from splinecheck.reports.style import AMBER, DECISION_COLOURS, GREY, NAVY, RED, Translator, paragraph
from splinecheck.reports.titles import title_of
from splinecheck.reports.writer import DocumentWriter
from splinecheck.texts import Language, Message, citation, say

_RESULTS_ON_ONE_PAGE = 15


@dataclass(frozen=True)
class PartCertificate:
    """A record, what has become of it since, and what the paper says besides."""

    record: Record
    standing: Standing = field(default_factory=Standing)
    corrected: tuple[Message, ...] = ()  # failing readings that a correction took out of this record
    address: str = ""
    logo: bytes = b""
    organisation: str = ""  # for a record that names none
    customer: str = ""
    order: str = ""
    full: bool = False

    @property
    def certifies(self) -> bool:
        return self.standing.certifies(self.record.verdict.decision)


def render(subjects: Sequence[PartCertificate], languages: Sequence[Language]) -> bytes:
    return render_pdf(documents(subjects, languages), Translator(languages))


def documents(subjects: Iterable[PartCertificate], languages: Sequence[Language]) -> list[Document]:
    return [_Certificate(subject, languages).document() for subject in subjects]


class _Certificate(DocumentWriter):
    def __init__(self, subject: PartCertificate, languages: Sequence[Language]) -> None:
        super().__init__(languages)
        self._subject, self._standing, self._record = subject, subject.standing, subject.record
        self._verdict, self._specification = subject.record.verdict, subject.record.specification

    def document(self) -> Document:
        record, subject = self._record, self._subject
        name = self.lines("certificate.certificate" if subject.certifies else "certificate.report")
        numbered = say(self.lang, "certificate.number", id=record.id)
        stamp = [numbered, f"{customer.moment(self.lang, record.local_time)} {record.local_time:%Z}"]
        organisation, colour = record.circumstances.organisation or subject.organisation, NAVY
        if not subject.certifies:
            colour = RED
        head = blocks.title(organisation, name, stamp, colour, address=subject.address, logo=subject.logo)
        title = f"{' / '.join(name)} {numbered}"
        return self.paper(
            title, self._story(head), simulated=record.circumstances.simulated, certifies=subject.certifies
        )

    def _story(self, head: Flowable) -> list[Flowable]:
        """The customer's copy has the drawings of the tolerance zones only where its one page has room for them."""
        record, results = self._record, ResultRows(self._record, self, short=not self._subject.full)
        top = [head, *self._banners(), self.particulars(self._particulars()), *results.table(), *results.legend()]
        zones, discs = list(results.zones()), list(results.discs())
        remarks = [self._said("certificate.reasons", self._reasons()), list(self._not_checked())]
        remarks.append(self._said("certificate.notes", self._notes()))
        signatories = {"term.operator": record.circumstances.operator, "certificate.head": ""}
        seal = self.seal(signatories, id=record.id, hash=record.hash, version=record.version)
        if self._subject.full or discs:
            return blocks.sealed([top, zones, discs, *remarks], seal)
        rest = [*(flowable for section in remarks for flowable in section), seal]
        page = blocks.one_page([*top, *zones, *rest])
        page = page or blocks.one_page([*top, *rest], may_shrink=results.count <= _RESULTS_ON_ONE_PAGE)
        return page or blocks.sealed([top, *remarks], seal)

    def _banners(self) -> Iterator[Flowable]:
        now, decision, certifies = self._standing, self._verdict.decision, self._subject.certifies
        headline = " / ".join(self.versions(wording.decision, self._verdict))
        if now.void:
            yield blocks.banner(self.line("ruling.banner_void"), self.versions(self._grounds, now.void), RED)
        if now.later_id:
            code = "past.outranked" if now.is_outranked else "certificate.later"
            later = self.lines(code, id=now.later_id, verdict=f"term.{now.later_verdict}")
            yield blocks.banner(self.line("certificate.superseded"), later, AMBER)
        if now.questions and not now.void:
            why = [line for question in now.questions for line in self.versions(self._sentence, question)]
            yield blocks.banner(self.line("paper.in_question"), [*why, *self.lines("paper.what_settles")], AMBER)
        elif certifies and now.concession:
            grounds = [*self.versions(self._grounds, now.concession), *self.lines("paper.statement_conceded")]
            yield blocks.banner(self.line("paper.conceded"), grounds, AMBER)
        elif now.void or (decision == "accept" and not certifies):
            yield blocks.banner(headline, self.lines("certificate.withdrawn"), GREY)
        else:
            yield blocks.banner(headline, self.lines(f"certificate.statement_{decision}"), DECISION_COLOURS[decision])
        for override in self._record.circumstances.overrides:
            allowed = Message.of("certificate.override", by=override.by, reason=override.reason)
            lines = [
                " ".join(self._sentence(lang, one) for one in (override.cause, allowed)) for lang in self.languages
            ]
            yield blocks.banner(self.line("certificate.overridden"), lines, AMBER)

    def _grounds(self, lang: Language, ruling: Ruling) -> str:
        day = customer.day(lang, ruling.time.astimezone())
        grounds = say(lang, "ruling.grounds", id=ruling.id, day=day, by=ruling.by, reason=ruling.reason)
        if ruling is self._standing.concession and not self._subject.full:
            grounds = say(
                lang, "paper.granted", day=ruling.time.astimezone().date(), by=ruling.by, reason=ruling.reason
            )
        lines = [grounds.rstrip(".") + "."]
        if ruling.document:
            lines.append(say(lang, "ruling.grounds_document", document=ruling.document) + ".")
        if ruling.replacement:
            lines.append(say(lang, "ruling.grounds_replacement", id=ruling.replacement))
        return " ".join(lines)

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        record, specification, subject = self._record, self._specification, self._subject
        part, circumstances = record.part, record.circumstances
        teeth = f", z = {specification.teeth}" if specification.teeth else ""
        designation = citation if subject.full else customer.designation
        yield "term.part", [(part.name or self.line(f"term.{specification.part}")) + teeth]
        yield "term.part_number", [part.number]
        yield "term.revision", [part.revision]
        yield "term.designation", [designation(self.lang, specification.designation)]
        yield "term.serial", [part.serial]
        yield "term.lot", [part.lot]
        yield "lots.customer", [subject.customer]
        yield "lots.order", [subject.order]
        yield "term.method", self.lines(specification.method_code)
        yield "certificate.decision_rule", self.versions(wording.decision_rule(specification).text)
        yield "certificate.instrument", self._instruments()
        yield "certificate.gauges", self._gauges()
        yield "certificate.temperature", self._temperatures()
        if subject.full:
            yield "term.plan", [wording.file_with_hash(circumstances.plan)]
            yield "certificate.source", [wording.file_with_hash(circumstances.source)]
            yield "term.operator", [circumstances.operator]
            yield "term.station", [circumstances.station]
            yield "certificate.supersedes", [record.supersedes]

    def _instruments(self) -> list[str]:
        record, named = self._record, []
        for id, how in record.circumstances.instruments.items():
            if self._subject.full:
                named.append(f"{id} ({how})" if how else id)
            else:
                named.append(self.line("certificate.unnamed") if customer.is_port(id, record) else id)
        unnamed = any(isinstance(seen.value, Decimal) and not seen.instrument for seen in record.evidence.observations)
        if unnamed and not record.circumstances.source and all(record.circumstances.instruments.values()):
            named.append(self.line("certificate.typed"))
        return ["; ".join(dict.fromkeys(named))]

    def _gauges(self) -> list[str]:
        specification, gauges = self._specification, self._record.circumstances.gauges
        tried = (specification.items[name] for name in self._verdict.checked)
        used = [item.name for item in tried if isinstance(item, LimitGauge) and not item.is_question]
        if not gauges and not used:
            return []

        def listed(lang: Language) -> str:
            numbers = dict.fromkeys(used, say(lang, "certificate.unnamed")) | gauges
            return "; ".join(f"{title_of(lang, specification, name)}: {id}" for name, id in numbers.items())

        return self.versions(listed)

    def _temperatures(self) -> list[str]:
        if temperatures := self._record.evidence.temperatures:
            return self.lines("certificate.corrected", **vars(temperatures))
        return [self.line("certificate.not_recorded")]

    def _not_checked(self) -> Iterator[Flowable]:
        names = self.versions(lambda lang: "; ".join(customer.not_checked(lang, self._record)))
        if any(names):
            yield from self.heading("term.not_checked")
            yield paragraph(names, 8)

    def _reasons(self) -> Sequence[Message]:
        """The reasons for an acceptance only repeat its table."""
        own = self._verdict.reasons if self._subject.full or self._verdict.decision != "accept" else ()
        now = self._standing
        still_open = now.concession.departures if now.concession else now.open_failures
        return [*own, *(other for other in still_open if other.params.get("id") != self._record.id)]

    def _notes(self) -> list[Message]:
        notes = [*self._verdict.notes, *self._subject.corrected, *self._record.circumstances.remarks]
        return notes if self._subject.full else list(filter(customer.is_for_customer, notes))

    def _said(self, heading: str, messages: Sequence[Message]) -> list[Flowable]:
        items = blocks.bullets(self.versions(self._sentence, message) for message in messages)
        return [*self.heading(heading), *items] if items else []

    def _sentence(self, lang: Language, message: Message) -> str:
        if self._subject.full:
            return wording.with_clause(lang, message)
        return customer.sentence(lang, message, self._record)
