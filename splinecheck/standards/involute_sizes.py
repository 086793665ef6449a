"""What the standards for involute splines do alike: seat a roller, and turn a field of e or s into limit sizes."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import astuple, dataclass, replace
from decimal import Decimal
from functools import cache

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, Flank, MatingRoller, Zone
from splinecheck.parsing.numbers import MICROMETRE, round_to, trim
from splinecheck.standards.involute import Involute, Outline, RollerSeat
from splinecheck.standards.standard import PrintedFigure
from splinecheck.standards.tables import TableRow, read_table
from splinecheck.texts import Message

DiameterAndModule = tuple[Decimal, Decimal]  # D and m
_SUSPECT_TOLERANCES = 4
_SAME_ROLLER = Decimal("0.01")  # a roller's calibrated diameter is this near its nominal


@dataclass(frozen=True)
class FlankZone:
    """A part's teeth with the field of their e or s, from which every flank size takes its limits."""

    outline: Outline
    deviations_um: Zone
    gauged: bool = True  # the complex gauge `go` covers the GO side; otherwise the element limit decides
    exact: bool = False  # the limits on the true involute decide, and not nominal + deviation × coefficient
    mating_roller: Decimal | None = None  # the one that the joint's card gives for the other part

    def seat(self, roller: Decimal) -> RollerSeat | None:
        """Seat a roller; None unless it touches the working flank, and finds the involute at every limit."""
        try:
            for deviation in astuple(self.deviations_um):
                self.outline.deviated(deviation).seat(float(roller))
            seat = self.outline.involute.seat(float(roller))
        except ValueError:
            return None
        return seat if self.outline.off_middle(seat.contact_diameter) < 1 / 2 else None

    def best_roller(self, rollers: Iterable[Decimal] = ()) -> Decimal:
        """Pick one that needs no warning and touches nearest mid-flank. With no set, try twentieths of m."""
        ranked = []
        for roller in set(rollers) or [trim(self._module * step / 20) for step in range(20, 61)]:
            if seat := self.seat(roller):
                warnings = self.roller_warnings(roller, seat)
                ranked.append((len(warnings), self.outline.off_middle(seat.contact_diameter), roller))
        if not ranked:
            raise SplinecheckError("gost6033.no_roller")
        return min(ranked)[-1]

    def roller_size(self, roller: Decimal, clause: str, coefficient_step: Decimal = MICROMETRE) -> Characteristic:
        """Compute Ma over the rollers or M1 between them, from the geometry alone."""
        seat = self.seat(roller)
        if not seat:
            with blame("roller"):
                raise SplinecheckError("gost6033.roller_misses", roller=roller, suggestion=self.best_roller())
        name, nominal = "M1" if self.outline.involute.internal else "Ma", round_to(seat.size)
        flank = self.roller_flank(roller, nominal, round_to(seat.coefficient, coefficient_step))
        return self.characteristic(name, clause, nominal, flank, self.roller_warnings(roller, seat))

    def roller_flank(self, roller: Decimal, nominal: Decimal, coefficient: Decimal) -> Flank:
        flank = self.flank(nominal, coefficient, lambda involute: involute.seat(float(roller)).size)
        return replace(flank, roller=roller, mating_roller=self._over_mating_roller(roller, flank))

    def suspect_margin(self, coefficient: Decimal) -> Decimal:
        """Give 4·T as a change of size, or one module if that is less."""
        tolerance = abs(self.deviations_um.go_total - self.deviations_um.no_go) * MICROMETRE
        return min(self._module, _SUSPECT_TOLERANCES * tolerance * coefficient)

    def roller_warnings(self, roller: Decimal, seat: RollerSeat) -> list[Message]:
        is_hub, tip, root = self.outline.involute.internal, self.outline.tip_diameter, self.outline.root_diameter
        inner, outer = seat.centre_diameter - float(roller), seat.centre_diameter + float(roller)
        sinks = inner > tip if is_hub else outer < tip
        bottoms = outer > root if is_hub else inner < root
        warnings = {"gost6033.roller_sinks": sinks, "gost6033.roller_needs_flat": bottoms}
        return [Message.of(code, roller=roller) for code, applies in warnings.items() if applies]

    def flank(self, nominal: Decimal, coefficient: Decimal, size_of: Callable[[Involute], float]) -> Flank:
        deviations = astuple(self.deviations_um)
        return Flank(
            symbol="e" if self.outline.involute.internal else "s",
            coefficient=coefficient,
            deviations_um=self.deviations_um,
            linear=Zone(*(round_to(nominal + um * MICROMETRE * coefficient) for um in deviations)),
            exact=Zone(*(round_to(size_of(self.outline.deviated(um))) for um in deviations)),
            go_gauge="go" if self.gauged else "",
            exact_decides=self.exact,
        )

    def width(self, clause: str) -> Characteristic:
        """Give e or s itself, as a CMM reports it."""
        nominal = round_to(self.outline.involute.width)
        flank = self.flank(nominal, Decimal(1), lambda involute: involute.width)
        return self.characteristic(flank.symbol, clause, nominal, flank, [])

    def characteristic(
        self, name: str, clause: str, nominal: Decimal, flank: Flank, notes: Iterable[Message]
    ) -> Characteristic:
        low, high = flank.zone.element_limits
        least, most = self._suspect_bounds(flank)
        return Characteristic(
            name,
            "internal" if self.outline.involute.internal else "external",
            clause,
            nominal=nominal,
            min=low,
            max=high,
            plausible_min=least,
            plausible_max=most,
            label=f"gost6033.{name}",
            flank=flank,
            notes=tuple(notes),
        )

    def _good_range(self, zone: Zone) -> list[Decimal]:
        """The least and the greatest figure of a good part."""
        return sorted((zone.go_total if self.gauged else zone.go_element, zone.no_go))

    def _suspect_bounds(self, flank: Flank) -> tuple[Decimal, Decimal]:
        """Take 4·T by the coefficient or on the true involute, whichever reaches further."""
        low, high = self._good_range(flank.zone)
        margin = self.suspect_margin(flank.coefficient)
        sizes = [low - margin, high + margin]
        if flank.roller:
            least_um, most_um = self._good_range(self.deviations_um)
            reach_um = _SUSPECT_TOLERANCES * abs(self.deviations_um.go_total - self.deviations_um.no_go)
            exact = self._sizes_over(flank.roller, (least_um - reach_um, most_um + reach_um))
            sizes += [size + rounding for size in exact for rounding in (-MICROMETRE, MICROMETRE)]
        return max(min(sizes), low - self._module), min(max(sizes), high + self._module)

    def _over_mating_roller(self, own: Decimal, flank: Flank) -> MatingRoller | None:
        roller = self.mating_roller
        if roller is None or abs(roller - own) <= _SAME_ROLLER:
            return None
        least_um, most_um = self._good_range(self.deviations_um)
        sizes = self._sizes_over(roller, (least_um, most_um))
        # A large roller may find no involute in a hub's narrowest space, so the field is tried all through.
        if len(sizes) < 2:
            sizes = self._sizes_over(roller, (least_um + (most_um - least_um) * step / 64 for step in range(65)))
        if not sizes:
            return None
        # The limits that decide may reach past the exact ones, and every figure is rounded.
        (low, high), (exact_low, exact_high) = self._good_range(flank.zone), self._good_range(flank.exact)
        below, above = max(exact_low - low, Decimal(0)), max(high - exact_high, Decimal(0))
        return MatingRoller(
            diameter=trim(roller), min=min(sizes) - below - MICROMETRE, max=max(sizes) + above + MICROMETRE
        )

    def _sizes_over(self, roller: Decimal, deviations_um: Iterable[Decimal]) -> list[Decimal]:
        """Leave out a deviation at which the roller finds no involute."""
        sizes = []
        for deviation in deviations_um:
            with suppress(ValueError):
                sizes.append(round_to(self.outline.deviated(deviation).seat(float(roller)).size))
        return sizes

    @property
    def _module(self) -> Decimal:
        return Decimal(f"{self.outline.involute.module:g}")


