"""What DIN 5480, ISO 4156 and a drawing's data block do alike: exact limits, over the pin that the user names."""

from collections.abc import Iterable
from dataclasses import astuple, dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import (
    Characteristic,
    FlankTerms,
    LimitGauge,
    Requirement,
    SizeKind,
    Specification,
    Zone,
)
from splinecheck.parsing.numbers import MICROMETRE, pad, round_to, trim
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.involute import Outline
from splinecheck.standards.involute_sizes import FlankZone
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import centring, with_margin
from splinecheck.texts import Message

OPTIONS = ("method", "roller", "span_teeth")
_POSITIONS = 3
_SPAN_REACH = 0.4  # of the working flank, from its middle: the anvils keep off the chamfer and the fillet
_TENTH = Decimal("0.1")
_HUB_NAMES, _SHAFT_NAMES = ("M1", "e", "Da", "Df", "Dl"), ("Ma", "s", "da", "df", "dl")


@dataclass(frozen=True, kw_only=True)
class ExactSpline:
    """One part's teeth and their field, in its standard's terms."""

    designation: str
    outline: Outline
    deviations_um: Zone
    terms: FlankTerms
    clause: str  # of the limits
    gauge_clause: str
    options: Options
    field: str = ""
    offered_roller: Decimal | None = None  # the standard's own, which the card shows and no verdict assumes
    mating_roller: Decimal | None = None  # the one that it offers for the other part
    has_composite_nogo: bool = False
    double_teeth: bool = False

    @property
    def is_hub(self) -> bool:
        return self.outline.involute.internal

    def specification(
        self,
        *,
        flanks: Iterable[Characteristic] | None = None,
        others: Iterable[Characteristic],
        centred_on: str = "",
        geometry: tuple[tuple[str, Decimal], ...],
        notes: Iterable[Message],
    ) -> Specification:
        """Join the flank sizes to the part's other sizes. `centred_on` names the diameter that must be measured."""
        method = self.options.method or "standard"
        with blame("method"):
            if method == "a" and not self.has_composite_nogo:
                raise SplinecheckError("spline.no_method_a", designation=self.designation)
        flank_sizes = tuple(self.flank_sizes() if flanks is None else flanks)
        requirements = self._requirements(tuple(size.name for size in flank_sizes if size.decides))
        sizes = (*flank_sizes, *others)
        requirements += [centring(size) for size in sizes if size.name == centred_on]
        return Specification(
            designation=self.designation,
            part="hub" if self.is_hub else "shaft",
            method=method,
            method_label=f"spline.method_{method}",
            characteristics=sizes,
            gauges=self._gauges(),
            requirements=tuple(requirements),
            teeth=self.outline.involute.teeth,
            mating_names=_SHAFT_NAMES if self.is_hub else _HUB_NAMES,
            notes=(*notes, *([Message("spline.form_unchecked")] if method == "b" else [])),
            geometry=geometry,
        )

    def flank_sizes(self) -> tuple[Characteristic, Characteristic, Characteristic]:
        """Give the size over or between pins, the span, and e or s itself."""
        with blame("roller"):
            rollers = self._rollers()
        with blame("span_teeth"):
            return rollers, self._span(), self._in_own_terms(self._zone.width(self.clause))

    def diameter(self, name: str, nominal: Decimal, low: Decimal | None, high: Decimal | None) -> Characteristic:
        """Give a tip, root or form diameter these limits."""
        size = Characteristic(name, self._kind, self.clause, pad(nominal), label=f"spline.{name}")
        size = replace(size, min=None if low is None else pad(low), max=None if high is None else pad(high))
        return with_margin(size, self._module)

    def diameter_in_field(self, name: str, nominal: Decimal, field: Field) -> Characteristic:
        return replace(self.diameter(name, nominal, *field.limits(nominal)), field=str(field))

    @property
    def _zone(self) -> FlankZone:
        gauged = self.options.method != "b"
        return FlankZone(self.outline, self.deviations_um, gauged=gauged, exact=True, mating_roller=self.mating_roller)

    @property
    def _kind(self) -> SizeKind:
        return "internal" if self.is_hub else "external"

    @property
    def _module(self) -> Decimal:
        return trim(round_to(self.outline.involute.module))

    def _rollers(self) -> Characteristic:
        name, roller, offered = "M1" if self.is_hub else "Ma", self.options.roller, self.offered_roller
        if self.double_teeth:
            return self._not_measurable(name, given=roller is not None)
        if roller is not None:
            return self._in_own_terms(self._zone.roller_size(trim(roller), self.clause))
        lacks = Message.of("spline.roller_needed", name=name)
        if offered is None or not self._zone.seat(offered):
            return self._without_limits(name, lacks)
        size = self._in_own_terms(self._zone.roller_size(offered, self.clause))
        offer = Message.of("spline.roller_offered", name=name, roller=offered, min=size.min, max=size.max)
        return replace(size, min=None, max=None, lacks=lacks, notes=(offer, *size.notes))

    def _span(self) -> Characteristic:
        involute, chosen = self.outline.involute, self.options.span_teeth
        if self.double_teeth:
            return self._not_measurable("W", given=chosen is not None)
        best = min(range(1, involute.teeth), key=self._span_off_middle)
        teeth = best if chosen is None else chosen
        if teeth != best and not (0 < teeth < involute.teeth and self._span_off_middle(teeth) < 1 / 2):
            raise SplinecheckError("gost6033.span_misses", teeth=teeth, suggestion=best)
        nominal = round_to(involute.span(teeth))
        coefficient = round_to(involute.base_diameter / involute.pitch_diameter)
        flank = replace(self._zone.flank(nominal, coefficient, lambda flanks: flanks.span(teeth)), span_teeth=teeth)
        span = self._in_own_terms(self._zone.characteristic("W", self.clause, nominal, flank, []))
        if self._span_off_middle(teeth) <= _SPAN_REACH:
            return span
        return replace(span, min=None, max=None, notes=(Message("gost6033.span_unreliable"),))

    def _span_off_middle(self, teeth: int) -> float:
        return self.outline.off_middle(self.outline.involute.span_contact_diameter(teeth))

    def _not_measurable(self, name: str, *, given: bool) -> Characteristic:
        if given:
            raise SplinecheckError("spline.double_teeth", name=name)
        return self._without_limits(name, Message.of("spline.double_teeth", name=name))

    def _without_limits(self, name: str, why: Message) -> Characteristic:
        return Characteristic(name, self._kind, self.clause, label=f"gost6033.{name}", lacks=why, notes=(why,))

    def _in_own_terms(self, size: Characteristic) -> Characteristic:
        """There are no linear limits here. The deviations are rounded only now, as the sizes are made."""
        assert size.flank
        shown = Zone(*(trim(round_to(um, _TENTH)) for um in astuple(self.deviations_um)))
        flank = replace(size.flank, linear=size.flank.exact, deviations_um=shown, terms=self.terms)
        return replace(size, flank=flank, field=self.field)

    def _gauges(self) -> tuple[LimitGauge, ...]:
        """A gauge that was tried counts under every method."""
        gauges = [
            LimitGauge("go", "enters", self.gauge_clause, "term.go"),
            LimitGauge("nogo", "stops", self.gauge_clause, "term.nogo"),
        ]
        if self.has_composite_nogo:
            gauges.append(LimitGauge("nogo_complex", "stops", self.gauge_clause, "term.nogo_complex"))
        return tuple(gauges)

    def _requirements(self, sizes: tuple[str, ...]) -> list[Requirement]:
        clause = self.gauge_clause
        nogo_side = Requirement("nogo_side", (*sizes, "nogo"), positions=_POSITIONS, clause=clause)
        if self.options.method == "b":
            return [Requirement("go_side", sizes, positions=_POSITIONS, clause=self.clause), nogo_side]
        needs = [Requirement("go_gauge", ("go",), positions=1, clause=clause), nogo_side]
        if self.options.method == "a":
            needs.append(Requirement("nogo_complex", ("nogo_complex",), positions=1, clause=clause))
        return needs


def guide(name: str, clause: str, value_um: Decimal) -> Characteristic:
    """Make a form error that is shown beside its guide value, and rejects only where a plan gives it a limit."""
    note = Message.of("spline.guide", error=f"spline.{name}", value=value_um)
    size = Characteristic(name, "form", clause, nominal=Decimal(0), label=f"spline.{name}", notes=(note,))
    return replace(size, guide=value_um * MICROMETRE)


def circles(outline: Outline) -> tuple[tuple[str, Decimal], ...]:
    """Give the figures that every involute spline's card shows."""
    involute = outline.involute
    return (
        ("module", trim(round_to(involute.module, MICROMETRE / 1000))),
        ("angle", trim(round_to(involute.profile_angle))),
        ("pitch_diameter", trim(round_to(involute.pitch_diameter, MICROMETRE / 10))),
        ("base_diameter", round_to(involute.base_diameter, MICROMETRE / 10)),
    )
