"""The seats of a radial ball or roller bearing, chosen by the intensity of its load (GOST 3325, GOST 520)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from typing import Literal, Required, TypedDict

from splinecheck.design.fits import Band, Fit, fit_of
from splinecheck.design.given import Given, mistake, rounded
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import Number
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.tables import TableRow, read_table
from splinecheck.texts import Message

_SIZES = ("bore", "outer_diameter", "width")
_SHOCK_FACTOR = Decimal("1.8")  # k1 for overloads up to 300 %
_TWISTING_STRESS = 20  # MPa: lowered, so as to allow for bending


class BearingInputs(TypedDict, total=False):
    radial_load: Required[Number]
    chamfer: Required[Number]
    number: str | int | None
    bore: Number | None
    outer_diameter: Number | None
    width: Number | None
    rotating: Literal["inner", "outer"] | None
    overload: Literal["150", "300", 150, 300] | None
    housing: Literal["solid", "split"] | None
    precision: Literal["0", "6", 0, 6] | None
    k2: Number | None
    k3: Number | None
    bore_deviation: Number | None
    outer_deviation: Number | None
    torque: Number | None


@dataclass(frozen=True)
class BearingSeats:
    """The fields of a bearing's two seats, and the fit of each ring."""

    bore: Decimal
    outer_diameter: Decimal
    width: Decimal
    width_deviation_um: Decimal | None
    least_shaft_diameter: Decimal | None
    intensity: Decimal  # N/mm
    shaft_field: str
    housing_field: str
    inner_ring: Fit
    outer_ring: Fit
    notes: tuple[Message, ...] = ()


def calculate(given: Given) -> BearingSeats:
    bore, outer, width = _sizes(given)
    seat = width - 2 * given.positive("chamfer")
    if seat <= 0:
        raise mistake("calc.chamfer", "chamfer", width=width)
    shocks = given.text("overload") == "300"
    factors = (_SHOCK_FACTOR if shocks else 1) * given.between("k2", 1, 5, 1) * given.between("k3", 1, 5, 1)
    intensity = given.positive("radial_load") / seat * factors
    if given.text("rotating", "inner") == "inner":
        shaft, housing = _circulating("shaft", bore, intensity), _local_housing(outer, shocks, given.text("housing"))
    else:
        shaft, housing = _local_shaft(bore, shocks), _circulating("housing", outer, intensity)
    inner_row = _row("rings.tsv", "inner", bore)
    seats = BearingSeats(
        bore=bore,
        outer_diameter=outer,
        width=width,
        width_deviation_um=Decimal(inner_row["width"]) if inner_row else None,
        least_shaft_diameter=_least_diameter(given.load("torque")),
        intensity=rounded(intensity),
        shaft_field=shaft,
        housing_field=housing,
        inner_ring=fit_of("inner_ring", bore, _ring(given, "inner", bore), Band.of(Field.parse(shaft), bore)),
        outer_ring=fit_of("outer_ring", outer, Band.of(Field.parse(housing), outer), _ring(given, "outer", outer)),
    )
    return replace(seats, notes=tuple(_notes(seats, given)))


def _sizes(given: Given) -> tuple[Decimal, ...]:
    if "number" not in given:
        bore, outer, width = map(given.positive, _SIZES)
        if outer <= bore:
            raise mistake("calc.not_above", "outer_diameter", value=outer, other=bore)
        return bore, outer, width
    if any(name in given for name in _SIZES):
        raise SplinecheckError("calc.number_and_sizes")
    row = next((row for row in _table("bearings.tsv") if row["number"] == given.text("number")), None)
    if not row:
        raise SplinecheckError("calc.bearing_number", number=given.text("number"))
    return tuple(Decimal(row[name]) for name in _SIZES)


def _circulating(seat: str, diameter: Decimal, intensity: Decimal) -> str:
    """The loosest field that holds a ring whose load travels round it."""
    row = _row("intensities.tsv", seat, diameter)
    if not row:
        raise SplinecheckError(f"calc.{seat}_range", diameter=diameter)
    fields = ("js6", "k6", "m6", "n6") if seat == "shaft" else ("K7", "M7", "N7", "P7")
    for rank, field in enumerate(fields, 1):
        if intensity <= Decimal(row[str(rank)]):
            return field
    raise SplinecheckError("calc.overloaded", intensity=rounded(intensity), most=row["4"], diameter=diameter)


def _local_housing(diameter: Decimal, shocks: bool, housing: str) -> str:
    if housing == "split" or diameter <= 80:
        return "JS7" if shocks else "H7"
    return "H7" if shocks else "G7"


def _local_shaft(diameter: Decimal, shocks: bool) -> str:
    return "h6" if diameter <= 260 else "g6" if shocks else "js6"


def _ring(given: Given, ring: str, diameter: Decimal) -> Band:
    """A ring's zone lies below its nominal, the bore's too. GOST 3325 calls them L and l."""
    name, letter = ("bore_deviation", "L") if ring == "inner" else ("outer_deviation", "l")
    precision = given.text("precision", "0")
    tabled = (_row("rings.tsv", ring, diameter) or {}).get(precision)
    if name not in given and not tabled:
        raise mistake("calc.ring_deviation", name, diameter=diameter)
    return Band(letter + precision, given.between(name, -200, -1, tabled), Decimal(0))


def _least_diameter(torque: Decimal) -> Decimal | None:
    return rounded((float(torque) * 1000 / (0.2 * _TWISTING_STRESS)) ** (1 / 3), 2) if torque else None


def _notes(seats: BearingSeats, given: Given) -> Iterator[Message]:
    if seats.least_shaft_diameter and seats.least_shaft_diameter > seats.bore:
        yield Message.of("calc.thin_shaft", bore=seats.bore, least=seats.least_shaft_diameter)
    yield Message(f"calc.rotating_{given.text('rotating', 'inner')}")
    yield Message("calc.normal_law")


def _row(table: str, kind: str, diameter: Decimal) -> TableRow | None:
    rows = [row for row in _table(table) if row["kind"] == kind]
    if diameter < Decimal(rows[0]["from"]):
        return None
    return next((row for row in rows if diameter <= Decimal(row["upto"])), None)


@cache
def _table(name: str) -> list[TableRow]:
    return read_table(__file__, name)
