"""Clearances and interferences of a fit. An interference is a negative clearance."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from statistics import NormalDist
from typing import Literal, Self, TypedDict

from splinecheck import standards
from splinecheck.design.given import Given, rounded
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.parsing.numbers import MICROMETRE, trim
from splinecheck.standards.gost25346 import Field
from splinecheck.texts import Message

# The sizes that mate, where their nominals are equal: the enclosing one, then the enclosed.
_MATES = (("D", "d"), ("d", "d"), ("D", "D"), ("b", "b"), ("Df", "da"), ("Da", "df"), ("e", "s"))


class FitInputs(TypedDict):
    designation: str


@dataclass(frozen=True)
class Band:
    """A tolerance zone, by its deviations in µm."""

    field: str
    lower: Decimal
    upper: Decimal

    @classmethod
    def of(cls, field: Field, size: Decimal) -> Self:
        lower, upper = field.deviations_um(size)
        return cls(str(field), trim(lower), trim(upper))


@dataclass(frozen=True)
class Fit:
    """A hole and a shaft of one nominal size. Probable figures are those of 99.73 % of assemblies."""

    name: str
    nominal: Decimal
    hole: str
    hole_lower_um: Decimal
    hole_upper_um: Decimal
    shaft: str
    shaft_lower_um: Decimal
    shaft_upper_um: Decimal
    kind: Literal["clearance", "transition", "interference"]
    clearance_min_um: Decimal
    clearance_max_um: Decimal
    clearance_mean_um: Decimal
    tolerance_um: Decimal
    probable_min_um: Decimal
    probable_max_um: Decimal
    probable_tolerance_um: Decimal
    clearance_percent: Decimal
    interference_percent: Decimal


@dataclass(frozen=True)
class JointFits(Fit):
    """The fit that centres the joint, and all its fits with that one first."""

    designations: tuple[str, ...]
    fits: tuple[Fit, ...]
    notes: tuple[Message, ...]


def fit_of(name: str, nominal: Decimal, hole: Band, shaft: Band) -> Fit:
    """Each size is taken to be normal about the middle of its zone, which is 6σ wide."""
    least, greatest = hole.lower - shaft.upper, hole.upper - shaft.lower
    mean = (least + greatest) / 2
    probable = ((hole.upper - hole.lower) ** 2 + (shaft.upper - shaft.lower) ** 2).sqrt()
    tight = 0 if least >= 0 else 1 if greatest <= 0 else NormalDist(float(mean), float(probable) / 6).cdf(0)
    tight_percent = rounded(100 * tight, 2)
    return Fit(
        name=name,
        nominal=trim(nominal),
        hole=hole.field,
        hole_lower_um=hole.lower,
        hole_upper_um=hole.upper,
        shaft=shaft.field,
        shaft_lower_um=shaft.lower,
        shaft_upper_um=shaft.upper,
        kind="clearance" if least >= 0 else "interference" if greatest <= 0 else "transition",
        clearance_min_um=trim(least),
        clearance_max_um=trim(greatest),
        clearance_mean_um=trim(mean),
        tolerance_um=trim(greatest - least),
        probable_min_um=rounded(mean - probable / 2),
        probable_max_um=rounded(mean + probable / 2),
        probable_tolerance_um=rounded(probable),
        clearance_percent=100 - tight_percent,
        interference_percent=tight_percent,
    )


def calculate(given: Given) -> JointFits:
    parts = standards.mating_parts(given.text("designation"))
    fits = [fit for outer in parts[:-1] for fit in _fits(outer, parts[-1])]
    if not fits:
        raise SplinecheckError("calc.one_part", designation=parts[0].designation)
    # A straight-sided spline's designation starts with the size that centres it.
    fits.sort(key=lambda fit: not parts[0].designation.startswith(f"{fit.name}-"))
    notes = [Message("calc.normal_law")]
    if parts[0].characteristics[0].flank:
        notes.append(Message("calc.total_tolerance"))
    designations = tuple(part.designation for part in parts)
    return JointFits(**vars(fits[0]), designations=designations, fits=tuple(fits), notes=tuple(notes))


def _fits(outer: Specification, inner: Specification) -> Iterator[Fit]:
    for outer_name, inner_name in _MATES:
        hole, shaft = outer.items.get(outer_name), inner.items.get(inner_name)
        if not (isinstance(hole, Characteristic) and isinstance(shaft, Characteristic)):
            continue
        if hole.nominal and hole.nominal == shaft.nominal and hole.field and shaft.field and hole.decides:
            name = outer_name if outer_name == inner_name else f"{outer_name}/{inner_name}"
            yield fit_of(outer.part if inner.part == "key" else name, hole.nominal, _band(hole), _band(shaft))


def _band(size: Characteristic) -> Band:
    """Flanks mate by their total tolerance T, which holds the errors of form and position too."""
    if size.flank:
        edges = [size.flank.deviations_um.go_total, size.flank.deviations_um.no_go]
    else:
        limits = (limit for limit in (size.min, size.max) if limit is not None)
        edges = [trim((limit - (size.nominal or 0)) / MICROMETRE) for limit in limits]
    lower, upper = sorted(edges)
    return Band(size.field, lower, upper)
