"""The sizes that stand for e and s: over or between rollers, and over teeth (4.2, appendix 4)."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import Characteristic, Flank, Zone
from splinecheck.lengths import MICROMETRE, pad, round_to, trim
from splinecheck.standards.gost6033_80.designation import STANDARD
from splinecheck.standards.gost6033_80.spline import Spline, series
from splinecheck.standards.involute import Involute, RollerSeat
from splinecheck.standards.options import Options
from splinecheck.texts import Message

SPAN_COEFFICIENT = Decimal("0.866")  # note 2 to table 32
_COEFFICIENT_STEP = Decimal("0.01")


@dataclass(frozen=True)
class FlankSizes:
    spline: Spline
    deviations_um: Zone
    options: Options

    def all(self) -> tuple[Characteristic, ...]:
        with blame("roller"):
            rollers = self._rollers()
        with blame("span_teeth"):
            return rollers, self._span(), self._width()

    @property
    def _is_hub(self) -> bool:
        return self.spline.designation.is_hub

    def _rollers(self) -> Characteristic:
        name, coefficient_name = ("M1", "K1") if self._is_hub else ("Ma", "Ka")
        tabled = Decimal(cell) if (cell := self.spline.printed.get(f"{name} roller")) else None
        roller = trim(self.options.roller if self.options.roller is not None else tabled or self._best_roller())
        seat = self._seat(roller)
        if not seat:
            raise SplinecheckError("gost6033.roller_misses", roller=roller, suggestion=tabled or self._best_roller())
        nominal, coefficient = round_to(seat.size), round_to(seat.coefficient, _COEFFICIENT_STEP)
        notes = self._roller_warnings(roller, seat)
        if roller == tabled:
            notes += self._misprints({f"{name} roller": roller, name: nominal, coefficient_name: coefficient})
            nominal, coefficient = self._printed(name, nominal), self._printed(coefficient_name, coefficient)
        else:
            notes.append(Message.of("gost6033.other_roller", name=name, roller=roller))
        flank = self._flank(pad(nominal), coefficient, lambda involute: involute.seat(float(roller)).size)
        return self._characteristic(name, pad(nominal), replace(flank, roller=roller), notes)

    def _seat(self, roller: Decimal) -> RollerSeat | None:
        """None unless the roller touches the working flank, and finds the involute at every limit."""
        try:
            for deviation in astuple(self.deviations_um):
                self.spline.involute(deviation).seat(float(roller))
            seat = self.spline.involute().seat(float(roller))
        except ValueError:
            return None
        return seat if 0 < self.spline.height_on_flank(seat.contact_diameter) < 1 else None

    def _best_roller(self) -> Decimal:
        """Of the standard's own rollers, one that needs no warning and touches nearest the middle of the flank."""
        rollers = sorted({Decimal(row[f"{name} roller"]) for row in series().values() for name in ("M1", "Ma")})
        ranked = [
            (len(self._roller_warnings(roller, seat)), self._off_middle(seat.contact_diameter), roller)
            for roller in rollers
            if (seat := self._seat(roller))
        ]
        if not ranked:
            raise SplinecheckError("gost6033.no_roller")
        return min(ranked)[-1]

    def _roller_warnings(self, roller: Decimal, seat: RollerSeat) -> list[Message]:
        spline = self.spline
        inner, outer = seat.centre_diameter - float(roller), seat.centre_diameter + float(roller)
        sinks = inner > spline.hub_tip if self._is_hub else outer < spline.shaft_tip
        bottoms = outer > spline.hub_root if self._is_hub else inner < spline.shaft_root
        warnings = {"gost6033.roller_sinks": sinks, "gost6033.roller_needs_flat": bottoms}
        return [Message.of(code, roller=roller) for code, applies in warnings.items() if applies]

    def _span(self) -> Characteristic:
        spline, involute = self.spline, self.spline.involute()
        tabled = int(cell) if (cell := spline.printed.get("zw")) else None
        best = min(range(1, spline.teeth), key=lambda teeth: self._off_middle(involute.span_contact_diameter(teeth)))
        teeth = self.options.span_teeth if self.options.span_teeth is not None else tabled or best
        off_middle = self._off_middle(involute.span_contact_diameter(teeth)) if 0 < teeth < spline.teeth else 1
        if off_middle >= 1 / 2 and teeth not in (tabled, best):
            raise SplinecheckError("gost6033.span_misses", teeth=teeth, suggestion=best)
        nominal = round_to(involute.span(teeth))
        if teeth == tabled:
            reliable = off_middle < 1 / 2
            notes = self._misprints({"zw": Decimal(teeth), "W": nominal})
            nominal = pad(self._printed("W", nominal))
        else:
            # The tables give no rule for leaving zw out, so we trust only the middle third of the flank.
            reliable = off_middle <= 1 / 6 and not (spline.printed and tabled is None)
            notes = [Message.of("gost6033.other_span", teeth=teeth)] if reliable else []
        flank = self._flank(nominal, SPAN_COEFFICIENT, lambda involute: involute.span(teeth))
        span = self._characteristic("W", nominal, replace(flank, span_teeth=teeth), notes)
        return span if reliable else replace(span, min=None, max=None, notes=(Message("gost6033.span_unreliable"),))

    def _width(self) -> Characteristic:
        """e or s itself, as a CMM reports it."""
        nominal = round_to(self.spline.involute().width)
        flank = self._flank(nominal, Decimal(1), lambda involute: involute.width)
        return self._characteristic(flank.symbol, nominal, flank, [])

    def _off_middle(self, contact_diameter: float) -> float:
        return abs(self.spline.height_on_flank(contact_diameter) - 1 / 2)

    def _printed(self, quantity: str, computed: Decimal) -> Decimal:
        """Drawings and auditors quote the printed figure, so it is used unless it is missing or wrong."""
        cell = self.spline.printed[quantity]
        return Decimal(cell) if cell and quantity not in self.spline.misprints else computed

    def _misprints(self, computed: dict[str, Decimal]) -> list[Message]:
        return [
            Message.of("gost6033.misprint", quantity=quantity.replace(" roller", " Ø"), printed=printed, used=figure)
            for quantity, figure in computed.items()
            if (printed := self.spline.misprints.get(quantity))
        ]

    def _flank(self, nominal: Decimal, coefficient: Decimal, size_of: Callable[[Involute], float]) -> Flank:
        deviations = astuple(self.deviations_um)
        return Flank(
            symbol="e" if self._is_hub else "s",
            coefficient=coefficient,
            deviations_um=self.deviations_um,
            linear=Zone(*(round_to(nominal + each * MICROMETRE * coefficient) for each in deviations)),
            exact=Zone(*(round_to(size_of(self.spline.involute(each))) for each in deviations)),
            go_gauge="" if self.options.method == "b" else "go",
            exact_decides=bool(self.options.exact),
        )

    def _characteristic(self, name: str, nominal: Decimal, flank: Flank, notes: list[Message]) -> Characteristic:
        low, high = flank.zone.element_limits
        module = self.spline.designation.module
        return Characteristic(
            name,
            "internal" if self._is_hub else "external",
            f"{STANDARD}, 7.1, 7.4" if flank.go_gauge else f"{STANDARD}, 5.1.2, appendix 4",
            nominal,
            low,
            high,
            plausible_min=low - module,
            plausible_max=high + module,
            label=f"gost6033.{name}",
            flank=flank,
            notes=tuple(notes),
        )
