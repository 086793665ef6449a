"""The standard sizes that fit a worn part's tip diameter and number of teeth."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, Required, TypedDict

from splinecheck import standards
from splinecheck.design.given import Given, rounded
from splinecheck.design.spline_sizes import whole
from splinecheck.parsing.numbers import Number
from splinecheck.texts import Message

# A tip's tolerance and its wear both take material away, so a part may be far short of its nominal and little over.
_MOST_GONE_MODULES, _MOST_GONE, _MOST_LEFT = Decimal("0.2"), Decimal("0.3"), Decimal("0.1")


class WornSplineInputs(TypedDict, total=False):
    part: Required[Literal["shaft", "hub"] | None]
    teeth: Required[Number]
    tip_diameter: Required[Number]


@dataclass(frozen=True, kw_only=True)
class FittingSize:
    """A standard size, and how far the measured diameter lies from its own."""

    designation: str
    module: Decimal
    tip_diameter: Decimal
    difference: Decimal


@dataclass(frozen=True, kw_only=True)
class WornSpline:
    """The sizes that fit, nearest first."""

    part: str
    teeth: int
    tip_diameter: Decimal
    sizes: tuple[FittingSize, ...]
    notes: tuple[Message, ...]


def calculate(given: Given) -> WornSpline:
    part, teeth, measured = given.text("part"), whole(given, "teeth", 3, 1000), given.positive("tip_diameter")
    fitting = []
    for size in (size for standard in standards.registered() if standard.sizes for size in standard.sizes(teeth)):
        nominals = (size.hub_tip,) if part == "hub" else size.shaft_tips
        gone = {nominal: measured - nominal if part == "hub" else nominal - measured for nominal in nominals}
        most_gone = _MOST_GONE + _MOST_GONE_MODULES * size.module
        near = [nominal for nominal in nominals if -_MOST_LEFT <= gone[nominal] <= most_gone]
        if near:
            nominal = min(near, key=lambda nominal: abs(nominal - measured))
            fitting.append(
                FittingSize(
                    designation=size.name,
                    module=size.module,
                    tip_diameter=rounded(nominal, 3),
                    difference=rounded(measured - nominal, 3),
                )
            )
    notes = [Message("spline_calc.confirm" if fitting else "spline_calc.none_fits")]
    if teeth % 2:
        notes.append(Message("spline_calc.odd_teeth"))
    sizes = tuple(sorted(fitting, key=lambda size: abs(size.difference)))
    return WornSpline(part=part, teeth=teeth, tip_diameter=measured, sizes=sizes, notes=tuple(notes))
