"""Sizes that are toleranced on their own, and what the acceptance of one needs."""

from dataclasses import replace
from decimal import Decimal

from splinecheck.inspection.specification import Characteristic, LimitGauge, Requirement, SizeKind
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


def limit_gauges(clause: str, go_label: str = "joint.go") -> tuple[LimitGauge, ...]:
    return LimitGauge("go", "enters", clause, go_label), LimitGauge("nogo", "stops", clause, "joint.nogo")


def both_limits(name: str, clause: str) -> tuple[Requirement, ...]:
    """A reading proves both limits, and a limit gauge proves its own."""
    return Requirement("go_limit", (name, "go"), 1, clause), Requirement("nogo_limit", (name, "nogo"), 1, clause)


ROLLER_TOLERANCE = MICROMETRE  # GOST 6528-53, 21 gives the one tolerance that is at hand, so it serves every spline


def roller_diameter(nominal: Decimal) -> Characteristic:
    deviations = -ROLLER_TOLERANCE, ROLLER_TOLERANCE
    return with_deviations("dp", "external", nominal, deviations, "GOST 6528-53, 21", "gost6528.dp")
