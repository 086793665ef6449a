"""Turn a plan into specifications: those that its designations give, with its own demands added."""

import re
from dataclasses import fields, replace
from decimal import Decimal

from splinecheck import standards
from splinecheck.config import planned_rows, planned_sizes
from splinecheck.config.plan import Demands, GuardBand, Plan, PlannedCharacteristic, Sample
from splinecheck.config.toml_file import under
from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.joints import with_joint
from splinecheck.inspection.specification import Characteristic, Requirement, Specification, StandardLimits
from splinecheck.parsing.numbers import pad, parse_number
from splinecheck.parsing.text import reason_in_words
from splinecheck.standards.drawn_sizes import CLAUSE as AS_DRAWN
from splinecheck.standards.general_tolerances import GeneralTolerance
from splinecheck.standards.gost25346 import NUMBER, Field
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import bounded, centring, in_field, refuse_old_field, with_margin, with_suspect_bounds
from splinecheck.standards.spelling import DIAMETER_SIGN, normalise
from splinecheck.texts import Message

_CLAUSE = "plan"
_MOST_READINGS = 1000


def specify_plan(plan: Plan, *, one_part: bool = False) -> tuple[Specification, ...]:
    """Return one specification, unless the designation is that of a whole joint."""
    if plan.sample:
        _check_sample(plan.sample)
    parts = _specify(plan, one_part)
    for name, joint in plan.joints.items():
        with under(f"joints.{name}"):
            _check_name(name, list(parts[0].items))
            if any(other.name.lower() == name.lower() for other in parts[0].joints):
                raise SplinecheckError("plan.name_taken", name=name)
            general = joint.general_tolerance or plan.general_tolerance
            (own,) = _specify(replace(joint, general_tolerance=general), one_part=True)
        parts = tuple(with_joint(part, name, joint.title, own) for part in parts)
    if not parts[0].requirements:
        with blame("designation"):
            raise SplinecheckError("drawn.empty_plan")
    for name in all_gauges(plan):
        with blame(f"gauges.{name}" if name in plan.gauges else "joints.{}.gauges.{}".format(*name.split(".", 1))):
            resolve_name(parts[0], name)
    parts = tuple(planned_rows.arranged(part, plan) for part in parts)
    return tuple(_with_guard_band(part, plan.guard_band) if plan.guard_band else part for part in parts)


def all_gauges(plan: Plan) -> dict[str, str]:
    """Return the gauges' numbers, with those of the further joints under their full names."""
    further = {f"{name}.{use}": id for name, joint in plan.joints.items() for use, id in joint.gauges.items()}
    return plan.gauges | further


def designation_of(demands: Demands) -> str:
    """Return the joint's designation, or its data block on one line."""
    return demands.spline.designation() if demands.spline else demands.designation


def options_of(demands: Demands) -> Options:
    return Options(**{field.name: getattr(demands, field.name) for field in fields(Options)})


def _check_sample(sample: Sample) -> None:
    """With an acceptance number as great as the sample, no lot could fail."""
    with blame("sample.size"):
        if sample.size < 1:
            raise SplinecheckError("config.positive", value=sample.size)
    with blame("sample.accept"):
        if not 0 <= sample.accept < sample.size:
            raise SplinecheckError("plan.acceptance_number", most=sample.size - 1)


def _specify(demands: Demands, one_part: bool) -> tuple[Specification, ...]:
    options = options_of(demands)
    for key, value in vars(options).items():
        if isinstance(value, Decimal):
            with blame(key):
                parse_number(value)
    if demands.spline:
        parts = _specify_block(demands, options)
    elif demands.designation:
        parts = standards.specify(planned_sizes.full_designation(demands), options)
    else:
        standards.refuse_unused(options)
        parts = (planned_sizes.without_joint(demands),)
    if one_part and len(parts) > 1:
        with blame("designation"):
            raise SplinecheckError("plan.joint", parts="; ".join(part.designation for part in parts))
    return tuple(_with_demands(part, demands) for part in parts)


def _specify_block(demands: Demands, options: Options) -> tuple[Specification, ...]:
    if demands.designation:
        with blame("designation"):
            raise SplinecheckError("spline.block_and_designation")
    with under("spline"):
        designation = designation_of(demands)
    with blame("spline"):
        standard, (part,) = standards.recognise(designation)
        standard.specify(part, Options())
    return standards.specify(designation, options)