@dataclass(frozen=True)
class Printed:
    """A size's row in the standard's tables. Off the series it is empty."""

    row: TableRow
    misprints: dict[str, str]  # quantity → the figure as printed

    @property
    def teeth(self) -> int:
        return int(self.row["z"])

    def figure(self, quantity: str, computed: Decimal) -> Decimal:
        """Drawings and auditors quote the printed figure, so it is used unless it is missing or wrong."""
        cell = self.row[quantity]
        return Decimal(cell) if cell and quantity not in self.misprints else computed

    def notes(self, computed: Mapping[str, Decimal]) -> list[Message]:
        return [
            Message.of(
                "gost6033.misprint",
                quantity=quantity.replace(" roller", " Ø"),
                printed=self.misprints[quantity],
                used=figure,
            )
            for quantity, figure in computed.items()
            if self.misprints.get(quantity)
        ]


OFF_SERIES = Printed(row={}, misprints={})


@cache
def read_series(module_file: str) -> dict[DiameterAndModule, Printed]:
    """Read the table of sizes that lies beside a standard's module, with its known misprints."""
    series = {(Decimal(row["D"]), Decimal(row["m"])): Printed(row, {}) for row in read_table(module_file, "sizes.tsv")}
    for row in read_table(module_file, "misprints.tsv"):
        series[Decimal(row["D"]), Decimal(row["m"])].misprints[row["quantity"]] = row["printed"]
    return series


def nearest_sizes(series: Iterable[DiameterAndModule], diameter: Decimal, module: Decimal) -> list[DiameterAndModule]:
    return sorted(series, key=lambda size: abs(size[0] - diameter) / size[0] + abs(size[1] - module) / size[1])[:3]


def check_teeth(outline: Outline, size: DiameterAndModule, natural: int) -> None:
    """Refuse a number of teeth that cannot be cut on this size."""
    teeth = outline.involute.teeth
    if not 4 <= teeth <= 1000 or not outline.has_whole_teeth():
        raise SplinecheckError("gost6033.teeth", D=size[0], m=size[1], teeth=teeth, natural=max(4, natural))


def printed_figures(
    module_file: str, quantities: tuple[str, ...], geometry: Callable[[TableRow], Mapping[str, float]]
) -> Iterator[PrintedFigure]:
    """Set these columns of a standard's table of sizes beside what `geometry` gives for each row."""
    for size in read_series(module_file).values():
        row, computed = size.row, geometry(size.row)
        for name in filter(row.get, quantities):
            what = f"{row['D']}×{row['m']} {name}"
            yield PrintedFigure(what, printed=row[name], computed=computed[name], misprint=name in size.misprints)
