"""The nominal geometry of one part (table 1), and its row of the printed tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.standards.gost6033_80.designation import NUMBER, Designation1980
from splinecheck.standards.gost6033_80.tolerances import module_group
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.involute_sizes import OFF_SERIES, Printed, check_teeth, nearest_sizes, read_series
from splinecheck.standards.options import Root
from splinecheck.standards.standard import SplineSize


@dataclass(frozen=True)
class Spline1980:
    """A part as drawn is joined here to its number of teeth and its row of the printed tables."""

    designation: Designation1980
    teeth: int
    root: Root
    printed: Printed

    @property
    def pitch_diameter(self) -> Decimal:
        return self.designation.module * self.teeth

    @property
    def shift(self) -> Decimal:
        """The standard calls the rack's shift xm."""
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

    @property
    def involute(self) -> Involute:
        part = self.designation
        return Involute.nominal(part.module, self.teeth, shift=self.shift, internal=part.is_hub, profile_angle=30)

    @property
    def outline(self) -> Outline:
        root = self.hub_root if self.designation.is_hub else self.shaft_root
        return Outline(self.involute, hub_tip=self.hub_tip, shaft_tip=self.shaft_tip, root_diameter=root)


def series_sizes(teeth: int) -> Iterator[SplineSize]:
    """Give the sizes of table 2 that have so many teeth."""
    for (diameter, module), printed in read_series(__file__).items():
        if printed.teeth == teeth:
            name, tips = f"{diameter}×{module} {NUMBER}", (diameter - Decimal("0.2") * module, diameter)
            yield SplineSize(name=name, module=module, hub_tip=diameter - 2 * module, shaft_tips=tips)


def spline_of(designation: Designation1980, teeth: int | None, root: Root) -> Spline1980:
    size = designation.diameter, designation.module
    printed = read_series(__file__).get(size)
    if printed and teeth in (None, printed.teeth):
        return Spline1980(designation, teeth=printed.teeth, root=root, printed=printed)
    module_group(designation.module)
    if teeth is None:
        nearest = ", ".join(f"{diameter}×{module}" for diameter, module in nearest_sizes(read_series(__file__), *size))
        raise SplinecheckError("gost6033.off_series", D=size[0], m=size[1], nearest=nearest)
    spline = Spline1980(designation, teeth=teeth, root=root, printed=OFF_SERIES)
    with blame("teeth"):
        check_teeth(spline.outline, size, int(spline.diameter_plus("-1.1") / designation.module))
    return spline
