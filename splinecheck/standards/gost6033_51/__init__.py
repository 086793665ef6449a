"""GOST 6033-51: the earlier involute splined joints, measured by GOST 6528-53."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement, SizeKind, Specification
from splinecheck.parsing.numbers import pad, trim
from splinecheck.standards.gost6033_51 import gost6528
from splinecheck.standards.gost6033_51.designation import NUMBER, Designation1951, parse
from splinecheck.standards.gost6033_51.spline import Spline1951, printed_table, series_sizes, spline_of
from splinecheck.standards.involute import Outline
from splinecheck.standards.involute_sizes import FlankZone
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import centring, with_margin
from splinecheck.standards.standard import Standard
from splinecheck.texts import Message

_POSITIONS = 3  # the standard names no number, so that of GOST 6033-80 is taken
_RULE, _ELEMENT_GAUGES = f"{NUMBER}, appendix, 1", "GOST 6528-53, 3"


def _outline(part: Designation1951, options: Options) -> Outline:
    return spline_of(part, options).outline(internal=part.is_hub)


def _specify(part: Designation1951, options: Options) -> Specification:
    with blame("method"):
        if options.method == "a":
            raise SplinecheckError("gost6033.only_1980", choice="method a")
    spline, method = spline_of(part, options), options.method or "standard"
    outline = spline.outline(internal=part.is_hub)
    zone = FlankZone(outline, part.deviations_um(), gauged=method != "b", exact=bool(options.exact))
    zone = replace(zone, mating_roller=spline.usual_roller(zone, internal=not part.is_hub))
    flanks = [replace(size, field=part.flanks) for size in (spline.roller_size(zone, _RULE), zone.width(_RULE))]
    names = [size.name for size in flanks]
    diameters = _diameters(spline, outline)
    go_side = Requirement("go_side", (*names, "go_element"), positions=_POSITIONS, clause=_ELEMENT_GAUGES)
    return Specification(
        designation=str(part),
        part="hub" if part.is_hub else "shaft",
        method=method,
        method_label=f"gost6033.method_1951_{method}",
        characteristics=(*flanks, *diameters),
        gauges=(
            LimitGauge("go", "enters", _RULE, "term.go"),
            LimitGauge("go_element", "enters", _ELEMENT_GAUGES, "term.go_element", decides=method == "b"),
            LimitGauge("nogo", "stops", _ELEMENT_GAUGES, "gost6033.nogo_1951"),
        ),
        requirements=(
            go_side if method == "b" else Requirement("go_gauge", ("go",), positions=1, clause=_RULE),
            Requirement("nogo_side", (*names, "nogo"), positions=_POSITIONS, clause=_RULE),
            *(centring(size) for size in diameters if part.fit and size.name in ("DA", "DB")),
        ),
        teeth=part.teeth,
        mating_names=("MB", "s", "DB", "dB", "de") if part.is_hub else ("MA", "e", "dA", "DA", "De"),
        ambiguous_names=("пр",),
        notes=tuple(_notes(spline)),
    )


def _diameters(spline: Spline1951, outline: Outline) -> tuple[Characteristic, ...]:
    """Table 1. Only the form diameters have limits that need no OST table."""
    part = spline.designation
    kind: SizeKind = "internal" if part.is_hub else "external"

    def diameter(name: str, nominal: Decimal, field: str = "") -> Characteristic:
        notes = (Message.of("gost6033.ost_limits", name=name, field=field),) if field else ()
        label = f"gost6033.{name}"
        size = Characteristic(name, kind, f"{NUMBER}, table 1", pad(nominal), label=label, field=field, notes=notes)
        return with_margin(size, part.module)

    if part.is_hub:
        least = pad(spline.diameter_plus("-0.2" if part.fit else "0"))
        form = replace(diameter("De", least), min=least)
        return diameter("dA", outline.hub_tip, "А3, А3а, А4"), diameter("DA", outline.root_diameter, part.fit), form
    most = pad(outline.hub_tip)
    form = replace(diameter("de", most), max=most)
    return diameter("DB", outline.shaft_tip, part.fit or "Х3, С4"), diameter("dB", outline.root_diameter), form


def _notes(spline: Spline1951) -> Iterator[Message]:
    if spline.options.method == "b":
        yield Message("gost6033.form_unchecked")
    if spline.options.exact:
        yield Message("gost6033.exact_decides_1951")
    if not spline.printed.row:
        yield Message.of("gost6033.from_geometry", teeth=spline.designation.teeth, shift=trim(spline.shift))


STANDARD = Standard(
    number=NUMBER,
    examples=("Эв 20x1x18 S4/S4Ш", "Эв 50x2.5x18 А/Х S3/S3Х"),
    parse=parse,
    specify=_specify,
    options=("method", "exact", "roller", "teeth", "root"),
    outline=_outline,
    sizes=series_sizes,
    gauge_sizes=gost6528.gauge_sizes,
    gauge_shape=gost6528.gauge_shape,
    too_coarse=gost6528.too_coarse,
    printed_tables=(printed_table("lengths_1951", ("MA", "MB")), printed_table("coefficients_1951", ("A", "B"))),
)
