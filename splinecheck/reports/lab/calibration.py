"""The calibration certificate, with the contents that ISO/IEC 17025, 7.8 asks for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from reportlab.platypus import Flowable, Spacer

from splinecheck.gauges.points import is_point
from splinecheck.gauges.records import Budget, Issued, Reference
from splinecheck.gauges.specification import is_working_size
from splinecheck.reports import blocks, wording
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.pages import Document, render_pdf
from splinecheck.reports.results import ResultRows
from splinecheck.reports.style import AMBER, DECISION_COLOURS, GREY, NAVY, RED, Translator, paragraph
from splinecheck.reports.writer import DocumentWriter, TextRow
from splinecheck.texts import Language, citation, number, say

_REFERENCE_COLUMNS = {"id": 0.14, "name": 0.27, "certificate": 0.25, "calibrated": 0.12, "valid_until": 0.12}
_REFERENCE_COLUMNS |= {"uncertainty": 0.1}
_SUMMARY_SHARES = (0.36, 0.16, 0.11, 0.08, 0.08, 0.21)
_BUDGET_SHARES = (0.08, 0.46, 0.15, 0.17, 0.09, 0.05)


@dataclass(frozen=True)
class CalibrationCertificate:
    stored: Issued
    as_found: Issued | None = None  # before a repair
    amended: Issued | None = None  # the certificate that this one replaces
    replaced_by: str = ""  # the id of its amendment

    @property
    def issued(self) -> date:
        return self.stored.time.astimezone(self.stored.content.local_time.tzinfo).date()

    @property
    def stages(self) -> list[tuple[str, Issued]]:
        """Each set of results, under the name of its heading."""
        if self.as_found:
            return [("as_found", self.as_found), ("as_left", self.stored)]
        return [("unadjusted", self.stored)]


def render(subjects: Sequence[CalibrationCertificate], languages: Sequence[Language]) -> bytes:
    return render_pdf([_Certificate(subject, languages).document() for subject in subjects], Translator(languages))


class _Certificate(DocumentWriter):
    def __init__(self, subject: CalibrationCertificate, languages: Sequence[Language]) -> None:
        super().__init__(languages)
        self._subject, self._record = subject, subject.stored.content

    def document(self) -> Document:
        record, subject = self._record, self._subject
        certifies = record.verdict.decision != "incomplete" and not subject.replaced_by
        name = self.lines("calibration.certificate" if certifies else "calibration.report")
        numbered = say(self.lang, "certificate.number", id=subject.stored.id)
        lab = wording.joined(record.paperwork.laboratory, record.paperwork.address)
        sections = (
            [blocks.title(lab, name, [numbered, f"{subject.issued}"], NAVY if certifies else RED)],
            self._banners(),
            [self.particulars(self._particulars())],
            *(self._results(heading, stored) for heading, stored in subject.stages),
            self._traceability(),
            self._budgets(),
            self.messages("certificate.notes", [*record.verdict.notes, *record.circumstances.remarks]),
            self.messages("calibration.statements", gauge_wording.statements(record)),
        )
        end = paragraph(f"— {self.line('calibration.end')} —", 8, bold=True, colour=GREY, centred=True)
        signatories = {
            "calibration.calibrated_by": record.circumstances.operator,
            "calibration.authorised_by": record.paperwork.authorised_by,
        }
        seal = self.seal(signatories, id=subject.stored.id, hash=subject.stored.hash, version=record.version)
        title, story = f"{' / '.join(name)} {numbered}", [*blocks.sealed(sections, seal), end]
        return self.paper(title, story, simulated=record.circumstances.simulated, certifies=certifies)

    def _banners(self) -> Iterator[Flowable]:
        record, subject = self._record, self._subject
        if subject.replaced_by:
            lines = self.lines("calibration.replaced_by", id=subject.replaced_by)
            yield blocks.banner(self.line("certificate.superseded"), lines, AMBER)
        if record.amends:
            lines = self.lines("calibration.amends", id=record.amends, reason=record.amendment_reason)
            yield blocks.banner(self.line("calibration.amendment"), [*lines, *self._changes()], NAVY)
        decision = record.verdict.decision
        lines = self.versions(gauge_wording.conformity(record).text)
        colour = GREY if subject.replaced_by else DECISION_COLOURS[decision]
        yield blocks.banner(self.line(f"calibration.verdict_{decision}"), lines, colour)
        yield from self.override_banners(record)

    def _changes(self) -> list[str]:
        """7.8.8.1: what changed is clearly identified."""
        old = self._subject.amended
        return self.versions(gauge_wording.changes, old=old.content, new=self._record) if old else []

    def _particulars(self) -> Iterator[tuple[str, Sequence[str]]]:
        record = self._record
        item, papers, unknown = record.item, record.paperwork, [self.line("calibration.not_given")]
        yield "calibration.item", self.versions(gauge_wording.item_name, item)
        yield "register.field_id", [item.id]
        yield "register.field_designation", [citation(self.lang, item.designation)]
        yield "register.field_model", [wording.joined(item.model, item.measuring_range, item.accuracy_class)]
        yield "register.field_serial", [item.serial]
        customer = wording.joined(papers.customer, papers.customer_address)
        yield "calibration.customer", [customer] if customer else unknown
        yield "calibration.laboratory", [papers.laboratory] if papers.laboratory else unknown
        yield "calibration.place", [papers.place or papers.address] if papers.place or papers.address else unknown
        yield "calibration.received", [f"{papers.received or ''}"]
        yield "calibration.performed", [wording.stamp(record.local_time)]
        yield "calibration.issued", [f"{self._subject.issued}"]
        yield "term.method", self.versions(gauge_wording.method, record)
        yield "certificate.decision_rule", self.versions(wording.decision_rule(record.specification).text)
        yield "calibration.conditions", self.versions(gauge_wording.conditions, record)
        yield "certificate.source", [wording.file_with_hash(record.circumstances.source)]

    def _results(self, heading: str, stored: Issued) -> Iterator[Flowable]:
        record = stored.content
        yield from self.heading(f"calibration.{heading}")
        if stored is self._subject.as_found:
            cited = {"id": stored.id, "day": record.local_time.date(), "verdict": f"term.{record.verdict.decision}"}
            yield paragraph(self.lines("calibration.as_found_in", **cited), 8)
        yield from list(ResultRows(record, self).table())[-1:]
        if any(map(is_point, record.specification.characteristics)):
            yield from self.remark("points.legend")
        if any(size.flank for size in record.specification.characteristics):
            yield from self.remark("calibration.legend")
        if record.budgets:
            rows = [gauge_wording.summary_row(self.lang, record.specification, budget) for budget in record.budgets]
            yield Spacer(0, 6)
            yield self.table(gauge_wording.SUMMARY_COLUMNS, rows, _SUMMARY_SHARES)
        if record.verdict.decision != "accept":
            yield Spacer(0, 4)
            yield from self.bullets(record.verdict.reasons)
        unchecked = partial(wording.not_checked, specification=record.specification, verdict=record.verdict)
        if unchecked(self.lang):
            yield from blocks.remark(
                self.versions(lambda to: f"{say(to, 'term.not_checked')}: {'; '.join(unchecked(to))}.")
            )

    def _traceability(self) -> Iterator[Flowable]:
        relied_on = (reference for _, stored in self._subject.stages for reference in stored.content.references)
        used = {reference.item.id: reference for reference in relied_on}
        columns = [f"register.field_{column}" for column in _REFERENCE_COLUMNS]
        yield from self.heading("calibration.traceability")
        yield self.table(columns, list(map(self._reference_row, used.values())), _REFERENCE_COLUMNS.values())

    def _reference_row(self, reference: Reference) -> TextRow:
        item = reference.item
        names = self.versions(gauge_wording.item_name, item)
        size = number(self.lang, reference.size) if reference.size else citation(self.lang, item.designation)
        papers = wording.joined(reference.certificate, reference.laboratory)
        uncertainty = number(self.lang, reference.uncertainty) if reference.uncertainty else None
        known = ([f"{cell or '—'}"] for cell in (papers, reference.calibrated, reference.due, uncertainty))
        return [[item.id], [wording.joined(names[0], size), *names[1:]], *known]

    def _budgets(self) -> Iterator[Flowable]:
        """Show those of the working sizes and the taper. The others have little but their instrument's lines."""
        specification = self._record.specification
        names = [size.name for size in specification.characteristics if is_working_size(size) or size.name == "taper"]
        shown = [budget for budget in self._record.budgets if budget.characteristic in names]
        points = [budget for budget in shown if is_point(specification.characteristic(budget.characteristic))]
        worst = max(points, key=lambda budget: budget.combined, default=None)  # the others differ only in length
        shown = [budget for budget in shown if budget is worst or budget not in points]
        if rows := [row for budget in shown for row in self._budget_rows(budget)]:
            columns = ("source", "standard", "sensitivity", "contribution", "freedom")
            yield from self.heading("calibration.budget", room=110)
            yield blocks.table([[""], *(self.lines(f"calibration.column_{c}") for c in columns)], rows, _BUDGET_SHARES)

    def _budget_rows(self, budget: Budget) -> Iterator[TextRow]:
        size = self._record.specification.characteristic(budget.characteristic)
        for index, line in enumerate(budget.contributions):
            source = " ".join(filter(None, (self.line(f"calibration.source_{line.source}"), line.equipment)))
            figures = gauge_wording.contribution(self.lang, size, line)
            yield ["" if index else gauge_wording.short_name(self.lang, size.name), paragraph(source, 7.5), *figures]
        combined = gauge_wording.micrometres(self.lang, size, budget.combined)
        total = paragraph(self.line("calibration.combined"), 7.5, bold=True)
        yield ["", total, "", "", paragraph(combined, 7.5, bold=True, centred=True), f"{budget.freedom or '∞'}"]
