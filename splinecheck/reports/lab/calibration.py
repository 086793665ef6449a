"""The calibration certificate, with the contents that ISO/IEC 17025, 7.8 asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from reportlab.platypus import Flowable, Spacer

from splinecheck.gauges.records import Budget, Issued, Reference
from splinecheck.gauges.specification import is_working_size
from splinecheck.reports import blocks, wording
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.results import ResultRows
from splinecheck.reports.style import AMBER, DECISION_COLOURS, GREY, NAVY, RED, Translator, paragraph
from splinecheck.texts import Language, Message, citation, number, say

_REFERENCE_COLUMNS = {"id": 0.14, "name": 0.27, "certificate": 0.25, "calibrated": 0.12, "valid_until": 0.12}
_REFERENCE_COLUMNS |= {"uncertainty": 0.1}
_SUMMARY_SHARES = (0.36, 0.16, 0.11, 0.08, 0.08, 0.21)
_BUDGET_SHARES = (0.08, 0.46, 0.15, 0.17, 0.09, 0.05)


@dataclass(frozen=True)
class CalibrationCertificate:
    stored: Issued
    as_found: Issued | None = None  # before a repair
    amended: Issued | None = None  # the certificate that this one replaces
    replaced_by: str = ""

    @property
    def issued(self) -> date:
        return self.stored.time.astimezone(self.stored.content.local_time.tzinfo).date()

    @property
    def stages(self) -> list[tuple[str, Issued]]:
        """Each set of results, under the name of its heading."""
        return (
            [("as_found", self.as_found), ("as_left", self.stored)] if self.as_found else [("unadjusted", self.stored)]
        )


def render(subjects: Sequence[CalibrationCertificate], languages: Sequence[Language]) -> bytes:
    translator = Translator(languages)
    return render_pdf([_Certificate(subject, translator).document() for subject in subjects], translator)


class _Certificate:
    def __init__(self, subject: CalibrationCertificate, translator: Translator) -> None:
        self._subject, self._translator, self._record = subject, translator, subject.stored.content

    def document(self) -> Document:
        translator, record, subject = self._translator, self._record, self._subject
        certifies = record.verdict.decision != "incomplete" and not subject.replaced_by
        name = translator.lines("calibration.certificate" if certifies else "calibration.report")
        numbered = say(translator.lang, "certificate.number", id=subject.stored.id)
        lab = ", ".join(filter(None, (record.paperwork.laboratory, record.paperwork.address)))
        sections = (
            [blocks.title(lab, name, [numbered, f"{subject.issued}"], NAVY if certifies else RED)],
            self._banners(),
            [
                blocks.particulars(
                    [(translator.lines(code), value) for code, value in self._particulars() if any(value)]
                )
            ],
            *(self._results(heading, stored) for heading, stored in subject.stages),
            self._traceability(),
            self._budgets(),
            self._listed("certificate.notes", [*record.verdict.notes, *record.circumstances.remarks]),
            self._listed("calibration.statements", gauge_wording.statements(record)),
        )
        end = paragraph(f"— {translator.line('calibration.end')} —", 8, bold=True, colour=GREY, centred=True)
        story = blocks.sealed(sections, self._seal())
        warning = translator.line("certificate.simulated") if record.circumstances.simulated else ""
        watermark = [] if certifies else translator.lines("certificate.watermark")
        return Document(f"{' / '.join(name)} {numbered}", [*story, end], warning, watermark)

    def _banners(self) -> Iterator[Flowable]:
        translator, record, subject = self._translator, self._record, self._subject
        if subject.replaced_by:
            lines = translator.lines("calibration.replaced_by", id=subject.replaced_by)
            yield blocks.banner(translator.line("certificate.superseded"), lines, AMBER)
        if record.amends:
            lines = translator.lines("calibration.amends", id=record.amends, reason=record.amendment_reason)
            yield blocks.banner(translator.line("calibration.amendment"), [*lines, *self._changes()], NAVY)
        decision = record.verdict.decision
        lines = translator.each(gauge_wording.conformity(record).text)
        colour = GREY if subject.replaced_by else DECISION_COLOURS[decision]
        yield blocks.banner(translator.line(f"calibration.verdict_{decision}"), lines, colour)
        for each in record.circumstances.overrides:
            lines = translator.each(partial(wording.override, override=each))
            yield blocks.banner(translator.line("certificate.overridden"), lines, AMBER)

    def _changes(self) -> list[str]:
        """7.8.8.1: what changed is clearly identified."""
        if not (old := self._subject.amended):
            return []
        return self._translator.each(partial(gauge_wording.changes, old=old.content, new=self._record))

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        translator, record = self._translator, self._record
        item, papers, unknown = record.item, record.paperwork, [translator.line("calibration.not_given")]
        yield "calibration.item", translator.each(partial(gauge_wording.item_name, item=item))
        yield "register.field_id", [item.id]
        yield "register.field_designation", [citation(translator.lang, item.designation)]
        customer = ", ".join(filter(None, (papers.customer, papers.customer_address)))
        yield "calibration.customer", [customer] if customer else unknown
        yield "calibration.laboratory", [papers.laboratory] if papers.laboratory else unknown
        yield "calibration.place", [record.circumstances.station]
        yield "calibration.received", [f"{papers.received or ''}"]
        yield "calibration.performed", [f"{record.local_time:%Y-%m-%d %H:%M %Z}"]
        yield "calibration.issued", [f"{self._subject.issued}"]
        yield "term.method", translator.each(partial(gauge_wording.method, record=record))
        yield "certificate.decision_rule", translator.each(wording.decision_rule(record.specification).text)
        yield "calibration.conditions", translator.each(partial(gauge_wording.conditions, record=record))
        source = record.circumstances.source
        yield "certificate.source", [f"{source.name} (SHA-256 {source.sha256[:12]}…)" if source else ""]

    def _results(self, heading: str, stored: Issued) -> Iterator[Flowable]:
        translator, record = self._translator, stored.content
        yield from blocks.heading(translator.line(f"calibration.{heading}"))
        if stored is self._subject.as_found:
            cited = {"id": stored.id, "day": record.local_time.date(), "verdict": f"term.{record.verdict.decision}"}
            yield paragraph(translator.lines("calibration.as_found_in", **cited), 8)
        yield from list(ResultRows(record, translator).table())[-1:]
        if any(size.flank for size in record.specification.characteristics):
            yield from blocks.remark(translator.lines("calibration.legend"))
        if record.budgets:
            rows = [gauge_wording.summary_row(translator.lang, record.specification, each) for each in record.budgets]
            yield Spacer(0, 6)
            yield blocks.table(
                [translator.lines(code) for code in gauge_wording.SUMMARY_COLUMNS], rows, _SUMMARY_SHARES
            )
        if record.verdict.decision != "accept":
            yield Spacer(0, 4)
            yield from self._bullets(record.verdict.reasons)
        unchecked = partial(wording.not_checked, specification=record.specification, verdict=record.verdict)
        if unchecked(translator.lang):
            yield from blocks.remark(
                translator.each(lambda to: f"{say(to, 'term.not_checked')}: {'; '.join(unchecked(to))}.")
            )

    def _traceability(self) -> Iterator[Flowable]:
        translator = self._translator
        used = {each.item.id: each for _, stored in self._subject.stages for each in stored.content.references}
        header = [translator.lines(f"register.field_{column}") for column in _REFERENCE_COLUMNS]
        yield from blocks.heading(translator.line("calibration.traceability"))
        yield blocks.table(header, list(map(self._reference_row, used.values())), list(_REFERENCE_COLUMNS.values()))

    def _reference_row(self, reference: Reference) -> list[Sequence[str]]:
        translator, item = self._translator, reference.item
        names = translator.each(partial(gauge_wording.item_name, item=item))
        size = (
            number(translator.lang, reference.size) if reference.size else citation(translator.lang, item.designation)
        )
        return [
            [item.id],
            [", ".join(filter(None, (names[0], size))), *names[1:]],
            [", ".join(filter(None, (reference.certificate, reference.laboratory))) or "—"],
            [f"{reference.calibrated or '—'}"],
            [f"{reference.due or '—'}"],
            [number(translator.lang, reference.uncertainty) if reference.uncertainty else "—"],
        ]

    def _budgets(self) -> Iterator[Flowable]:
        """Of the working sizes and the taper. The others have little but their instrument's lines."""
        translator, specification = self._translator, self._record.specification
        names = [size.name for size in specification.characteristics if is_working_size(size) or size.name == "taper"]
        shown = [budget for budget in self._record.budgets if budget.characteristic in names]
        if rows := [row for budget in shown for row in self._budget_rows(budget)]:
            columns = ("source", "standard", "sensitivity", "contribution", "freedom")
            yield from blocks.heading(translator.line("calibration.budget"), room=110)
            yield blocks.table(
                [[""], *(translator.lines(f"calibration.column_{c}") for c in columns)], rows, _BUDGET_SHARES
            )

    def _budget_rows(self, budget: Budget) -> Iterator[list[Sequence[str] | Flowable]]:
        translator, size = self._translator, self._record.specification.characteristic(budget.characteristic)
        for index, line in enumerate(budget.contributions):
            source = " ".join(filter(None, (translator.line(f"calibration.source_{line.source}"), line.equipment)))
            figures = gauge_wording.contribution(translator.lang, size, line)
            yield ["" if index else size.name, paragraph(source, 7.5), *figures]
        combined = gauge_wording.micrometres(translator.lang, size, budget.combined)
        total = paragraph(translator.line("calibration.combined"), 7.5, bold=True)
        yield ["", total, "", "", paragraph(combined, 7.5, bold=True, centred=True), f"{budget.freedom or '∞'}"]

    def _listed(self, heading: str, messages: Sequence[Message]) -> list[Flowable]:
        return [*blocks.heading(self._translator.line(heading)), *self._bullets(messages)] if messages else []

    def _bullets(self, messages: Sequence[Message]) -> list[Flowable]:
        return blocks.bullets(self._translator.each(partial(wording.with_clause, message=each)) for each in messages)

    def _seal(self) -> Flowable:
        translator, record, stored = self._translator, self._record, self._subject.stored
        signatories = [
            (translator.line("calibration.calibrated_by"), record.circumstances.operator),
            (translator.line("calibration.authorised_by"), record.paperwork.authorised_by),
        ]
        digest = [f"{translator.line('certificate.hash')}, splinecheck {record.version}", stored.hash]
        return blocks.seal(
            signatories, translator.line("certificate.signature"), digest, f"splinecheck:{stored.id}:{stored.hash}"
        )
