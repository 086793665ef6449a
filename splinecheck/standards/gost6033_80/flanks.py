"""The sizes that stand for e and s: over or between rollers, and over teeth (4.2, appendix 4)."""

from dataclasses import replace
from decimal import Decimal
from functools import partial

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, Zone
from splinecheck.parsing.numbers import pad, round_to, trim
from splinecheck.standards.gost6033_80.designation import NUMBER, parse
from splinecheck.standards.gost6033_80.spline import Spline1980, spline_of
from splinecheck.standards.involute_sizes import FlankZone, printed_figures, read_series
from splinecheck.standards.options import Options
from splinecheck.standards.standard import PrintedTable
from splinecheck.standards.tables import TableRow
from splinecheck.texts import Message

SPAN_COEFFICIENT = Decimal("0.866")  # note 2 to table 32
_COEFFICIENT_STEP = Decimal("0.01")


class FlankSizes:
    """The three sizes of one part, with the printed figures wherever the tables have them."""

    def __init__(self, spline: Spline1980, deviations_um: Zone, options: Options) -> None:
        self._spline, self._options = spline, options
        self._zone = FlankZone(spline.outline, deviations_um, gauged=options.method != "b", exact=bool(options.exact))
        self._zone = replace(self._zone, mating_roller=self._mating_roller())
        self._clause = f"{NUMBER}, 5.1.2, appendix 4" if options.method == "b" else f"{NUMBER}, 7.1, 7.4"

    def all(self) -> tuple[Characteristic, ...]:
        with blame("roller"):
            rollers = self._rollers()
        with blame("span_teeth"):
            return rollers, self._span(), self._zone.width(self._clause)

    def _rollers(self) -> Characteristic:
        zone, printed, chosen = self._zone, self._spline.printed, self._options.roller
        name, coefficient_name = ("M1", "K1") if self._spline.designation.is_hub else ("Ma", "Ka")
        tabled = Decimal(printed.row.get(f"{name} roller") or 0)
        roller = trim(chosen if chosen is not None else tabled or self._best_roller())
        seat = zone.seat(roller)
        if not seat:
            raise SplinecheckError("gost6033.roller_misses", roller=roller, suggestion=tabled or self._best_roller())
        if roller != tabled:
            size = zone.roller_size(roller, self._clause, _COEFFICIENT_STEP)
            return replace(size, notes=(*size.notes, Message.of("gost6033.other_roller", name=name, roller=roller)))
        nominal, coefficient = round_to(seat.size), round_to(seat.coefficient, _COEFFICIENT_STEP)
        notes = zone.roller_warnings(roller, seat)
        notes += printed.notes({f"{name} roller": roller, name: nominal, coefficient_name: coefficient})
        nominal, coefficient = pad(printed.figure(name, nominal)), printed.figure(coefficient_name, coefficient)
        return zone.characteristic(name, self._clause, nominal, zone.roller_flank(roller, nominal, coefficient), notes)

    def _mating_roller(self) -> Decimal | None:
        """Off the series, it is the one that suits the mating part's teeth best."""
        spline = self._spline
        is_hub = spline.designation.is_hub
        if tabled := spline.printed.row.get("Ma roller" if is_hub else "M1 roller"):
            return Decimal(tabled)
        involute, root = replace(spline.involute, internal=not is_hub), spline.shaft_root if is_hub else spline.hub_root
        mating = replace(self._zone, outline=replace(spline.outline, involute=involute, root_diameter=root))
        try:
            return self._best_roller(mating)
        except SplinecheckError:
            return None

    def _best_roller(self, zone: FlankZone | None = None) -> Decimal:
        rollers = {size.row[f"{name} roller"] for size in read_series(__file__).values() for name in ("M1", "Ma")}
        return (zone or self._zone).best_roller(map(Decimal, rollers))

    def _span(self) -> Characteristic:
        printed, involute, chosen = self._spline.printed, self._zone.outline.involute, self._options.span_teeth
        tabled = int(printed.row["zw"]) if printed.row.get("zw") else None
        best = min(range(1, involute.teeth), key=self._span_off_middle)
        teeth = chosen if chosen is not None else tabled or best
        off_middle = self._span_off_middle(teeth) if 0 < teeth < involute.teeth else 1
        if off_middle >= 1 / 2 and teeth not in (tabled, best):
            raise SplinecheckError("gost6033.span_misses", teeth=teeth, suggestion=best)
        nominal = round_to(involute.span(teeth))
        if teeth == tabled:
            reliable = off_middle < 1 / 2
            notes = printed.notes({"zw": Decimal(teeth), "W": nominal})
            nominal = pad(printed.figure("W", nominal))
        else:
            # The tables give no rule for leaving zw out, so we trust only the middle third of the flank.
            reliable = off_middle <= 1 / 6 and not (printed.row and tabled is None)
            notes = [Message.of("gost6033.other_span", teeth=teeth)] if reliable else []
        flank = self._zone.flank(nominal, SPAN_COEFFICIENT, lambda involute: involute.span(teeth))
        span = self._zone.characteristic("W", self._clause, nominal, replace(flank, span_teeth=teeth), notes)
        return span if reliable else replace(span, min=None, max=None, notes=(Message("gost6033.span_unreliable"),))

    def _span_off_middle(self, teeth: int) -> float:
        outline = self._zone.outline
        return outline.off_middle(outline.involute.span_contact_diameter(teeth))


def printed_table(check: str, quantities: tuple[str, ...], tolerance: Decimal) -> PrintedTable:
    """Offer these columns of the tables of sizes, for `selftest`."""
    figures = partial(printed_figures, __file__, quantities, _geometry)
    return PrintedTable(check=check, source="6033-80", tolerance=tolerance, figures=figures)


def _geometry(row: TableRow) -> dict[str, float]:
    hub, shaft = (spline_of(part, None, "flat").involute for part in parse("{D}x{m}x9H/9h".format(**row)) or ())
    between, over = hub.seat(float(row["M1 roller"])), shaft.seat(float(row["Ma roller"]))
    figures = {"M1": between.size, "K1": between.coefficient, "Ma": over.size, "Ka": over.coefficient}
    return figures | {"W": shaft.span(int(row["zw"]))} if row["zw"] else figures
