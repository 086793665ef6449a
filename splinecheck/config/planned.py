"""Add a plan's demands to the specification that its designation gives."""

import re
from dataclasses import replace
from decimal import Decimal

from splinecheck.config.plan import GuardBand, Plan, PlannedCharacteristic
from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.specification import Characteristic, Kind, Requirement, Specification
from splinecheck.lengths import pad, parse_number
from splinecheck.standards.gost25346 import STANDARD, Field
from splinecheck.standards.spelling import normalise

_CLAUSE = "plan"
_MOST_READINGS = 1000


def apply_plan(specification: Specification, plan: Plan) -> Specification:
    for name, planned in plan.characteristics.items():
        with blame(f"characteristics.{name}"):
            specification = _with_characteristic(specification, name, planned)
    for name, positions in plan.require.items():
        with blame(f"require.{name}"):
            specification = _with_requirement(specification, resolve_name(specification, name), positions)
    if plan.guard_band:
        specification = _with_guard_band(specification, plan.guard_band)
    return specification


def _with_characteristic(specification: Specification, name: str, planned: PlannedCharacteristic) -> Specification:
    """A new name adds a characteristic. A diameter's or a form error's name gives it the drawing's own limits."""
    if not re.fullmatch(r"\w+", name):
        raise SplinecheckError("plan.name")
    standard = next((size for size in specification.characteristics if size.name == name and not size.flank), None)
    if not standard and name in (*specification.items, *specification.mating_names):
        raise SplinecheckError("plan.name_taken", name=name)
    if standard:
        nominal = standard.nominal if planned.nominal is None else planned.nominal
        size = _characteristic(name, replace(planned, kind=standard.kind, nominal=nominal))
        size = replace(size, label=standard.label)
        sizes = tuple(size if each.name == name else each for each in specification.characteristics)
    else:
        sizes = (*specification.characteristics, _characteristic(name, planned))
    with blame(f"characteristics.{name}.readings"):
        return _with_requirement(replace(specification, characteristics=sizes), name, planned.readings)


def _characteristic(name: str, planned: PlannedCharacteristic) -> Characteristic:
    numbers = (planned.nominal, planned.min, planned.max)
    nominal, low, high = (None if each is None else pad(parse_number(each)) for each in numbers)
    if planned.field:
        with blame(f"characteristics.{name}.field"):
            return _with_suspect_bounds(_in_iso_field(name, planned, nominal))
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
    return _with_suspect_bounds(Characteristic(name, planned.kind, _CLAUSE, nominal, low, high, title=planned.title))


def _in_iso_field(name: str, planned: PlannedCharacteristic, nominal: Decimal | None) -> Characteristic:
    """`55k6`, or `k6` beside a nominal."""
    if planned.min is not None or planned.max is not None:
        raise SplinecheckError("plan.field_and_limits")
    match = re.fullmatch(r"[Øø⌀∅Фф]?([0-9]+(?:\.[0-9]+)?)?(.*)", normalise(planned.field), re.DOTALL)
    assert match
    field, size = Field.parse(match[2]), pad(parse_number(match[1])) if match[1] else nominal
    if size is None or nominal not in (None, size):
        raise SplinecheckError("plan.field_nominal", field=field)
    kind: Kind = "internal" if field.is_hole else "external"
    if planned.kind not in (None, kind, "length"):
        raise SplinecheckError("plan.field_kind", field=field, kind=planned.kind)
    low, high = field.limits(size)
    return Characteristic(name, planned.kind or kind, STANDARD, size, low, high, title=planned.title, field=str(field))


def _with_suspect_bounds(size: Characteristic) -> Characteristic:
    """A size is suspect beyond both 10 % of nominal and five tolerances; on a side with no limit, out by half."""
    if size.kind == "form":
        return size
    limits = [limit for limit in (size.min, size.max) if limit is not None]
    nominal = size.nominal or sum(limits) / Decimal(len(limits))
    margin = max(nominal / 10, 5 * (limits[-1] - limits[0]))
    return replace(
        size,
        plausible_min=nominal / 2 if size.min is None else size.min - margin,
        plausible_max=nominal * 3 / 2 if size.max is None else size.max + margin,
    )


def _with_requirement(specification: Specification, name: str, positions: int) -> Specification:
    if not 0 <= positions <= _MOST_READINGS:
        raise SplinecheckError("config.range", value=positions, low=0, high=_MOST_READINGS)
    if not positions:
        return specification
    if not specification.items[name].decides:
        raise SplinecheckError("plan.cannot_decide", name=name)
    requirement = Requirement("plan", (name,), positions, _CLAUSE)
    return replace(specification, requirements=(*specification.requirements, requirement))


def _with_guard_band(specification: Specification, band: GuardBand) -> Specification:
    with blame("guard_band.r"):
        r = _positive(band.r)
    with blame("guard_band.uncertainty"):
        uncertainties = dict.fromkeys(specification.items, _positive(band.uncertainty))
    for name, uncertainty in band.uncertainty_of.items():
        with blame(f"guard_band.uncertainty_of.{name}"):
            uncertainties[resolve_name(specification, name)] = _positive(uncertainty)
    sizes = tuple(replace(size, uncertainty=uncertainties[size.name]) for size in specification.characteristics)
    flank = sizes[0]
    with blame("guard_band"):
        # Most often U was given in micrometres.
        if flank.min and flank.max and r * uncertainties[flank.name] >= flank.max - flank.min:
            raise SplinecheckError("plan.guard_band_wide", width=r * uncertainties[flank.name], name=flank.name)
    return replace(specification, characteristics=sizes, guard_band=r)


def _positive(value: Decimal) -> Decimal:
    if parse_number(value) <= 0:
        raise SplinecheckError("config.positive", value=value)
    return value
