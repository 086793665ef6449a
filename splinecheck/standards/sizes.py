"""Sizes that are toleranced on their own, and what the acceptance of one needs."""

import re
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement, SizeKind, Specification
from splinecheck.parsing.numbers import MICROMETRE, pad
from splinecheck.standards.gost25346 import Field


def in_field(name: str, nominal: Decimal, field: Field, clause: str, label: str = "") -> Characteristic:
    kind: SizeKind = "internal" if field.is_hole else "external"
    size = Characteristic(name, kind, clause, pad(nominal), *field.limits(nominal), label=label, field=str(field))
    return with_suspect_bounds(size)


def with_deviations(
    name: str, kind: SizeKind, nominal: Decimal, deviations: tuple[Decimal, Decimal], clause: str, label: str
) -> Characteristic:
    low, high = sorted(pad(nominal + deviation) for deviation in deviations)
    return with_suspect_bounds(Characteristic(name, kind, clause, nominal=pad(nominal), min=low, max=high, label=label))


def with_suspect_bounds(size: Characteristic) -> Characteristic:
    """A size is suspect beyond both 10 % of nominal and five tolerances, and a form error over 100 times its limit."""
    if size.kind == "form":
        return replace(size, plausible_max=100 * size.max) if size.max else size
    limits = [limit for limit in (size.min, size.max) if limit is not None]
    if not limits:
        return with_margin(size, abs(size.nominal) / 10) if size.nominal else size
    nominal = size.nominal or sum(limits) / Decimal(len(limits))
    return with_margin(size, max(abs(nominal) / 10, 5 * (limits[-1] - limits[0])))


def with_margin(size: Characteristic, margin: Decimal) -> Characteristic:
    """A reading is suspect this far beyond a limit or, on a side with none, from the nominal.

    The margin of a spline's diameter is one module.
    """
    known = [figure for figure in (size.min, size.nominal or None, size.max) if figure is not None]
    return replace(
        size,
        plausible_min=(min(known) if size.min is None else size.min) - margin,
        plausible_max=(max(known) if size.max is None else size.max) + margin,
        bounds_decide=bool(size.nominal) and None in (size.min, size.max),
    )


def bounded(size: Characteristic) -> Characteristic:
    """Give a size the common suspect bounds, unless it has its own or, like an edge of "R0.5 max", no nominal."""
    is_bounded = size.kind == "form" or (size.unit == "mm" and size.nominal is not None)
    has_bounds = size.plausible_min is not None or size.plausible_max is not None
    return with_suspect_bounds(size) if is_bounded and not has_bounds else size


def with_safeguards(specification: Specification) -> Specification:
    """Add what holds under every standard: suspect bounds, and a cause for a GO gauge that stops."""
    return replace(
        specification,
        characteristics=tuple(map(bounded, specification.characteristics)),
        gauges=tuple(replace(gauge, explained=gauge.must == "enters") for gauge in specification.gauges),
    )


def centring(size: Characteristic) -> Requirement:
    """The diameter that centres a spline is measured, unless a plan waives it."""
    return Requirement("centring", (size.name,), positions=1, clause=size.clause)


def refuse_old_field(typed: str) -> None:
    """Cyrillic А, В, С or Х with a one-digit class, or none, is a field of the OST system and not its ISO twin."""
    text = "".join(typed.split())
    if re.fullmatch(r"[0-9.,]+[Хх][0-5]", text):  # as likely a spline that lacks its field
        return
    # With its deviations written after it, such a size has limits of its own.
    match = re.fullmatch(r"(?:[^0-9]*[0-9][0-9.,]*)??([^\W\d][^\W\d]?[0-9]{0,2}[аa]?(?:/\w{1,4})?)", text)
    for field in match[1].split("/") if match else ():
        if re.fullmatch(r"[АВСХ](?:[0-9][аa]?)?|[авсх][1-5][аa]?", field):  # ISO has no use for a3 or x4
            raise SplinecheckError("rule.old_field", field=field)


def limit_gauges(clause: str, go_label: str = "joint.go") -> tuple[LimitGauge, ...]:
    return LimitGauge("go", "enters", clause, go_label), LimitGauge("nogo", "stops", clause, "joint.nogo")


def both_limits(name: str, clause: str) -> tuple[Requirement, ...]:
    """A reading proves both limits, and a limit gauge proves its own."""
    return Requirement("go_limit", (name, "go"), 1, clause), Requirement("nogo_limit", (name, "nogo"), 1, clause)


ROLLER_TOLERANCE = MICROMETRE  # GOST 6528-53, 21 gives the one tolerance that is at hand, so it serves every spline


def roller_diameter(nominal: Decimal) -> Characteristic:
    deviations = -ROLLER_TOLERANCE, ROLLER_TOLERANCE
    return with_deviations("dp", "external", nominal, deviations, "GOST 6528-53, 21", "gost6528.dp")
