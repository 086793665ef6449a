"""Any involute spline: between its thickness and its size over pins or teeth, and the pins that will serve."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, TypedDict

from splinecheck import standards
from splinecheck.design.given import Given, mistake, rounded
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Zone
from splinecheck.parsing.numbers import Number
from splinecheck.parsing.units import INCH, MILLIMETRES_IN
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.involute_sizes import FlankZone
from splinecheck.standards.options import Options
from splinecheck.texts import Message

_KNOWNS = ("thickness", "over_pins", "span")
_NO_FIELD = Zone.of(go_total=Decimal(0), go_element=Decimal(0), no_go=Decimal(0))
_PIN_FAULTS = {"gost6033.roller_sinks": "sinks", "gost6033.roller_needs_flat": "needs_flat"}


class SplineInputs(TypedDict, total=False):
    designation: str | None
    part: Literal["shaft", "hub"] | None
    teeth: Number | None
    module: Number | None
    pitch: Number | None
    angle: Number | None
    unit: Literal["mm", "in"] | None
    thickness: Number | None
    over_pins: Number | None
    span: Number | None
    roller: Number | None
    span_teeth: Number | None
    pins: str | list[Number] | None


@dataclass(frozen=True, kw_only=True)
class TriedPin:
    """One of the shop's pins, put to the spline."""

    roller: Decimal
    serves: bool
    finding: str  # best, good, sinks, needs_flat or misses
    over_pins: Decimal | None


@dataclass(frozen=True, kw_only=True)
class SplineSizes:
    """Lengths are in `unit`, but for the module."""

    part: str
    teeth: int
    module: Decimal
    angle: Decimal
    unit: str
    pitch_diameter: Decimal
    base_diameter: Decimal
    thickness: Decimal  # a shaft's tooth, or a hub's space
    roller: Decimal | None
    over_pins: Decimal | None
    coefficient: Decimal | None
    span_teeth: int
    span: Decimal
    pins: tuple[TriedPin, ...]
    notes: tuple[Message, ...]


def calculate(given: Given) -> SplineSizes:
    unit = given.text("unit", "mm")
    scale = MILLIMETRES_IN[unit]

    def shown(length: float) -> Decimal:
        return rounded(length / float(scale), 4 if unit == "mm" else 5)

    drawn = _standard_outline(given) if "designation" in given else None
    flanks = _measured(given, drawn.involute if drawn else _unshifted(given), scale)
    outline = replace(drawn, involute=flanks) if drawn else Outline.usual(flanks)
    zone = FlankZone(outline, _NO_FIELD)
    notes = [] if drawn else [Message("spline_calc.usual_depth")]
    if not any(name in given for name in _KNOWNS):
        notes.append(Message("spline_calc.nominal"))
    pins = _tried(zone, list(_shop_pins(given)), scale)
    roller = given.positive("roller") if "roller" in given else next((pin.roller for pin in pins if pin.serves), None)
    seat = None if roller is None else zone.seat(roller * scale)
    if roller is not None and not seat:
        raise SplinecheckError("spline_calc.roller_misses", roller=roller, best=shown(float(zone.best_roller())))
    if roller is None or not seat:
        notes.append(Message.of("spline_calc.best_roller", best=shown(float(zone.best_roller()))))
    else:
        notes += zone.roller_warnings(roller * scale, seat)
    span_teeth = _span_teeth(given, outline)
    if outline.off_middle(flanks.span_contact_diameter(span_teeth)) >= 1 / 2:
        notes.append(Message("gost6033.span_unreliable"))
    return SplineSizes(
        part="hub" if flanks.internal else "shaft",
        teeth=flanks.teeth,
        module=rounded(flanks.module, 6),
        angle=rounded(flanks.profile_angle, 4),
        unit=unit,
        pitch_diameter=shown(flanks.pitch_diameter),
        base_diameter=shown(flanks.base_diameter),
        thickness=shown(flanks.width),
        roller=roller,
        over_pins=shown(seat.size) if seat else None,
        coefficient=rounded(seat.coefficient, 3) if seat else None,
        span_teeth=span_teeth,
        span=shown(flanks.span(span_teeth)),
        pins=pins,
        notes=tuple(notes),
    )


