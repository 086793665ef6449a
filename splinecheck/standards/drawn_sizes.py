"""From a size as drawn to a characteristic, for a designation, a plan and a file alike."""

from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, SizeKind
from splinecheck.parsing.drawn import DrawnSize
from splinecheck.parsing.numbers import pad, trim
from splinecheck.standards.general_tolerances import Applied, GeneralTolerance
from splinecheck.standards.gost25346 import NUMBER, Field
from splinecheck.standards.sizes import in_field, with_suspect_bounds

CLAUSE = "as drawn"
_KINDS: dict[str, SizeKind] = {"hole": "internal", "shaft": "external"}


def characteristic(
    name: str, size: DrawnSize, general: GeneralTolerance | None = None, shorter_side: Decimal | None = None
) -> Characteristic:
    """A bare size takes the general tolerance, and is refused without one."""
    label = f"drawn.{size.shape}"
    if size.field:
        assert size.nominal is not None
        return in_field(name, size.nominal, checked_field(size), NUMBER, label)
    if not size.is_bare:
        applied = Applied(size, CLAUSE, ())
    elif general:
        applied = general.apply(size, shorter_side)
    else:
        raise SplinecheckError("drawn.bare", size=size)
    exact = pad if size.unit == "mm" else trim
    figures = size.nominal, applied.size.min, applied.size.max
    nominal, low, high = (None if figure is None else exact(figure) for figure in figures)
    kind = "form" if size.unit == "um" and low is None else _KINDS.get(size.feature, "length")
    found = Characteristic(
        name, kind, applied.clause, nominal=nominal, min=low, max=high, label=label, notes=applied.notes, unit=size.unit
    )
    # An edge of "R0.5 max" may well be sharp.
    may_be_anything = size.unit != "mm" or (size.shape in ("radius", "chamfer") and nominal is None)
    return found if may_be_anything else with_suspect_bounds(found)


def checked_field(size: DrawnSize) -> Field:
    """Hold a field to what else is written of it: its deviations, and the word for a hole or a shaft."""
    assert size.nominal is not None
    field = Field.parse(size.field)
    if size.feature not in ("", "hole" if field.is_hole else "shaft"):
        raise SplinecheckError("drawn.other_part", designation=size)
    low, high = field.limits(size.nominal)
    if size.min is not None and (size.min, size.max) not in ((low, high), _rounded_js(field, size.nominal)):
        raise SplinecheckError("drawn.not_the_field", size=size, tabled=replace(size, min=low, max=high))
    return field


def _rounded_js(field: Field, nominal: Decimal) -> tuple[Decimal, Decimal] | None:
    """GOST 25347 drops the half micrometre of js7 to js11, and drawings do so in the finer grades too."""
    half_um = field.deviations_um(nominal)[1]
    if field.letter.lower() != "js" or half_um % 1 != Decimal("0.5"):
        return None
    half = Decimal(int(half_um)) / 1000
    return nominal - half, nominal + half
