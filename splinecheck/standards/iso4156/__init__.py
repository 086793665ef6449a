"""ISO 4156: side-fit involute splines of metric module, with a profile angle of 30°, 37.5° or 45°."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, FlankTerms, Specification, Zone
from splinecheck.parsing.numbers import MICROMETRE, round_to, trim
from splinecheck.standards.exact_spline import OPTIONS, ExactSpline, circles, guide
from splinecheck.standards.gost25346 import tolerance_um
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.iso4156.designation import GREATEST_PITCH_DIAMETER, MODULES, NUMBER, IsoPart, parse
from splinecheck.standards.iso4156.tolerances import class_tolerances, fundamental_deviation
from splinecheck.standards.options import Options
from splinecheck.standards.standard import SplineSize, Standard
from splinecheck.texts import Message


class _Rack(NamedTuple):
    """Each length is in modules."""

    angle: float
    addendum: float  # a: the shaft's major diameter is m(z + a)
    dedendum: float  # r: its minor diameter is m(z − r)
    form_depth: float  # hs


_RACKS = {
    "30P": _Rack(angle=30, addendum=1, dedendum=1.5, form_depth=0.6),
    "30R": _Rack(angle=30, addendum=1, dedendum=1.8, form_depth=0.6),
    "37.5": _Rack(angle=37.5, addendum=0.9, dedendum=1.4, form_depth=0.55),
    "45": _Rack(angle=45, addendum=0.8, dedendum=1.2, form_depth=0.5),
}
_R40 = """1 1.06 1.12 1.18 1.25 1.32 1.4 1.5 1.6 1.7 1.8 1.9 2 2.12 2.24 2.36 2.5 2.65 2.8 3 3.15 3.35 3.55 3.75 4 4.25
4.5 4.75 5 5.3 5.6 6 6.3 6.7 7.1 7.5 8 8.5 9 9.5"""
_PART_1, _PART_3 = f"{NUMBER}-1", f"{NUMBER}-3"
_HUB_TERMS = FlankTerms(go_total="EVmin", go_element="Emin", no_go="Emax", total="T+λ", element="T")
_SHAFT_TERMS = FlankTerms(go_total="SVmax", go_element="Smax", no_go="Smin", total="T+λ", element="T")
_FORM_CLEARANCE = 0.2  # on a diameter, in modules


def _specify(part: IsoPart, options: Options) -> Specification:
    outline, length = _outline(part, options), options.spline_length
    tolerances = class_tolerances(part, part.tolerance_class, length if length and length > 0 else None)
    with blame("spline_length"):
        if length is not None and (length <= 0 or tolerances.allowance >= tolerances.total):
            raise SplinecheckError("spline.iso_length", length=length)
    effective, less_material = fundamental_deviation(part), 1 if part.is_hub else -1
    total, allowance = Decimal(tolerances.total), Decimal(tolerances.allowance)
    spline = ExactSpline(
        designation=str(part),
        outline=outline,
        deviations_um=Zone.of(
            go_total=effective,
            go_element=effective + less_material * allowance,
            no_go=effective + less_material * total,
        ),
        terms=_HUB_TERMS if part.is_hub else _SHAFT_TERMS,
        clause=_PART_1,
        gauge_clause=_PART_3,
        options=options,
        field=part.field,
        offered_roller=_standard_pin(outline.involute),
        mating_roller=_standard_pin(replace(outline.involute, internal=not part.is_hub)),
        has_composite_nogo=True,
    )
    errors = {"Fp": tolerances.pitch, "Falpha": tolerances.profile, "Fbeta": tolerances.lead}
    guides = (guide(name, _PART_1, round_to(error, Decimal(1))) for name, error in errors.items())
    far_side = round_to(outline.deviated(effective + less_material * (total - allowance)).width)
    return spline.specification(
        others=(*(_hub_diameters if part.is_hub else _shaft_diameters)(part, spline), *guides),
        geometry=(*circles(outline), ("effective_nogo", far_side)),
        notes=_notes(part),
    )


def _outline(part: IsoPart, options: Options) -> Outline:
    rack = _RACKS[part.profile]
    return Outline(
        Involute.nominal(part.module, part.teeth, shift=Decimal(0), internal=part.is_hub, profile_angle=rack.angle),
        hub_tip=round_to(_shaft_form(part, 0) + _FORM_CLEARANCE * float(part.module)),
        shaft_tip=round_to(_circle(part, rack.addendum)),
        root_diameter=round_to(_circle(part, rack.dedendum if part.is_hub else -rack.dedendum)),
    )


def _hub_diameters(part: IsoPart, spline: ExactSpline) -> Iterator[Characteristic]:
    rack, minor, major = _RACKS[part.profile], spline.outline.hub_tip, spline.outline.root_diameter
    yield spline.diameter("Da", minor, minor, minor + _tip_tolerance(part, minor))
    yield spline.diameter("Df", major, major, round_to(float(major) + _root_tolerance(part)))
    form = round_to(_circle(part, rack.addendum + _FORM_CLEARANCE))
    yield spline.diameter("Dl", form, form, None)


def _shaft_diameters(part: IsoPart, spline: ExactSpline) -> Iterator[Characteristic]:
    rack, esv = _RACKS[part.profile], float(fundamental_deviation(part)) / 1000
    slope = math.tan(math.radians(rack.angle))
    major = round_to(_circle(part, rack.addendum) + min(esv, 0) / slope)
    yield spline.diameter("da", major, major - _tip_tolerance(part, major), major)
    minor = _circle(part, -rack.dedendum) + esv / slope
    yield spline.diameter("df", round_to(minor), round_to(minor - _root_tolerance(part)), round_to(minor))
    form = round_to(_shaft_form(part, esv))
    yield spline.diameter("dl", form, None, form)


def _circle(part: IsoPart, modules: float) -> float:
    return float(part.module) * (part.teeth + modules)


def _shaft_form(part: IsoPart, esv: float) -> float:
    """Give DFe max, for a deviation in mm."""
    rack, radius = _RACKS[part.profile], _circle(part, 0) / 2
    angle = math.radians(rack.angle)
    depth = rack.form_depth * float(part.module) - esv / (2 * math.tan(angle))
    return 2 * math.hypot(radius * math.cos(angle), radius * math.sin(angle) - depth / math.sin(angle))


def _tip_tolerance(part: IsoPart, diameter: Decimal) -> Decimal:
    grade = "10" if part.module <= Decimal("0.75") else "11" if part.module < 2 else "12"
    return tolerance_um(diameter, grade) * MICROMETRE


def _root_tolerance(part: IsoPart) -> float:
    """It is that of class 7, whatever the part's own class."""
    return class_tolerances(part, 7).total / 1000 / math.tan(math.radians(_RACKS[part.profile].angle))