def whole(given: Given, name: str, low: int, high: int) -> int:
    """Read a count."""
    value = given.between(name, low, high)
    if value != int(value):
        raise SplinecheckError("input.not_whole", value=value)
    return int(value)


def _standard_outline(given: Given) -> Outline:
    for name in ("module", "pitch", "angle"):
        if name in given:
            raise mistake("spline_calc.in_designation", name)
    teeth = whole(given, "teeth", 3, 1000) if "teeth" in given else None
    outlines = standards.outlines(given.text("designation"), Options(teeth=teeth))
    if not outlines:
        raise SplinecheckError("spline_calc.no_spline", designation=given.text("designation"))
    if len(outlines) > 1 and "part" not in given:
        raise mistake("calc.missing", "part")
    # A form always sends a part, so it chooses only between those of a joint.
    outline = outlines[-1] if given.text("part") == "shaft" else outlines[0]
    if teeth not in (None, outline.involute.teeth):
        raise mistake("spline_calc.in_designation", "teeth")
    return outline


def _unshifted(given: Given) -> Involute:
    if "part" not in given:
        raise mistake("calc.missing", "part")
    if ("module" in given) == ("pitch" in given):
        raise SplinecheckError("spline.module_or_pitch")
    module = given.between("module", "0.1", 100) if "module" in given else INCH / given.between("pitch", "0.25", 256)
    return Involute.nominal(
        module,
        whole(given, "teeth", 3, 1000),
        shift=Decimal(0),
        internal=given.text("part") == "hub",
        profile_angle=float(given.between("angle", 10, 60)),
    )


def _measured(given: Given, nominal: Involute, scale: Decimal) -> Involute:
    """Give the flanks the thickness that the one known size stands for."""
    known = [name for name in _KNOWNS if name in given]
    if not known:
        return nominal
    if len(known) > 1:
        raise SplinecheckError("spline_calc.one_known")
    size = float(given.positive(known[0]) * scale)
    if known == ["thickness"]:
        flanks = replace(nominal, width=size)
    elif known == ["span"]:
        flanks = nominal.with_span(size, whole(given, "span_teeth", 1, nominal.teeth - 1))
    else:
        roller = given.positive("roller")
        try:
            flanks = nominal.with_size(size, float(roller * scale))
        except ValueError:
            raise SplinecheckError("spline.size_impossible", size=given.number("over_pins"), roller=roller) from None
    if not nominal.module / 2 < flanks.width < math.pi * nominal.module:
        raise mistake("spline_calc.no_tooth", known[0], value=given.number(known[0]))
    return flanks


def _span_teeth(given: Given, outline: Outline) -> int:
    flanks = outline.involute
    if "span_teeth" in given:
        return whole(given, "span_teeth", 1, flanks.teeth - 1)
    return min(range(1, flanks.teeth), key=lambda teeth: outline.off_middle(flanks.span_contact_diameter(teeth)))


def _shop_pins(given: Given) -> Iterator[Decimal]:
    """A comma parts two pins only before a space, as it is also a decimal sign."""
    for word in re.split(r",?[\s;]+", given.text("pins")) if "pins" in given else ():
        if word:
            yield Given({"pins": word}).positive("pins")


def _tried(zone: FlankZone, rollers: list[Decimal], scale: Decimal) -> tuple[TriedPin, ...]:
    """The best comes first: it has no fault, and touches nearest mid-flank."""
    ranked = []
    for roller in dict.fromkeys(rollers):
        seat = zone.seat(roller * scale)
        if not seat:
            ranked.append((2.0, TriedPin(roller=roller, serves=False, finding="misses", over_pins=None)))
            continue
        faults = [_PIN_FAULTS[warning.code] for warning in zone.roller_warnings(roller * scale, seat)]
        size = rounded(seat.size / float(scale), 4 if scale == 1 else 5)
        pin = TriedPin(roller=roller, serves=not faults, finding=faults[0] if faults else "good", over_pins=size)
        ranked.append((bool(faults) + zone.outline.off_middle(seat.contact_diameter), pin))
    pins = [pin for _, pin in sorted(ranked, key=lambda entry: entry[0])]
    if pins and pins[0].serves:
        pins[0] = replace(pins[0], finding="best")
    return tuple(pins)
