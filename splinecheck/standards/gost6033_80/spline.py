"""The nominal geometry of one part (table 1), and its row of the printed tables."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from splinecheck.errors import SplinecheckError, blame
from splinecheck.standards.gost6033_80.designation import Designation
from splinecheck.standards.gost6033_80.tolerances import module_group
from splinecheck.standards.involute import PROFILE_ANGLE, Involute
from splinecheck.standards.options import Root
from splinecheck.standards.tables import Row, read_table

_FEWEST_TEETH, _MOST_TEETH = 4, 1000


@dataclass(frozen=True)
class Spline:
    designation: Designation
    teeth: int
    root: Root
    printed: Row  # empty off the series
    misprints: dict[str, str]  # quantity → the figure as printed

    @property
    def pitch_diameter(self) -> Decimal:
        return self.designation.module * self.teeth

    @property
    def shift(self) -> Decimal:
        """xm."""
        return (self.diameter_plus("-1.1") - self.pitch_diameter) / 2

    @property
    def hub_tip(self) -> Decimal:
        return self.diameter_plus("-2")

    @property
    def shaft_tip(self) -> Decimal:
        return self.diameter_plus("0" if self.designation.centring == "outer" else "-0.2")

    @property
    def hub_root(self) -> Decimal:
        return self.diameter_plus("0.44" if self.root == "round" else "0")

    @property
    def shaft_root(self) -> Decimal:
        if self.designation.centring == "inner":
            return self.hub_tip  # a fit such as H7/g6 needs one nominal for both parts
        return self.diameter_plus("-2.76" if self.root == "round" else "-2.2")

    def diameter_plus(self, modules: str) -> Decimal:
        return self.designation.diameter + Decimal(modules) * self.designation.module

    def involute(self, deviation_um: Decimal = Decimal(0)) -> Involute:
        module = float(self.designation.module)
        width = math.pi * module / 2 + 2 * float(self.shift) * math.tan(PROFILE_ANGLE)
        return Involute(module, self.teeth, width + float(deviation_um) / 1000, self.designation.is_hub)

    def height_on_flank(self, diameter: float) -> float:
        """0 at the hub's tips and 1 at the shaft's: between them lies the working flank."""
        return (diameter - float(self.hub_tip)) / float(self.shaft_tip - self.hub_tip)


def spline_of(designation: Designation, teeth: int | None, root: Root) -> Spline:
    size = designation.diameter, designation.module
    row = series().get(size)
    if row and teeth in (None, int(row["z"])):
        return Spline(designation, int(row["z"]), root, row, _misprints().get(size, {}))
    module_group(designation.module)
    if teeth is None:
        raise SplinecheckError("gost6033.off_series", D=size[0], m=size[1], nearest=_nearest(*size))
    spline = Spline(designation, teeth, root, {}, {})
    with blame("teeth"):
        if not _FEWEST_TEETH <= teeth <= _MOST_TEETH or not _has_whole_teeth(spline):
            natural = max(_FEWEST_TEETH, int(spline.diameter_plus("-1.1") / designation.module))
            raise SplinecheckError("gost6033.teeth", D=size[0], m=size[1], teeth=teeth, natural=natural)
    return spline


@cache
def series() -> dict[tuple[Decimal, Decimal], Row]:
    """The printed tables, by diameter and module."""
    return {(Decimal(row["D"]), Decimal(row["m"])): row for row in read_table(__file__, "sizes.tsv")}


@cache
def _misprints() -> dict[tuple[Decimal, Decimal], dict[str, str]]:
    found: dict[tuple[Decimal, Decimal], dict[str, str]] = {}
    for row in read_table(__file__, "misprints.tsv"):
        found.setdefault((Decimal(row["D"]), Decimal(row["m"])), {})[row["quantity"]] = row["printed"]
    return found


def _has_whole_teeth(spline: Spline) -> bool:
    """The whole working flank is an involute, and neither part's teeth come to a point."""
    involute, inner, outer = spline.involute(), float(spline.hub_tip), float(spline.shaft_tip)
    if inner <= involute.base_diameter:
        return False
    return involute.width_at(outer) > 0 and involute.width_at(inner) < math.pi * inner / spline.teeth


def _nearest(diameter: Decimal, module: Decimal) -> str:
    def distance(size: tuple[Decimal, Decimal]) -> Decimal:
        return abs(size[0] - diameter) / size[0] + abs(size[1] - module) / size[1]

    return ", ".join(f"{size[0]}×{size[1]}" for size in sorted(series(), key=distance)[:3])
