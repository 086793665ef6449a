"""The nominal geometry of one part (table 1), and its size over or between rollers (GOST 6528-53, 19, 20)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic
from splinecheck.parsing.numbers import MICROMETRE, round_to, trim
from splinecheck.standards.gost6033_51.designation import NUMBER, Designation1951, parse
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.involute_sizes import (
    OFF_SERIES,
    FlankZone,
    Printed,
    check_teeth,
    nearest_sizes,
    printed_figures,
    read_series,
)
from splinecheck.standards.options import Options
from splinecheck.standards.standard import PrintedTable, SplineSize
from splinecheck.standards.tables import TableRow
from splinecheck.texts import Message

_NOMINAL_STEP = Decimal("0.0001")  # as tables 4 and 5 print it


@dataclass(frozen=True)
class Spline1951:
    """A part as drawn is joined here to its row of the printed tables."""

    designation: Designation1951
    options: Options
    printed: Printed

    @property
    def shift(self) -> Decimal:
        """The standard calls the rack's shift x."""
        return (self.diameter_plus("-1") - self.designation.module * self.designation.teeth) / 2

    def diameter_plus(self, modules: str) -> Decimal:
        return self.designation.diameter + Decimal(modules) * self.designation.module

    def outline(self, *, internal: bool) -> Outline:
        """A plug gauge has the external teeth of its hub's size, so the caller says which are meant."""
        part = self.designation
        involute = Involute.nominal(part.module, part.teeth, shift=self.shift, internal=internal, profile_angle=30)
        hub_root, shaft_root = "0" if part.fit else "0.4", "-2.77" if self.options.root == "round" else "-2.4"
        root = self.diameter_plus(hub_root if internal else shaft_root)
        return Outline(involute, hub_tip=self.diameter_plus("-2"), shaft_tip=part.diameter, root_diameter=root)

    def usual_roller(self, zone: FlankZone, *, internal: bool) -> Decimal | None:
        """Give the table's roller for internal or external teeth of this size; off the series, the best, if any."""
        column = "MA roller" if internal else "MB roller"
        if self.printed.row:
            return Decimal(self.printed.row[column])
        rollers = (Decimal(size.row[column]) for size in read_series(__file__).values())
        try:
            return replace(zone, outline=self.outline(internal=internal)).best_roller(rollers)
        except SplinecheckError:
            return None

    def roller_size(self, zone: FlankZone, clause: str) -> Characteristic:
        """The size is MA of internal teeth, and MB of external ones."""
        printed, chosen = self.printed, self.options.roller
        name, coefficient_name = ("MA", "A") if zone.outline.involute.internal else ("MB", "B")
        tabled = Decimal(printed.row[f"{name} roller"]) if printed.row else None
        with blame("roller"):
            usual = tabled or zone.best_roller(
                Decimal(size.row[f"{name} roller"]) for size in read_series(__file__).values()
            )
            roller = trim(usual if chosen is None else chosen)
            seat = zone.seat(roller)
            if not seat:
                raise SplinecheckError("gost6033.roller_misses", roller=roller, suggestion=usual)
        nominal, coefficient = round_to(seat.size, _NOMINAL_STEP), round_to(seat.coefficient, MICROMETRE)
        if roller == tabled:
            notes = printed.notes({name: nominal, coefficient_name: coefficient})
            nominal, coefficient = printed.figure(name, nominal), printed.figure(coefficient_name, coefficient)
            if name == "MA" and Decimal(printed.row["h"]) < roller:
                notes.append(Message.of("gost6033.roller_flat", roller=roller, height=printed.row["h"]))
        else:
            notes = [*zone.roller_warnings(roller, seat), Message.of("gost6033.other_roller", name=name, roller=roller)]
        return zone.characteristic(name, clause, nominal, zone.roller_flank(roller, nominal, coefficient), notes)


def series_sizes(teeth: int) -> Iterator[SplineSize]:
    """Give the standard's sizes that have so many teeth."""
    for (diameter, module), printed in read_series(__file__).items():
        if printed.teeth == teeth:
            name = f"Эв {diameter}×{module}×{teeth} {NUMBER}"
            yield SplineSize(name=name, module=module, hub_tip=diameter - 2 * module, shaft_tips=(diameter,))


def spline_of(part: Designation1951, options: Options) -> Spline1951:
    """A size off the series is more often a slip than a special, so its number of teeth must be given twice."""
    size = part.diameter, part.module
    with blame("teeth"):
        if options.teeth not in (None, part.teeth):
            raise SplinecheckError("gost6033.teeth_differ", z=part.teeth, teeth=options.teeth)
    series = read_series(__file__)
    if size in series and series[size].teeth == part.teeth:
        return Spline1951(part, options, series[size])
    part.deviations_um()
    if options.teeth is None:
        near = [size] if size in series else nearest_sizes(series, *size)
        nearest = ", ".join(f"{diameter}×{module}×{series[diameter, module].teeth}" for diameter, module in near)
        raise SplinecheckError("gost6033.off_series_1951", D=size[0], m=size[1], z=part.teeth, nearest=nearest)
    spline = Spline1951(part, options, OFF_SERIES)
    check_teeth(spline.outline(internal=part.is_hub), size, int(part.diameter / part.module) - 1)
    return spline


def printed_table(check: str, quantities: tuple[str, ...]) -> PrintedTable:
    """Offer these columns of tables 4 and 5 of GOST 6528-53, for `selftest`."""
    figures = partial(printed_figures, __file__, quantities, _geometry)
    return PrintedTable(check=check, source="6528-53", tolerance=Decimal("0.005"), figures=figures)


def _geometry(row: TableRow) -> dict[str, float]:
    (hub,) = parse("Эв {D}x{m}x{z} S3".format(**row)) or ()
    spline = spline_of(hub, Options())
    between = spline.outline(internal=True).involute.seat(float(row["MA roller"]))
    over = spline.outline(internal=False).involute.seat(float(row["MB roller"]))
    return {"MA": between.size, "A": between.coefficient, "MB": over.size, "B": over.coefficient}
