"""One observation against its limits."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.series import Breach, ToothReadings, listed
from splinecheck.inspection.specification import (
    Alternative,
    Characteristic,
    Flank,
    LimitGauge,
    Outcome,
    Specification,
    within,
)
from splinecheck.inspection.verdict import Disposition, Reason, ResultStatus
from splinecheck.parsing.numbers import MICROMETRE, pad, round_to
from splinecheck.parsing.units import INCH, written
from splinecheck.texts import Message, as_params

_MUCH_MATERIAL = {"rule.material_left", "rule.past_te", "spline.past_reference", "rule.check_go_gauge"}


class Assessment(NamedTuple):
    """The finding is a reason where the status is failed, suspect or guarded, and otherwise a note."""

    status: ResultStatus
    finding: Reason | None = None


def assess_gauge(gauge: LimitGauge, outcome: Outcome, position: int) -> Assessment:
    def reason(code: str, disposition: Disposition | None = None) -> Reason:
        params = as_params({"gauge": gauge.label, "position": position})
        joint = joint_name(gauge.name)
        if joint:
            code, params = f"{code}_in_joint", params | {"joint": joint}
        return Reason(code, params, gauge.clause, gauge.name, value=outcome, limit=gauge.must, disposition=disposition)

    if not gauge.decides:
        return Assessment("reference", reason("rule.gauge_not_used"))
    if outcome == gauge.must:
        return Assessment("good")
    if gauge.title:  # what a plan's own check finds is not known to be rework or scrap
        words = {"title": gauge.title, "found": f"term.{outcome}", "must": f"term.{gauge.must}"}
        params = as_params({"position": position, **words})
        failure = Reason("drawn.check_failed", params, gauge.clause, gauge.name, value=outcome, limit=gauge.must)
        return Assessment("failed", failure)
    if gauge.must == "enters":
        return Assessment("failed", reason("rule.go_stops", "rework"))
    return Assessment("failed", reason("rule.nogo_enters", "scrap"))


def explain_stop(stop: Reason, others: Collection[Message], has_readings: bool) -> Reason:
    """Say why a GO gauge stopped, from the other findings on its joint and whether the size it checks was read."""
    codes = {finding.code.removesuffix("_in_joint") for finding in others}
    if codes & {"rule.material_gone", "rule.nogo_enters"} and "rule.material_left" not in codes:
        code = "rule.go_stops_thin"
    elif has_readings and not codes & _MUCH_MATERIAL:
        code = "rule.go_stops_form"
    else:
        return stop
    return replace(stop, code=f"{code}_in_joint" if "joint" in stop.params else code, disposition=None)


@dataclass(slots=True)  # a frozen one is slower to make, and every reading needs one
class CorrectedReading:
    """A size at 20 °C, ready to be assessed."""

    specification: Specification
    size: Characteristic
    value: Decimal
    position: int
    confirmed: bool

    def assess(self, entered: Collection[str]) -> Assessment:
        """Hold the reading to its limits. `entered` names the GO gauges that went in."""
        size = self.size
        if size.lacks:
            lacks = Reason(size.lacks.code, size.lacks.params, size.clause, size.name, value=self.value)
            return Assessment("suspect", lacks)
        if size.flank and not size.decides:
            return Assessment("reference")
        if not size.plausible(self.value) and not self.confirmed:
            return Assessment("suspect", self._suspicion())
        assessment = self._as_believed(entered) if size.decides else Assessment("reference")
        if assessment.status in ("failed", "suspect") and self._mating_roller() and not self.confirmed:
            return Assessment("suspect", self._suspicion())
        if assessment.status in ("good", "reference") and size.bounds_decide and not size.plausible(self.value):
            return Assessment("failed", self._reason("rule.far_from_nominal", self._nearer_limit()))
        if assessment.status == "failed" and size.alternative:
            return self._by_alternative(size.alternative, assessment)
        return assessment

    def deviation_um(self) -> Decimal | None:
        """Work out (reading − nominal) / K (GOST 6033-80, appendix 4). It is only shown, so it may be rounded."""
        if self.size.nominal is None or self.size.unit != "mm":
            return None
        coefficient = self.size.flank.coefficient if self.size.flank else 1
        return round_to((self.value - self.size.nominal) / coefficient / MICROMETRE, Decimal("0.01"))

    def remarks(self) -> list[Message]:
        size = self.size
        is_judged = size.decides or size.bounds_decide
        is_doubted = not size.plausible(self.value) or (self._mating_roller() and not self._within_limits())
        if self.confirmed and is_judged and is_doubted:
            return [Message.of("rule.confirmed", name=size.name, position=self.position)]
        # Short of being suspect, a form error that looks like micrometres deserves a word.
        is_form = size.kind == "form" and size.unit == "mm" and size.plausible(self.value)
        if is_form and size.max and self.value >= max(Decimal(1), 20 * size.max):
            return [Message.of("rule.micrometres", name=size.name, value=self.value)]
        return []

    def _within_limits(self) -> bool:
        return within(self.value, self.size.min, self.size.max)

    def _as_believed(self, entered: Collection[str]) -> Assessment:
        assessment, flank = self._against_limits(), self.size.flank
        if assessment.status == "good" and flank and flank.go_gauge and self._more_material_than(flank.zone.go_element):
            return self._past_te(flank, flank.go_gauge in entered)
        return assessment

    def _by_alternative(self, alternative: Alternative, failure: Assessment) -> Assessment:
        """A default never rejects. A reading that fails both ways, on opposite sides, may be rework or scrap."""
        assert failure.finding
        limit = Decimal(failure.finding.limit or 0)
        other = replace(self.size, min=alternative.min, max=alternative.max)
        otherwise = replace(self, size=other)._against_limits() if other.decides else Assessment("good")
        if otherwise.status != "failed" or not otherwise.finding:
            return Assessment("undecided", self._reason(alternative.question, limit))
        if otherwise.finding.disposition == failure.finding.disposition:
            return failure
        direction = failure.finding.params["direction"]
        return Assessment("failed", self._reason("rule.out_of_limits", limit, direction=direction))

    def _mating_roller(self) -> Decimal | None:
        """The mating part's roller, if a good part would read so over it."""
        roller = self.size.flank.mating_roller if self.size.flank else None
        return roller.diameter if roller and within(self.value, roller.min, roller.max) else None

    def _suspicion(self) -> Reason:
        size, limit, roller = self.size, self._nearer_limit(), self._mating_roller()
        if roller and size.flank:
            return self._reason("rule.suspect_roller", limit, roller=roller, own=size.flank.roller)
        if size.kind == "form" and size.unit == "mm":
            return self._reason("rule.suspect_form", limit)
        if size.unit != "mm":
            reason = self._reason("rule.suspect_other", limit)
            figures = {"value": written(self.value, size.unit), "limit": written(limit, size.unit)}
            return replace(reason, params=reason.params | figures)
        code = "rule.suspect_no_limit" if size.bounds_decide and self._within_limits() else "rule.suspect"
        return self._reason(code, limit, cause=self._likely_cause())

    def _against_limits(self) -> Assessment:
        low, high = self.size.deciding_limits
        width = self.specification.guard_width(self.size)
        if (low is None or self.value >= low + width) and (high is None or self.value <= high - width):
            return Assessment("good")
        excesses = [(low - self.value, low)] if low is not None else []
        excesses += [(self.value - high, high)] if high is not None else []
        excess, limit = max(excesses)
        if excess > width:
            return Assessment("failed", self._failure(limit))
        return Assessment("guarded", self._reason("rule.guard_band", limit, width=pad(width)))

    def _past_te(self, flank: Flank, gauge_entered: bool) -> Assessment:
        zone = flank.zone
        contradicts = gauge_entered and self._more_material_than(zone.credible)
        if contradicts and not self.confirmed:
            return Assessment("suspect", self._reason("rule.contradicts_go_gauge", zone.go_total))
        if contradicts or not self.size.plausible(self.value):
            return Assessment("failed", self._failure(zone.go_total))
        knows_go_limit = not flank.terms or bool(flank.terms.go_total)
        if gauge_entered and knows_go_limit and self._more_material_than(zone.go_total):
            return Assessment("good", self._reason("rule.check_go_gauge", zone.go_total))
        return Assessment(
            "good", self._reason("spline.past_reference" if flank.terms else "rule.past_te", zone.go_element)
        )

    def _failure(self, limit: Decimal) -> Reason:
        direction = "rule.above" if self.value > limit else "rule.below"
        size = self.size
        if limit == size.worn:
            return self._reason("rule.worn", limit, "scrap", direction=direction)
        if size.unit != "mm":
            figures = {"value": written(self.value, size.unit), "limit": written(limit, size.unit)}
            code = f"rule.out_of_limits_{size.unit if size.unit in ('um', 'deg') else 'other'}"
            reason = self._reason(code, limit, direction=direction, unit=f" {size.unit}".rstrip())
            return replace(reason, params=reason.params | figures)
        if size.kind in ("length", "form"):
            return self._reason("rule.out_of_limits", limit, direction=direction)
        if self._more_material_than(limit):
            return self._reason("rule.material_left", limit, "rework", direction=direction)
        return self._reason("rule.material_gone", limit, "scrap", direction=direction)

    def _more_material_than(self, limit: Decimal) -> bool:
        return self.value > limit if self.size.kind == "external" else self.value < limit

    def _nearer_limit(self) -> Decimal:
        """On a side with no limit, the nominal stands in for one."""
        if self.size.bounds_decide and self.size.nominal and self._within_limits():
            return self.size.nominal
        limits = [limit for limit in (self.size.min, self.size.max) if limit is not None]
        return min(limits, key=lambda limit: abs(self.value - limit))

    def _likely_cause(self) -> str:
        size, value = self.size, self.value
        if size.plausible(value * INCH) or size.plausible(value / INCH):
            return "rule.cause_inches"
        if value < self._nearer_limit() / 10:
            return "rule.cause_zeroed"
        others = (other for other in self.specification.characteristics if other.name != size.name)
        if any(other.min and other.max and within(value, other.min, other.max) for other in others):
            return "rule.cause_other_size"
        return "rule.cause_roller" if size.flank and size.flank.roller else "rule.cause_part"

    def _reason(self, code: str, limit: Decimal, disposition: Disposition | None = None, **more: object) -> Reason:
        size = self.size
        params = {"name": size.name, "position": self.position, "value": shown(self.value), "limit": limit}
        standard = size.standard_limits
        return Reason(
            code,
            as_params(params | more),
            standard.clause if standard and limit in (standard.min, standard.max) else size.clause,
            size.name,
            value=self.value,
            limit=limit,
            disposition=disposition,
        )


def assess_series(size: Characteristic, readings: ToothReadings, width: Decimal) -> tuple[ResultStatus, list[Breach]]:
    """Under a guard band of this width, the rule must give one answer with all readings moved up and moved down."""
    assert size.series
    assert size.max
    found = [
        list(size.series.breaches({position: value + shift for position, value in readings.items()}, size.max))
        for shift in dict.fromkeys((Decimal(0), width, -width))
    ]
    certain = [[breach for breach in breaches if breach.certain] for breaches in found]
    if all(certain):
        return "failed", certain[0]
    if found[0] and not any(certain):
        return "guarded", found[0]
    if not any(found):
        return "good", []
    positions = frozenset(position for breaches in found for breach in breaches for position in breach.positions)
    message = Message.of("rule.pattern_guard_band", width=width, teeth=listed(positions))
    return "guarded", [Breach(message=message, positions=positions)]


def shown(value: Decimal) -> Decimal:
    """Round a size in mm for people."""
    return Decimal(written(value))
