"""What a drawing or a plan may say beyond the designation."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from splinecheck.inspection.specification import Method

Root = Literal["flat", "round"]
ROOTS: tuple[Root, ...] = ("flat", "round")


@dataclass(frozen=True)
class Options:
    """These are the choices beyond a designation. None leaves a choice to the standard."""

    method: Method | None = None
    roller: Decimal | None = None
    teeth: int | None = None
    span_teeth: int | None = None
    exact: bool | None = None
    root: Root | None = None
    tip_field: str | None = None
    heat_treated: bool | None = None
    spline_length: Decimal | None = None
    gauge_length: Decimal | None = None
    gauge_grade: int | None = None
    axial_load: Decimal | None = None  # N, on a face spline while its gaps are taken
    working_load: Decimal | None = None
    cold_rolled: bool | None = None  # a DIN 5480 shaft, whose root may then be deeper
    critical: bool | None = None  # a face spline's roughness is limited only in a critical joint
    sector_angle: Decimal | None = None  # in degrees, of a face spline's sector