def _with_demands(specification: Specification, demands: Demands) -> Specification:
    general = planned_sizes.general_tolerance(demands)
    if general:
        specification = replace(specification, notes=(*specification.notes, *general.notes))
    bare, seen = specification, set[str]()
    for typed, planned in demands.characteristics.items():
        with under(f"characteristics.{typed}"):
            name = _standard_name(bare, typed)
            if name in seen:
                raise SplinecheckError("plan.name_taken", name=name)
            seen.add(name)
            specification = _with_characteristic(specification, name, planned, general)
    for name, check in demands.checks.items():
        with under(f"checks.{name}"):
            _check_name(name, [])
            for gauge in planned_sizes.checks_of(name, check, _CLAUSE):
                if gauge.name in (*specification.items, *specification.mating_names):
                    raise SplinecheckError("plan.name_taken", name=gauge.name)
                specification = replace(specification, gauges=(*specification.gauges, gauge))
                with blame("readings"):
                    specification = _with_requirement(specification, gauge.name, check.readings)
    for name, positions in demands.require.items():
        with blame(f"require.{name}"):
            specification = _with_requirement(specification, resolve_name(specification, name), positions)
    for name, reason in demands.waive.items():
        with blame(f"waive.{name}"):
            specification = _with_waiver(specification, resolve_name(specification, name), reason)
    return specification


def _standard_name(specification: Specification, typed: str) -> str:
    """`fr` is the standard's Fr. But a bore `d` is not an outer diameter `D`."""
    try:
        return typed if typed in ("d", "D") else resolve_name(specification, typed)
    except SplinecheckError:
        return typed


def _with_waiver(specification: Specification, name: str, reason: str) -> Specification:
    """Only the centring diameter can be waived. If it is measured all the same, it is judged."""
    needs = [need for need in specification.requirements if name in need.names]
    if not needs or any(need.subject != "centring" for need in needs):
        raise SplinecheckError("rule.cannot_waive", name=name)
    note = Message.of("rule.waived", name=name, reason=reason_in_words(reason))
    kept = tuple(need for need in specification.requirements if need not in needs)
    return replace(specification, requirements=kept, notes=(*specification.notes, note))


def _check_name(name: str, taken: list[str]) -> None:
    if not re.fullmatch(r"\w{1,40}", name):
        raise SplinecheckError("plan.name")
    if name in taken:
        raise SplinecheckError("plan.name_taken", name=name)


def _with_characteristic(
    specification: Specification, name: str, planned: PlannedCharacteristic, general: GeneralTolerance | None
) -> Specification:
    """A new name adds a characteristic. A diameter's or a form error's name gives it the drawing's own limits."""
    sizes = specification.characteristics
    standard = next((size for size in sizes if size.name == name and not size.flank and not size.series), None)
    if not standard:
        _check_name(name, [*specification.items, *specification.mating_names])
    readings = planned.readings
    if planned.size != "" or planned.shorter_side is not None:
        size, readings = planned_sizes.drawn_characteristic(name, planned, general, standard)
    elif standard:
        nominal = standard.nominal if planned.nominal is None else planned.nominal
        size = _characteristic(name, replace(planned, kind=standard.kind, nominal=nominal), standard.unit)
    else:
        size = _characteristic(name, planned, planned.unit)
    if standard:
        specification = _with_drawn_size(specification, _in_place_of(standard, size, specification))
    else:
        specification = replace(specification, characteristics=(*sizes, bounded(size)))
    with blame("readings"):
        return _with_requirement(specification, name, readings)


def _in_place_of(standard: Characteristic, drawn: Characteristic, specification: Specification) -> Characteristic:
    """The drawing's limit replaces the standard's on its own side only."""
    low, high = standard.min if drawn.min is None else drawn.min, standard.max if drawn.max is None else drawn.max
    if low is not None and high is not None and low >= high:
        raise SplinecheckError("rule.crosses_standard", name=standard.name, min=low, max=high)
    if None in (low, high) and centring(standard) in specification.requirements:
        raise SplinecheckError("rule.centring_needs_both", name=standard.name)
    nominal = standard.nominal if drawn.nominal is None else drawn.nominal
    size = replace(drawn, nominal=nominal, min=low, max=high, clause=AS_DRAWN, label=standard.label)
    if standard.decides:
        size = replace(size, standard_limits=StandardLimits(clause=standard.clause, min=standard.min, max=standard.max))
    is_spline = any(own.flank for own in specification.characteristics)
    if is_spline and standard.kind != "form" and standard.plausible_min is not None:
        # A spline's diameter keeps its margin of one module.
        return with_margin(size, (standard.min or standard.nominal or 0) - standard.plausible_min)
    return with_suspect_bounds(size) if size.unit == "mm" or size.kind == "form" else size


def _with_drawn_size(specification: Specification, size: Characteristic) -> Specification:
    """What rests on the size cites the drawing: its requirements, and the limit gauges that stand in for it."""
    needs = [need for need in specification.requirements if size.name in need.names]
    names = {name for need in needs for name in need.names}
    return replace(
        specification,
        characteristics=tuple(size if own.name == size.name else own for own in specification.characteristics),
        gauges=tuple(replace(own, clause=AS_DRAWN) if own.name in names else own for own in specification.gauges),
        requirements=tuple(
            replace(own, clause=AS_DRAWN) if own in needs else own for own in specification.requirements
        ),
        notes=(*specification.notes, Message.of("rule.limits_from_drawing", name=size.name)),
    )