def _standard_pin(involute: Involute) -> Decimal:
    """The pin that touches on the pitch circle, rounded up to the R40 series."""
    angle, quarter_pitch = math.radians(involute.profile_angle), math.pi / 2 / involute.teeth
    centre = angle - quarter_pitch if involute.internal else angle + quarter_pitch
    ideal = involute.base_diameter * abs(math.tan(centre) - math.tan(angle))
    series = (Decimal(number).scaleb(power) for power in (-1, 0, 1) for number in _R40.split())
    return trim(next(pin for pin in series if pin >= ideal))


def _notes(part: IsoPart) -> Iterator[Message]:
    if part.profile in ("37.5", "45") or part.letter == "k":
        yield Message("spline.iso_unconfirmed")
    if part.letter in ("js", "k"):
        yield Message("spline.iso_rounded")
    if part.module not in MODULES:
        yield Message.of("spline.iso_module", m=part.module)


def _gauge_shape(part: IsoPart, role: str) -> Hashable:
    """A composite NO-GO gauge has a limit of its own, so it serves one field only."""
    return part.module, _RACKS[part.profile].angle, part.field if role == "nogo_complex" else None


def _sizes(teeth: int) -> Iterator[SplineSize]:
    for module in MODULES if teeth >= 6 else ():
        for profile in ("30P", "37.5", "45") if module * teeth <= GREATEST_PITCH_DIAMETER else ():
            part = IsoPart(teeth=teeth, module=module, profile=profile, tolerance_class=5, letter="h")
            outline = _outline(part, Options())
            name = f"{teeth}z×{module}m×{profile.removesuffix('P')}° {NUMBER}"
            yield SplineSize(name=name, module=module, hub_tip=outline.hub_tip, shaft_tips=(outline.shaft_tip,))


STANDARD = Standard(
    number=NUMBER,
    examples=(
        "INT/EXT 25z x 1m x 30P x 5H/5f - ISO 4156",
        "EXT 24z x 2,5m x 37,5 x 6js ISO 4156",
        "INT 32z x 1m x 45R x 7H ISO 4156",
    ),
    parse=parse,
    specify=_specify,
    options=(*OPTIONS, "spline_length"),
    outline=_outline,
    gauge_shape=_gauge_shape,
    sizes=_sizes,
)
