"""The form diameters, and the figures of the teeth that a drawing takes from tables 1 and 2."""

from decimal import Decimal

from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import MICROMETRE, pad, round_to, trim
from splinecheck.standards.exact_spline import circles
from splinecheck.standards.gost6033_80.designation import NUMBER
from splinecheck.standards.gost6033_80.spline import Spline1980
from splinecheck.standards.gost6033_80.tolerances import FlankField, tolerances
from splinecheck.standards.sizes import with_margin

# Table 2. Our copy does not show the row of D = 460 and 480.
_FIRST_ROW_DIAMETERS = {6, 8, 10, 12, 15, 17, *range(20, 101, 5), 110, *range(120, 261, 20)}
_FIRST_ROW_DIAMETERS |= {300, 340, 380, 400, 440, 500}
_ILLEGIBLE_DIAMETERS = (460, 480)
_FIRST_ROW_MODULES = ("0.5", "0.8", "1.25", "2", "3", "5", "8")
_CHAMFER = _LEAST_FILLET = Decimal("0.15")  # in modules


def form_diameters(spline: Spline1980) -> tuple[Characteristic, ...]:
    """Give the diameter to which the involute must reach. A shaft that is centred on its root has none.

    Table 1 sets it Fr beyond the mating tips. The tables of sizes, which 4.1 makes binding, print it for every field
    alike: twice the Fr of grade 9, in the band of D, to 0.01 mm.
    """
    part = spline.designation
    if part.centring == "inner" and not part.is_hub:
        return ()
    runout = tolerances(FlankField(9, "H"), part.module, part.diameter).runout
    clearance = round_to(2 * runout * MICROMETRE, Decimal("0.01"))
    limit = pad(spline.diameter_plus("-0.2") + clearance if part.is_hub else spline.hub_tip - clearance)
    name = "Dl" if part.is_hub else "dl"
    size = Characteristic(
        name,
        "internal" if part.is_hub else "external",
        f"{NUMBER}, table 1, 4.1",
        nominal=limit,
        min=limit if part.is_hub else None,
        max=None if part.is_hub else limit,
        label=f"spline.{name}",
    )
    return (with_margin(size, part.module),)


def geometry(spline: Spline1980) -> tuple[tuple[str, Decimal], ...]:
    """Give the card's figures. A size off the series has no row."""
    part = spline.designation
    figures = [*circles(spline.outline), ("shift", trim(spline.shift)), ("fillet", trim(_LEAST_FILLET * part.module))]
    if part.is_hub:
        figures.append(("chamfer", trim(_CHAMFER * part.module)))
    if spline.printed.row and part.diameter not in _ILLEGIBLE_DIAMETERS:
        figures.append(("diameter_row", Decimal(1 if part.diameter in _FIRST_ROW_DIAMETERS else 2)))
    if spline.printed.row:
        figures.append(("module_row", Decimal(1 if str(part.module) in _FIRST_ROW_MODULES else 2)))
    return tuple(figures)