def _characteristic(name: str, planned: PlannedCharacteristic, unit: str) -> Characteristic:
    nominal, low, high = (_figure(planned, key, unit) for key in ("nominal", "min", "max"))
    if planned.field:
        with blame("field"):
            return _in_iso_field(name, planned, nominal, unit)
    if low is None and high is None:
        raise SplinecheckError("plan.no_limits")
    if low is not None and high is not None and low >= high:
        raise SplinecheckError("plan.limits_reversed", min=low, max=high)
    if planned.kind is None:
        raise SplinecheckError("plan.no_kind")
    limits = [limit for limit in (low, high) if limit is not None]
    if planned.kind == "form" and (high is None or high <= 0 or low):
        raise SplinecheckError("plan.form_limits")
    if planned.kind != "form" and any(limit <= 0 or (nominal and limit < nominal / 2) for limit in limits):
        raise SplinecheckError("plan.deviations_as_limits")
    # A lower limit of zero is no limit, and would put a perfect part in the guard band.
    size = Characteristic(
        name, planned.kind, _CLAUSE, nominal, min=low or None, max=high, title=planned.title, unit=unit
    )
    return with_suspect_bounds(size) if unit == "mm" or size.kind == "form" else size


def _figure(planned: PlannedCharacteristic, key: str, unit: str) -> Decimal | None:
    value = getattr(planned, key)
    if value is None:
        return None
    with blame(key):
        return pad(parse_number(value)) if unit == "mm" else parse_number(value)


def _in_iso_field(name: str, planned: PlannedCharacteristic, nominal: Decimal | None, unit: str) -> Characteristic:
    """The field is written `55k6`, or `k6` beside a nominal."""
    if planned.min is not None or planned.max is not None:
        raise SplinecheckError("plan.field_and_limits")
    if unit != "mm":
        raise SplinecheckError("plan.field_unit")
    refuse_old_field(planned.field)
    match = re.fullmatch(rf"{DIAMETER_SIGN}?([0-9]+(?:\.[0-9]+)?)?(.*)", normalise(planned.field), re.DOTALL)
    assert match
    field, value = Field.parse(match[2]), pad(parse_number(match[1])) if match[1] else nominal
    if value is None or nominal not in (None, value):
        raise SplinecheckError("plan.field_nominal", field=field)
    size = in_field(name, value, field, NUMBER)
    if planned.kind not in (None, size.kind, "length"):
        raise SplinecheckError("plan.field_kind", field=field, kind=planned.kind)
    return replace(size, kind=planned.kind or size.kind, title=planned.title)


def _with_requirement(specification: Specification, name: str, positions: int) -> Specification:
    item = specification.items[name]
    most = item.series.positions if isinstance(item, Characteristic) and item.series else _MOST_READINGS
    if not 0 <= positions <= most:
        raise SplinecheckError("config.range", value=positions, low=0, high=most)
    if not positions:
        return specification
    if not item.decides:
        raise SplinecheckError("plan.cannot_decide", name=name)
    requirement = Requirement("plan", (name,), positions, _CLAUSE)
    return replace(specification, requirements=(*specification.requirements, requirement))


def _with_guard_band(specification: Specification, band: GuardBand) -> Specification:
    """The common uncertainty is in mm, so an angle or a roughness has a band only if it is given its own."""
    with blame("guard_band.r"):
        r = _positive(band.r)
    with blame("guard_band.uncertainty"):
        common = _positive(band.uncertainty)
    uncertainties = {size.name: common for size in specification.characteristics if size.unit == "mm"}
    for name, uncertainty in band.uncertainty_of.items():
        with blame(f"guard_band.uncertainty_of.{name}"):
            uncertainties[resolve_name(specification, name)] = _positive(uncertainty)
    sizes = tuple(replace(size, uncertainty=uncertainties.get(size.name)) for size in specification.characteristics)
    required = {need.names[0] for need in specification.requirements}
    for size in sizes:
        # Most often U was given in micrometres.
        width = r * (size.uncertainty or 0)
        if size.name in required and size.max and width >= size.max - (size.min or 0):
            with blame("guard_band"):
                raise SplinecheckError("plan.guard_band_wide", width=width, name=size.name)
    return replace(specification, characteristics=sizes, guard_band=r)


def _positive(value: Decimal) -> Decimal:
    if parse_number(value) <= 0:
        raise SplinecheckError("config.positive", value=value)
    return value
