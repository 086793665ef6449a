"""A calibration as a PTB Digital Calibration Certificate, schema 3.3.0."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from splinecheck.gauges.item import Item
from splinecheck.gauges.records import Budget, Calibration, Reference, budgeted
from splinecheck.inspection.specification import Characteristic, within
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.numbers import round_to, trim
from splinecheck.reports import wording
from splinecheck.reports.lab import gauge_wording
from splinecheck.reports.lab.calibration import CalibrationCertificate
from splinecheck.texts import Language, Message, say

_SPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si", "xsi": "http://www.w3.org/2001/XMLSchema-instance"}
_VERSION = "3.3.0"
DCC: Any = ElementMaker(namespace=_SPACES["dcc"], nsmap=_SPACES)
SI: Any = ElementMaker(namespace=_SPACES["si"])

_UNITS = {"mm": r"\milli\metre", "mm/m": r"\milli\metre\metre\tothe{-1}"}
_CELSIUS, _KELVIN, _PERCENT, _ONE = r"\degreecelsius", r"\kelvin", r"\percent", r"\one"
_CONFORMITY = {"accept": "pass", "reject": "fail"}
_REPAIR = {"as_found": "beforeRepair", "as_left": "afterRepair"}
_NANOMETRE = Decimal("0.000001")


def render(subject: CalibrationCertificate, languages: Sequence[Language]) -> bytes:
    root = _Writer(subject, languages).certificate()
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


class _Writer:
    def __init__(self, subject: CalibrationCertificate, languages: Sequence[Language]) -> None:
        self._subject, self._languages, self._record = subject, languages, subject.stored.content

    def certificate(self) -> etree._Element:
        record, papers = self._record, self._record.paperwork
        people = [("calibrated_by", record.circumstances.operator), ("authorised_by", papers.authorised_by)]
        administrative = DCC.administrativeData(
            DCC.dccSoftware(DCC.software(self._plain("splinecheck"), DCC.release(f"v{record.version}"))),
            self._core(),
            DCC.items(DCC.item(*self._about(record.item), self._number(record.item), id="gauge")),
            DCC.calibrationLaboratory(DCC.contact(*self._contact(papers.laboratory, papers.address, papers.country))),
            DCC.respPersons(*(self._person(role, name) for role, name in people if name)),
            DCC.customer(*self._contact(papers.customer, papers.customer_address)),
            DCC.statements(*self._statements()),
        )
        stages = (self._measurement(stage, stored.content) for stage, stored in self._subject.stages)
        where = {f"{{{_SPACES['xsi']}}}schemaLocation": f"{_SPACES['dcc']} {_SPACES['dcc']}/v{_VERSION}/dcc.xsd"}
        root: etree._Element = DCC.digitalCalibrationCertificate(
            where, administrative, DCC.measurementResults(*stages), schemaVersion=_VERSION
        )
        return root

    def _core(self) -> Any:
        subject, papers = self._subject, self._record.paperwork
        digest = DCC.identification(
            DCC.issuer("calibrationLaboratory"), DCC.value(subject.stored.hash), self._name("certificate.hash")
        )
        core = DCC.coreData(
            DCC.countryCodeISO3166_1(papers.country),
            *map(DCC.usedLangCodeISO639_1, self._languages),
            DCC.mandatoryLangCodeISO639_1(self._languages[0]),
            DCC.uniqueIdentifier(subject.stored.id),
            DCC.identifications(digest),
            *([DCC.receiptDate(f"{papers.received}")] if papers.received else []),
            DCC.beginPerformanceDate(f"{subject.stages[0][1].content.local_time.date()}"),
            DCC.endPerformanceDate(f"{self._record.local_time.date()}"),
            DCC.performanceLocation("laboratory"),
            DCC.issueDate(f"{subject.issued}"),
        )
        if old := self._record.amends:
            replaced = DCC.replacedUniqueIdentifier(old)
            core.append(DCC.reportAmendedSubstituted(DCC.typeOfChange("substituted"), replaced))
        return core

    def _statements(self) -> Iterator[Any]:
        record, subject = self._record, self._subject
        word = _CONFORMITY.get(record.verdict.decision)
        verdict = [DCC.conformity(word)] if word else []
        rule = DCC.convention(wording.decision_rule(record.specification).text(self._languages[0]))
        declared = self._text("declaration", gauge_wording.conformity(record).text)
        yield DCC.statement(rule, declared, *verdict, refType="basic_conformity")
        messages = [Message("certificate.simulated")] if record.circumstances.simulated else []
        messages += [Message.of("calibration.replaced_by", id=subject.replaced_by)] if subject.replaced_by else []
        if record.amends:
            messages.append(Message.of("calibration.amends", id=record.amends, reason=record.amendment_reason))
        messages += [*record.verdict.reasons, *record.verdict.notes, *record.circumstances.remarks]
        messages += gauge_wording.statements(record)
        phrases: list[Callable[[Language], str]] = [message.text for message in messages]
        phrases += [partial(wording.override, override=override) for override in record.circumstances.overrides]
        for phrase in phrases:
            yield DCC.statement(self._text("declaration", phrase))

    def _measurement(self, stage: str, record: Calibration) -> Any:
        norms = (DCC.norm(norm) for norm in gauge_wording.norms(record))
        method = DCC.usedMethod(self._name(record.specification.method_code), *norms, refType="basic_calibrationMethod")
        return DCC.measurementResult(
            self._name(f"calibration.{stage}"),
            DCC.usedMethods(method),
            DCC.measuringEquipments(*map(self._equipment, record.references)),
            DCC.influenceConditions(*self._conditions(stage, record)),
            DCC.results(*(self._result(record, budget) for budget in record.budgets)),
        )

    def _equipment(self, reference: Reference) -> Any:
        numbers = self._number(reference.item)
        if reference.certificate:
            certificate = wording.joined(reference.certificate, reference.laboratory, reference.calibrated)
            named = self._name("register.field_certificate")
            numbers.append(DCC.identification(DCC.issuer("other"), DCC.value(certificate), named))
        return DCC.measuringEquipment(*self._about(reference.item), numbers)

    def _conditions(self, stage: str, record: Calibration) -> Iterator[Any]:
        heat, humidity = record.evidence.temperatures, record.paperwork.humidity
        assert heat
        temperatures = DCC.data(
            self._quantity("calibration.room", heat.instrument, _CELSIUS),
            self._quantity("calibration.item", heat.part, _CELSIUS),
            self._quantity("calibration.source_temperature_difference", record.temperature_difference, _KELVIN),
        )
        yield DCC.influenceCondition(self._name("certificate.temperature"), temperatures, refType="basic_temperature")
        if humidity is not None:
            name = "calibration.humidity"
            yield DCC.influenceCondition(self._name(name), DCC.data(self._quantity(name, humidity, _PERCENT)))
        if stage in _REPAIR:
            text = self._text("text", Message(f"calibration.{stage}").text)
            yield DCC.influenceCondition(self._name("register.field_state"), DCC.status(_REPAIR[stage]), DCC.data(text))

    def _result(self, record: Calibration, budget: Budget) -> Any:
        size = record.specification.characteristic(budget.characteristic)
        results = budgeted(record.verdict.results, size.name)
        data = DCC.data(*(self._reading(record, size, budget, result) for result in results))
        figures = {"column_ratio": budget.ratio, "column_conformance": budget.conformance}
        data.extend(self._quantity(f"calibration.{name}", v, _ONE) for name, v in figures.items() if v is not None)
        return DCC.result(self._text("name", partial(wording.name_with_label, item=size)), data, refId="gauge")

    def _reading(self, record: Calibration, size: Characteristic, budget: Budget, result: Result) -> Any:
        value, unit = Decimal(result.value), _UNITS[size.unit]
        expanded = SI.expandedMU(
            SI.valueExpandedMU(f"{budget.expanded:f}"),
            SI.coverageFactor(f"{budget.coverage_factor:f}"),
            SI.coverageProbability("0.95"),
        )
        real = _real(trim(round_to(value, _NANOMETRE)), unit)
        real.append(SI.measurementUncertaintyUnivariate(expanded))
        quantity = DCC.quantity(self._plain(f"{size.name} {result.position}"), real, refType="basic_measuredValue")
        if size.decides:
            near = "conditionalPass" if within(value, size.min, size.max) else "conditionalFail"
            word = {"good": "pass", "failed": "fail"}.get(result.status, near)
            limits = DCC.data(*_limits(size, (record.specification.guard_band or 0) * budget.expanded))
            conformity = DCC.metaData(DCC.conformity(word), limits, refType="basic_conformity")
            quantity.append(DCC.measurementMetaData(conformity))
        return quantity

    def _about(self, item: Item) -> list[Any]:
        described = [DCC.description(DCC.content(item.designation))] if item.designation else []
        return [self._text("name", partial(gauge_wording.item_name, item=item)), *described]

    def _number(self, item: Item) -> Any:
        number = DCC.identification(DCC.issuer("owner"), DCC.value(item.id), self._name("register.field_id"))
        return DCC.identifications(number)

    def _contact(self, name: str, address: str, country: str = "") -> list[Any]:
        unknown = Message("calibration.not_given").text
        further = DCC.further(DCC.content(address)) if address else self._text("further", unknown)
        place = DCC.location(further, *([DCC.countryCode(country)] if country else []))
        return [self._plain(name) if name else self._text("name", unknown), place]

    def _person(self, role: str, name: str) -> Any:
        signs = DCC.mainSigner(str(role == "authorised_by").lower())
        title = say(self._languages[0], f"calibration.{role}")
        return DCC.respPerson(DCC.person(self._plain(name)), DCC.role(title), signs)

    def _quantity(self, code: str, value: Decimal, unit: str) -> Any:
        return DCC.quantity(self._name(code), _real(value, unit))

    def _name(self, code: str) -> Any:
        return self._text("name", Message(code).text)

    def _plain(self, name: str) -> Any:
        return DCC.name(DCC.content(name))

    def _text(self, tag: str, phrase: Callable[[Language], str]) -> Any:
        return DCC(tag, *(DCC.content(phrase(lang), lang=lang) for lang in self._languages))


def _limits(size: Characteristic, guard: Decimal) -> Iterator[Any]:
    for side, limit, inwards in (("Lower", size.min, guard), ("Upper", size.max, -guard)):
        if limit is not None:
            yield DCC.quantity(_real(limit, _UNITS[size.unit]), refType=f"basic_toleranceLimit{side}")
            yield DCC.quantity(_real(limit + inwards, _UNITS[size.unit]), refType=f"basic_acceptanceLimit{side}")


def _real(value: Decimal, unit: str) -> Any:
    return SI.real(SI.value(f"{value:f}"), SI.unit(unit))
