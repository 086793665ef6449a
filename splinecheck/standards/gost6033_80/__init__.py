"""GOST 6033-80: involute splined joints with a 30° profile angle."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, LimitGauge, Method, Requirement, Specification
from splinecheck.parsing.numbers import MICROMETRE, trim
from splinecheck.standards.gost6033_80.centring_fit import diameters_only
from splinecheck.standards.gost6033_80.designation import NUMBER, Designation1980, parse
from splinecheck.standards.gost6033_80.diameters import CENTRING_NAMES, diameters
from splinecheck.standards.gost6033_80.flanks import FlankSizes, printed_table
from splinecheck.standards.gost6033_80.form import form_diameters, geometry
from splinecheck.standards.gost6033_80.spline import Spline1980, series_sizes, spline_of
from splinecheck.standards.gost6033_80.tolerances import HUB_GRADES, FlankField, tolerances
from splinecheck.standards.involute import Outline
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import centring
from splinecheck.standards.standard import GaugePairing, Standard
from splinecheck.texts import Message

_POSITIONS = 3  # 7.4
FINEST_PART_FOR_GAUGE = {3: 6, 4: 8}  # 7.4: the gauge's grade → the part's
_STANDARD, _METHOD_A, _METHOD_B = (f"{NUMBER}, {clause}" for clause in ("7.1, 7.4", "7.2", "5.1.2, appendix 4"))
_TABLE_33 = ("7H", "9H", "11H", "9r", "8p", "7n", "8k", "7h", "9h", "9g", "7f", "8f", "9d", "10d", "11c", "11a")
_CLAUSE_5_2_3 = ("9H", "11H", "9h", "9g", "9d", "11c", "11a")


def _check_joint(parts: Sequence[Designation1980], options: Options) -> None:
    with blame("heat_treated"):
        if options.heat_treated and not parts[0].is_hub:
            raise SplinecheckError("gost6033.heat_treated")


def _outline(part: Designation1980, options: Options) -> Outline:
    return spline_of(part, options.teeth, options.root or "flat").outline


def _specify(designation: Designation1980, options: Options) -> Specification:
    spline = spline_of(designation, options.teeth, options.root or "flat")
    field = _flank_field(designation, options)
    _check_gauge_grade(options.gauge_grade, field.grade)
    # Heat treatment widens only the field of e: Fr and Fβ keep the drawing's grade.
    form = tolerances(designation.flanks, designation.module, spline.pitch_diameter)
    zone = tolerances(field, designation.module, spline.pitch_diameter).zone
    flanks = [replace(size, field=str(field)) for size in FlankSizes(spline, zone, options).all()]
    method = options.method or "standard"
    tip_and_root = diameters(spline, options)
    needs = _requirements(method, tuple(size.name for size in flanks if size.decides), options)
    needs += tuple(centring(size) for size in tip_and_root if size.name in CENTRING_NAMES[designation.centring])
    return Specification(
        designation=str(designation),
        part="hub" if designation.is_hub else "shaft",
        method=method,
        characteristics=(
            *flanks,
            *tip_and_root,
            *form_diameters(spline),
            _form_error("Fr", "5.1.10, appendix 2", form.runout),
            _form_error("Fbeta", "7.4, appendix 2", form.lead),
        ),
        gauges=_gauges(method),
        requirements=needs,
        teeth=spline.teeth,
        mating_names=("Ma", "s", "da", "df", "dl") if designation.is_hub else ("M1", "e", "Da", "Df", "Dl"),
        notes=(*_notes(spline, field, options), *form.notes),
        geometry=geometry(spline),
    )


def _gauges(method: Method) -> tuple[LimitGauge, ...]:
    return (
        LimitGauge("go", "enters", _STANDARD, "term.go"),
        LimitGauge("go_element", "enters", _METHOD_B, "term.go_element", decides=method == "b"),
        LimitGauge("nogo", "stops", _STANDARD, "term.nogo"),
        LimitGauge("nogo_complex", "stops", _METHOD_A, "term.nogo_complex", decides=method == "a"),
    )


def _requirements(method: Method, flank_sizes: tuple[str, ...], options: Options) -> tuple[Requirement, ...]:
    short_gauge = _gauge_is_short(options)
    if method == "b":
        return (
            Requirement("go_side", (*flank_sizes, "go_element"), positions=_POSITIONS, clause=_METHOD_B),
            Requirement("nogo_side", (*flank_sizes, "nogo"), positions=_POSITIONS, clause=_METHOD_B),
        )
    needs = [
        Requirement("go_gauge", ("go",), positions=1, clause=_STANDARD),
        Requirement("nogo_side", (*flank_sizes, "nogo"), positions=_POSITIONS, clause=_STANDARD),
    ]
    if method == "a":
        needs.append(Requirement("nogo_complex", ("nogo_complex",), positions=1, clause=_METHOD_A))
    if short_gauge:
        needs.append(Requirement("short_gauge", ("Fbeta",), positions=1, clause=f"{NUMBER}, 7.4"))
    return tuple(needs)


def _check_gauge_grade(gauge_grade: int | None, part_grade: int) -> None:
    with blame("gauge_grade"):
        if gauge_grade is not None and part_grade < FINEST_PART_FOR_GAUGE.get(gauge_grade, part_grade + 1):
            raise SplinecheckError("gost6033.gauge_grade", gauge=gauge_grade, part=part_grade)


def _gauge_is_short(options: Options) -> bool:
    spline, gauge = options.spline_length, options.gauge_length
    if spline is None and gauge is None:
        return False
    with blame("spline_length" if spline is None or spline <= 0 else "gauge_length"):
        if spline is None or gauge is None or min(spline, gauge) <= 0:
            raise SplinecheckError("gost6033.lengths")
    return gauge < spline / 2


def _flank_field(designation: Designation1980, options: Options) -> FlankField:
    """The note to table 35 lets a heat-treated hub be two grades coarser."""
    field = designation.flanks
    if not (options.heat_treated and field.is_hub):
        return field
    with blame("heat_treated"):
        if field.grade + 2 not in HUB_GRADES:
            raise SplinecheckError("gost6033.heat_treated")
    return replace(field, grade=field.grade + 2)


def _form_error(name: str, clause: str, limit_um: Decimal) -> Characteristic:
    limit = limit_um * MICROMETRE
    return Characteristic(name, "form", f"{NUMBER}, {clause}", nominal=Decimal(0), max=limit, label=f"gost6033.{name}")


def _notes(spline: Spline1980, field: FlankField, options: Options) -> Iterator[Message]:
    designation = spline.designation
    if options.method == "b":
        yield Message("gost6033.form_unchecked")
    if options.exact:
        yield Message("gost6033.exact_decides")
    if not spline.printed.row:
        yield Message.of("gost6033.from_geometry", teeth=spline.teeth, shift=trim(spline.shift))
    if str(designation.flanks) not in (_TABLE_33 if designation.centring == "flanks" else _CLAUSE_5_2_3):
        yield Message.of("gost6033.special_field", field=designation.flanks)
    if field != designation.flanks:
        yield Message.of("gost6033.coarser_field", field=field, drawn=designation.flanks)


def _gauge_shape(part: Designation1980, role: str) -> Hashable:
    """Only a complex gauge has the part's diameters."""
    return part.diameter, part.module, (part.centring, part.fit) if role == "go" else None


def _too_coarse(use: GaugePairing[Designation1980]) -> tuple[str, str] | None:
    needed = use.put_to.flanks.grade
    if use.grade and needed < FINEST_PART_FOR_GAUGE.get(use.grade, needed + 1):
        return str(use.grade), str(needed)
    return None


STANDARD = Standard(
    number=NUMBER,
    examples=("50x2x9H/9g", "50xH7/g6x2x9H/9h", "i50x2xH7/g6x9H/9h"),
    parse=parse,
    specify=_specify,
    fit_only=diameters_only,
    options=(
        *("method", "exact", "roller", "teeth", "span_teeth", "root", "tip_field", "heat_treated"),
        *("spline_length", "gauge_length", "gauge_grade"),
    ),
    check_joint=_check_joint,
    outline=_outline,
    gauge_shape=_gauge_shape,
    sizes=series_sizes,
    too_coarse=_too_coarse,
    gauge_grades=tuple(FINEST_PART_FOR_GAUGE),
    printed_tables=(
        printed_table("lengths_1980", ("M1", "Ma", "W"), tolerance=Decimal("0.0016")),
        printed_table("coefficients_1980", ("K1", "Ka"), tolerance=Decimal("0.012")),
    ),
)
