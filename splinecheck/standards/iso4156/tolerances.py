"""The tolerances of ISO 4156-1, which are formulas. They are in µm, from lengths in mm, and are never rounded."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from splinecheck.parsing.numbers import round_to
from splinecheck.standards.iso4156.designation import IsoPart
from splinecheck.standards.tables import band, read_table


class _Factors(NamedTuple):
    units: float  # T+λ = units·(iD + 4·iE)
    pitch: tuple[float, float]  # each of these is a slope and a constant
    profile: tuple[float, float]
    lead: tuple[float, float]


_CLASSES = {
    4: _Factors(units=10, pitch=(2.5, 6.3), profile=(1.6, 10), lead=(0.8, 4)),
    5: _Factors(units=16, pitch=(3.55, 9), profile=(2.5, 16), lead=(1, 5)),
    6: _Factors(units=25, pitch=(5, 12.5), profile=(4, 25), lead=(1.25, 6.3)),
    7: _Factors(units=40, pitch=(7.1, 18), profile=(6.3, 40), lead=(2, 10)),
}


@dataclass(frozen=True, kw_only=True)
class ClassTolerances:
    """These are the tolerances of one class for one size."""

    total: float  # T+λ
    pitch: float  # Fp
    profile: float  # Fα
    lead: float  # Fβ

    @property
    def allowance(self) -> float:
        """The standard calls it λ: what the errors of form take from the total."""
        return 0.6 * math.hypot(self.pitch, self.profile, self.lead)


def class_tolerances(part: IsoPart, tolerance_class: int, length: Decimal | None = None) -> ClassTolerances:
    """The spline's length is half its pitch diameter unless it is given."""
    factors, module = _CLASSES[tolerance_class], float(part.module)
    diameter = module * part.teeth
    return ClassTolerances(
        total=factors.units * (_unit(diameter) + 4 * _unit(math.pi * module / 2)),
        pitch=_line(factors.pitch, math.sqrt(math.pi * diameter / 2)),
        profile=_line(factors.profile, module + 0.0125 * diameter),
        lead=_line(factors.lead, math.sqrt(diameter / 2 if length is None else length)),
    )


def fundamental_deviation(part: IsoPart) -> Decimal:
    """Give a shaft's esv, and a hub's 0."""
    if part.letter in ("H", "h"):
        return Decimal(0)
    if part.letter in ("js", "k"):
        total = class_tolerances(part, part.tolerance_class).total
        return round_to(total / 2 if part.letter == "js" else total, Decimal(1))
    return Decimal(band(read_table(__file__, "deviations.tsv"), part.module * part.teeth)[part.letter])


def _unit(length: float) -> float:
    return 0.004 * length + 2.1 if length > 500 else 0.45 * math.cbrt(length) + 0.001 * length


def _line(factors: tuple[float, float], argument: float) -> float:
    slope, constant = factors
    return slope * argument + constant
