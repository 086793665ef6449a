"""The rules engine: evidence against a specification gives a verdict."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.assessment import (
    Assessment,
    CorrectedReading,
    assess_gauge,
    assess_series,
    explain_stop,
    shown,
)
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.series import listed
from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement, Specification
from splinecheck.inspection.verdict import Decision, Disposition, Reason, Result, ResultStatus, Verdict
from splinecheck.texts import Message, as_params


def judge(specification: Specification, evidence: Evidence) -> Verdict:
    """Weigh the evidence. The same specification and evidence always give the same verdict."""
    verdict = judge_once(specification, evidence)
    if statuses_by_other_limits(specification, evidence, verdict) != [result.status for result in verdict.results]:
        other = judge_once(specification.with_other_limits, evidence).decision
        flanks = [size.flank for size in specification.characteristics if size.flank and size.name in verdict.checked]
        if other != verdict.decision and any(flank.exact != flank.linear for flank in flanks):
            code = "rule.linear_differs" if flanks[0].exact_decides else "rule.exact_differs"
            return replace(verdict, notes=(Message.of(code, verdict=f"term.{other}"), *verdict.notes))
    return verdict


def judge_once(specification: Specification, evidence: Evidence) -> Verdict:
    """Give the same verdict, without asking whether the other limits, exact or linear, would decide otherwise."""
    return _Judgement(specification, evidence).verdict()


def statuses_by_other_limits(specification: Specification, evidence: Evidence, verdict: Verdict) -> list[ResultStatus]:
    """Assess each flank reading of a verdict again. Only if a status changes can the decision change."""
    other, entered, statuses = specification.with_other_limits, evidence.gauges_entered(), []
    for taken, result in zip(evidence.observations, verdict.results, strict=True):
        size, status = other.items[taken.name], result.status
        if isinstance(size, Characteristic) and size.flank and isinstance(result.value, Decimal):
            status = (
                CorrectedReading(other, size, result.value, result.position, taken.confirmed).assess(entered).status
            )
        statuses.append(status)
    return statuses


class _Judgement:
    def __init__(self, specification: Specification, evidence: Evidence) -> None:
        self._specification = specification
        self._evidence = evidence
        self._items = specification.items
        self._results: list[Result] = []
        self._findings: dict[ResultStatus, list[Reason]] = {"failed": [], "suspect": [], "guarded": [], "undecided": []}
        self._notes: list[Message] = []
        self._positions = evidence.positions()
        self._assess_all()
        for size in specification.characteristics:
            if size.series:
                self._assess_series(size)
        self._explain_stops()

    def verdict(self) -> Verdict:
        counts = Counter(result.characteristic for result in self._results if result.counts)
        requirements = self._specification.requirements
        unmet = tuple(need for need in requirements if max(counts[name] for name in need.names) < need.positions)
        decision, reasons, lesser = self._decide(counts, unmet)
        toleranced = [name for name, item in self._items.items() if _has_tolerance(item)]
        return Verdict(
            decision=decision,
            reasons=tuple(reasons),
            results=tuple(self._results),
            notes=(*lesser, *self._notes, *self._standing_notes(decision, counts)),
            disposition=_disposition(self._findings["failed"]),
            checked=tuple(name for name in toleranced if counts[name]),
            not_checked=tuple(name for name in toleranced if not counts[name]),
            unmet=unmet,
        )

    def _decide(
        self, counts: Counter[str], unmet: tuple[Requirement, ...]
    ) -> tuple[Decision, list[Reason], list[Reason]]:
        """The decision, its reasons, and the findings that it outranks."""
        failed, guarded = self._findings["failed"], self._findings["guarded"]
        faults = [Reason(fault.code, fault.params) for fault in self._evidence.faults]
        lacking = self._findings["suspect"] + self._findings["undecided"]
        lacking += [self._missing(need, counts) for need in unmet]
        lacking += [Reason(doubt.code, doubt.params) for doubt in self._specification.doubts]
        if failed:
            return "reject", failed, lacking + guarded + faults
        if lacking:
            return "incomplete", lacking + faults, guarded
        if guarded:
            return "inconclusive", guarded, faults
        return "accept", _grounds(self._specification, counts), faults

    def _missing(self, need: Requirement, counts: Counter[str]) -> Reason:
        reason = _about("missing", need, *_best(need, counts))
        if need.subject == "centring" and not self._items[need.names[0]].decides:
            return replace(reason, code="rule.missing_centring_limits")
        if need.subject == "every_tooth":
            taken = {result.position for result in self._results if result.characteristic in need.names}
            skipped = set(range(1, max(taken, default=0))) - taken
            if skipped:
                return replace(reason, code="rule.skipped_teeth", params=reason.params | {"teeth": listed(skipped)})
        return reason

    def _explain_stops(self) -> None:
        failed = self._findings["failed"]
        for index, stop in enumerate(failed):
            gauge = self._items[stop.characteristic]
            if isinstance(gauge, LimitGauge) and gauge.explained:
                failed[index] = self._explained(stop)

    def _explained(self, stop: Reason) -> Reason:
        joint = joint_name(stop.characteristic)
        findings = (finding for finding in (*self._findings["failed"], *self._notes) if isinstance(finding, Reason))
        others = [finding for finding in findings if joint_name(finding.characteristic) == joint]
        needs = (need for need in self._specification.requirements if need.subject in ("nogo_side", "nogo_limit"))
        checked = {name for need in needs for name in need.names if joint_name(name) == joint}
        read = {
            result.characteristic for result in self._results if result.counts and isinstance(result.value, Decimal)
        }
        return explain_stop(stop, others, has_readings=bool(checked & read))

    def _assess_all(self) -> None:
        observations = self._evidence.observations
        retakes = {taken.replaces: index for index, taken in enumerate(observations) if taken.replaces is not None}
        entered = self._evidence.gauges_entered()
        for index, observation in enumerate(observations):
            result, assessment = self._assess(observation, self._positions[index], entered)
            if index in retakes and self._stands_replaced(result, retakes[index]):
                result = replace(result, status="replaced")
            elif assessment.finding and assessment.status in self._findings:
                self._findings[assessment.status].append(assessment.finding)
            elif assessment.finding:
                self._notes.append(assessment.finding)
            self._results.append(result)

    def _assess(self, observation: Observation, position: int, entered: Collection[str]) -> tuple[Result, Assessment]:
        name, value = observation.name, observation.value
        item = self._items.get(name)
        if isinstance(item, LimitGauge) and not isinstance(value, Decimal):
            assessment = assess_gauge(item, value, position)
            return Result(name, position, value, assessment.status), assessment
        if not (isinstance(item, Characteristic) and isinstance(value, Decimal) and value.is_finite()):
            raise SplinecheckError("input.wrong_kind", name=name, value=value)
        if item.kind == "form" and value < 0:
            raise SplinecheckError("input.negative_form", name=name, value=value)
        if item.label.startswith("drawn.") and item.unit != "deg" and item.min is None and value < 0:
            raise SplinecheckError("input.negative_size", name=name, value=value)
        if item.series and position > item.series.positions:
            raise SplinecheckError("input.too_many_teeth", name=name, teeth=item.series.positions)
        if self._evidence.temperatures and item.kind != "form" and item.unit == "mm":
            value = self._evidence.temperatures.at_20(value)
        reading = CorrectedReading(self._specification, item, value, position, observation.confirmed)
        assessment = reading.assess(entered)
        self._notes += reading.remarks()
        return Result(name, position, value, assessment.status, reading.deviation_um()), assessment

    def _assess_series(self, size: Characteristic) -> None:
        """The readings that break the rule together take its status, so that each needs a reason to be taken again."""
        own = [(index, result) for index, result in enumerate(self._results) if result.characteristic == size.name]
        readings: dict[int, Decimal] = {}
        for _, result in own:
            if result.counts:  # a refused retake leaves two at one position, and the greater stands
                value = Decimal(result.value)
                readings[result.position] = max(value, readings.get(result.position, value))
        status, breaches = assess_series(size, readings, self._specification.guard_width(size))
        for breach in breaches:
            code, params = breach.message.code, {"name": size.name} | breach.message.params
            reason = Reason(code, params, size.clause, size.name, value=breach.value, limit=breach.limit)
            self._findings[status].append(reason)
            for index, result in own:
                if result.position in breach.positions and result.status == "good":
                    self._results[index] = replace(result, status=status)

    def _broke_series_rule(self, result: Result, moment: int) -> bool:
        """Whether the reading was among the offenders when the observation at that index was taken."""
        size = self._items[result.characteristic]
        if not (isinstance(size, Characteristic) and size.series):
            return False
        earlier = zip(self._positions[:moment], self._evidence.observations, strict=False)
        readings = {
            position: taken.value
            for position, taken in earlier
            if taken.name == size.name and isinstance(taken.value, Decimal)
        }
        _, breaches = assess_series(size, readings, self._specification.guard_width(size))
        return any(result.position in breach.positions for breach in breaches)

    def _stands_replaced(self, result: Result, moment: int) -> bool:
        """A failing result gives way only for a recorded reason, or a part could be measured until it passed."""
        retake = self._evidence.observations[moment]
        value = shown(result.value) if isinstance(result.value, Decimal) else ""
        about = {"name": result.characteristic, "position": result.position}
        if retake.reason.strip():
            self._notes.append(Message.of("rule.retaken", **about, reason=retake.reason))
        elif result.status in ("failed", "guarded", "undecided") or self._broke_series_rule(result, moment):
            self._notes.append(Message.of("rule.retake_refused", **about))
            return False
        elif result.status == "suspect":
            self._notes.append(Message.of("rule.suspect_retaken", **about, value=value))
        return True

    def _standing_notes(self, decision: Decision, counts: Counter[str]) -> Iterator[Message]:
        observed = {result.characteristic for result in self._results}
        sizes = self._specification.characteristics
        # Only GOST 6033-80 prefers rollers.
        spans = {size.name for size in sizes if size.flank and size.flank.span_teeth and not size.flank.terms}
        if decision == "accept":
            for need in self._specification.requirements:
                met_by = {name for name in need.names if counts[name] >= need.positions}
                if need.subject == "nogo_side" and met_by <= spans:
                    yield Message("rule.accepted_on_span")
        for size in sizes:
            if size.name in observed and not size.lacks:
                yield from size.notes
        yield from self._specification.notes
        for joint in self._specification.joints:
            yield from (note for note in joint.notes if note not in self._specification.notes)


def _has_tolerance(item: Characteristic | LimitGauge) -> bool:
    """A diameter in an old OST field has one on the drawing, though its limits are not at hand."""
    return item.decides or (isinstance(item, Characteristic) and bool(item.field) and not item.flank)


def _grounds(specification: Specification, counts: Counter[str]) -> list[Reason]:
    """Why a part is accepted. Readings that prove both limits of a size, and meet the plan too, are one reason."""
    grounds: list[Reason] = []
    proved: set[str] = set()
    gauges = {gauge.name for gauge in specification.gauges}
    for need in specification.requirements:
        reason = _about("met", need, *_best(need, counts))
        if reason.characteristic in proved:
            continue
        side, _, sort = need.subject.partition("_")
        if sort in ("side", "limit") and reason.characteristic in gauges:
            reason = replace(reason, code=f"rule.met_{side}_by_gauge")
        elif sort == "limit":
            reason = replace(reason, code="rule.met_size")
            proved.add(reason.characteristic)
        grounds.append(reason)
    return grounds


def _best(need: Requirement, counts: Counter[str]) -> tuple[str, int]:
    """Return the name under which a requirement has the most results, and how many."""
    name = max(need.names, key=counts.__getitem__)
    return name, counts[name]


@lru_cache(1024)  # part after part has the same
def _about(topic: str, need: Requirement, name: str, have: int) -> Reason:
    params = as_params({"name": name, "names": ", ".join(need.names), "have": have, "need": need.positions})
    code = f"rule.{topic}_{need.subject}"
    return Reason(code, params, need.clause, name, value=Decimal(have), limit=Decimal(need.positions))


def _disposition(failures: list[Reason]) -> Disposition | None:
    """Scrap if any material is gone; rework only if every failure is material left."""
    ways = {failure.disposition for failure in failures}
    if "scrap" in ways:
        return "scrap"
    return "rework" if ways == {"rework"} else None
