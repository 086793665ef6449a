"""Measuring rollers. GOST 6528-53, 21 gives the one tolerance that is at hand, so it serves every spline."""

from decimal import Decimal

from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import MICROMETRE
from splinecheck.standards.sizes import with_deviations

ROLLER_TOLERANCE = MICROMETRE


def roller_diameter(nominal: Decimal) -> Characteristic:
    deviations = -ROLLER_TOLERANCE, ROLLER_TOLERANCE
    return with_deviations("dp", "external", nominal, deviations, "GOST 6528-53, 21", "gost6528.dp")
