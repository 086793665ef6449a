"""DIN 5480-1:2006: involute splines on reference diameters, with a 30° profile angle."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace
from decimal import Decimal

from splinecheck.inspection.specification import Alternative, Characteristic, FlankTerms, Specification, Zone
from splinecheck.parsing.numbers import MICROMETRE, pad, round_to, trim
from splinecheck.standards.din5480.designation import (
    GREATEST_DIAMETER,
    LEAST_DIAMETER,
    MODULES,
    NUMBER,
    DinPart,
    parse,
)
from splinecheck.standards.exact_spline import OPTIONS, ExactSpline, circles, guide
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.involute_sizes import check_teeth
from splinecheck.standards.options import Options
from splinecheck.standards.standard import SplineSize, Standard
from splinecheck.standards.tables import TableRow, band, read_table
from splinecheck.texts import Message

_PART_1 = f"{NUMBER}-1"
_TABLE_7 = f"{_PART_1}, table 7"
_BAND_EDGES = (12, 25, 50, 100, 200, 400)  # of dB
_MODULE_GROUPS = ("0.5-1.5", "1.75-4", "5-10")
_LEAST_SHIFT, _GREATEST_SHIFT = Decimal("-0.05"), Decimal("0.45")
_MANY_TEETH, _GREATEST_SHIFT_OF_MANY = 60, Decimal("0.879")
_HUB_TERMS = FlankTerms(go_total="evmin", go_element="emin", no_go="emax", total="TG", element="Tact")
_SHAFT_TERMS = FlankTerms(go_total="svmax", go_element="smax", no_go="smin", total="TG", element="Tact")
_CENTRING_DIAMETERS = {"A": ("Df", "da"), "I": ("Da", "df")}  # of the hub and of the shaft


def _specify(part: DinPart, options: Options) -> Specification:
    outline = _outline(part, options)
    tolerances, deviation = _tolerances(part, part.grade), _deviation(part, part.letter)
    less_material = 1 if part.is_hub else -1
    spline = ExactSpline(
        designation=str(part),
        outline=outline,
        deviations_um=Zone.of(
            go_total=deviation,
            go_element=deviation + less_material * Decimal(tolerances["Teff"]),
            no_go=deviation + less_material * Decimal(tolerances["TG"]),
        ),
        terms=_HUB_TERMS if part.is_hub else _SHAFT_TERMS,
        clause=_TABLE_7,
        gauge_clause=_PART_1,
        options=options,
        field=part.field,
        double_teeth=bool(part.double_teeth),
    )
    diameters = _hub_diameters(part, spline) if part.is_hub else _shaft_diameters(part, spline)
    leads = " / ".join(tolerances[f"Fbeta_{length}"] for length in (50, 100, 200))
    guides = [guide(name, _TABLE_7, Decimal(tolerances[name])) for name in ("fp", "Fp", "Falpha")]
    lead = guide("Fbeta", _TABLE_7, Decimal(tolerances["Fbeta_100"]))
    guides.append(replace(lead, notes=(Message.of("spline.din_lead", value=leads),)))
    return spline.specification(
        others=(*(replace(size, clause=_PART_1) for size in diameters), *guides),
        centred_on=_CENTRING_DIAMETERS[part.centring][not part.is_hub] if part.centring else "",
        geometry=(*circles(outline), ("shift", trim(_shift(part.diameter, part.module, part.teeth)))),
        notes=_notes(part),
    )


def _outline(part: DinPart, options: Options) -> Outline:
    hub_tip, shift = _plus(part, "-2"), _shift(part.diameter, part.module, part.teeth)
    shaft_root = hub_tip if part.centring == "I" else _plus(part, "-2.2")
    outline = Outline(
        Involute.nominal(part.module, part.teeth, shift=shift, internal=part.is_hub, profile_angle=30),
        hub_tip=hub_tip,
        shaft_tip=_plus(part, "0" if part.centring == "A" else "-0.2"),
        root_diameter=part.diameter if part.is_hub else shaft_root,
    )
    check_teeth(outline, (part.diameter, part.module), natural=int(_plus(part, "-1") / part.module))
    return outline


def _hub_diameters(part: DinPart, spline: ExactSpline) -> Iterator[Characteristic]:
    tip, root = spline.outline.hub_tip, part.diameter
    yield spline.diameter_in_field("Da", tip, part.fit if part.fit and part.centring == "I" else Field("H", "11"))
    if part.fit:
        yield spline.diameter_in_field("Df", root, part.fit if part.centring == "A" else Field("H", "14"))
        return
    yield spline.diameter("Df", root, root, root + _root_tolerance(part, Decimal(_tolerances(part, 9)["TG"])))
    if clearance := _form_clearance(part):
        form = spline.outline.shaft_tip + 2 * clearance
        yield spline.diameter("Dl", form, form, None)


def _shaft_diameters(part: DinPart, spline: ExactSpline) -> Iterator[Characteristic]:
    tip, root = spline.outline.shaft_tip, spline.outline.root_diameter
    yield spline.diameter_in_field("da", tip, part.fit if part.fit and part.centring == "A" else Field("h", "11"))
    if part.fit:
        yield spline.diameter_in_field("df", root, part.fit if part.centring == "I" else Field("h", "14"))
        return
    cut = root - _root_tolerance(part, Decimal(_tolerances(part, 11)["TG"]) - _deviation(part, "a"))
    rolled = min(cut, root - Decimal("0.76") * part.module)
    size = spline.diameter("df", root, rolled if spline.options.cold_rolled else cut, root)
    if spline.options.cold_rolled is None and rolled < cut:
        size = replace(size, alternative=Alternative(question="spline.is_it_rolled", min=pad(rolled), max=size.max))
    yield size
    if clearance := _form_clearance(part):
        form = spline.outline.hub_tip - 2 * clearance
        yield spline.diameter("dl", form, None, form)


def _root_tolerance(part: DinPart, flank_um: Decimal) -> Decimal:
    return round_to(Decimal("0.2") * part.module + Decimal("1.73") * flank_um * MICROMETRE)


def _form_clearance(part: DinPart) -> Decimal | None:
    cell = band(read_table(__file__, "form_clearances.tsv"), part.diameter)[_MODULE_GROUPS[_module_group(part)]]
    return Decimal(cell) * MICROMETRE if cell else None


def _tolerances(part: DinPart, grade: int) -> TableRow:
    return read_table(__file__, "tolerances.tsv")[3 * (grade - 5) + _step(part)]


def _deviation(part: DinPart, letter: str) -> Decimal:
    row = next(row for row in read_table(__file__, "deviations.tsv") if letter in (row["shaft"], row["hub"]))
    return Decimal(row[str(_step(part))])


def _step(part: DinPart) -> int:
    """The band goes by the reference diameter, and not by the pitch diameter as in GOST 6033-80."""
    return sum(part.diameter > edge for edge in _BAND_EDGES) + _module_group(part)


def _module_group(part: DinPart) -> int:
    return sum(part.module > edge for edge in (Decimal("1.5"), 4))


def _plus(part: DinPart, modules: str) -> Decimal:
    return part.diameter + Decimal(modules) * part.module


def _shift(diameter: Decimal, module: Decimal, teeth: int) -> Decimal:
    return (diameter - module * (teeth + Decimal("1.1"))) / 2


def _has_usual_shift(diameter: Decimal, module: Decimal, teeth: int) -> bool:
    greatest = _GREATEST_SHIFT_OF_MANY if teeth >= _MANY_TEETH else _GREATEST_SHIFT
    return _LEAST_SHIFT <= round_to(_shift(diameter, module, teeth) / module) <= greatest


def _notes(part: DinPart) -> Iterator[Message]:
    if not _has_usual_shift(part.diameter, part.module, part.teeth):
        yield Message.of("spline.din_shift", x=round_to(_shift(part.diameter, part.module, part.teeth) / part.module))
    yield Message("spline.din_recommended")


def _gauge_shape(part: DinPart, role: str) -> Hashable:
    """Only a complex gauge has the part's diameters."""
    return part.diameter, part.module, part.double_teeth, (part.centring, part.fit) if role == "go" else None


def _sizes(teeth: int) -> Iterator[SplineSize]:
    """The standard's list of sizes is not at hand, so these are the whole diameters with a usual shift."""
    for module in MODULES:
        least = max(math.ceil(module * (teeth + 1)), LEAST_DIAMETER)
        for diameter in map(Decimal, range(least, min(int(module * (teeth + 3)), GREATEST_DIAMETER) + 1)):
            if _has_usual_shift(diameter, module, teeth):
                tips = diameter - Decimal("0.2") * module, diameter
                name = f"{diameter}×{module}×{teeth} {NUMBER}"
                yield SplineSize(name=name, module=module, hub_tip=diameter - 2 * module, shaft_tips=tips)


STANDARD = Standard(
    number=NUMBER,
    examples=(
        "DIN 5480 – 120×3×38×9H 8f",
        "W 6x0,8x6x10d DIN 5480",
        "DIN 5480 A 120x3x38xH7 h6x9H 9e",
        "DIN 5480 I 120x3x38xH7 h6x9H 9e",
        "N 120x3x19(38)x9H",
    ),
    parse=parse,
    specify=_specify,
    options=(*OPTIONS, "cold_rolled"),
    outline=_outline,
    gauge_shape=_gauge_shape,
    sizes=_sizes,
)
