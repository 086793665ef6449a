"""Calibrating a gauge, a step at a time."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from splinecheck.config.plan import Plan
from splinecheck.config.settings import Settings
from splinecheck.db.events import StoredEvent
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.capability import about_fineness, fineness
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.item import CONDITIONS, Condition
from splinecheck.gauges.measurement import MeasuringSetup
from splinecheck.gauges.points import (
    FEWEST_POINTS,
    CalibrationPoint,
    is_point,
    model_of,
    named_points,
    parse_points,
    points_specification,
)
from splinecheck.gauges.records import Calibration, lacking_for_certificate, lacking_message
from splinecheck.gauges.specification import POSITIONS, gauge_specification, is_working_size, roller_sensitivity
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.record import Part, utc_and_offset
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.numbers import Number, parse_number
from splinecheck.parsing.units import parse_length
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.lab.calibration_file import FileReadings
from splinecheck.workflows.lab.file_temperature import agreed
from splinecheck.workflows.lab.gauge_control import Permission, permit
from splinecheck.workflows.lab.gauge_fields import Fields, small_length
from splinecheck.workflows.lab.paperwork import figure_within, filled_in, usual_paperwork
from splinecheck.workflows.lab.procedures import saved_procedure
from splinecheck.workflows.lab.references import Chosen, choose
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.routine import Routine, TypedEntry, observations

_TEMPERATURE_DIFFERENCE = Decimal("0.5")  # K
_FAR_FROM_20 = 2  # K; it only warns
_TAPER_BASE = Decimal(15)  # mm: the least l2 of GOST 6528-53, table 3


@dataclass(frozen=True)
class CalibrationOrder:
    """What the calibrator says before measuring. None leaves the choice to the program."""

    number: str
    references: Sequence[str]  # numbers in the register, or NAME=NUMBER for one characteristic's instrument
    temperature: Number | None  # of the room and the instrument
    gauge_temperature: Number | None = None
    temperature_difference: Number | None = None
    condition: Condition | None = None  # new, unless it has passed before
    after_repair: bool = False
    guard_band: Number | None = None  # r in w = r·U
    roller: Number | None = None
    taper_base: Number | None = None
    positions: int | None = None
    paperwork: Fields = field(default_factory=dict)
    permission: Permission | None = None
    points: str | None = None  # of an instrument, in place of those of its model's procedure
    force_effect: str | None = None
    read_to: str | None = None
    own_port: bool = False  # whatever is connected is the instrument that is being calibrated


class GaugeInspection(Inspection):
    """An inspection of a gauge. Whatever is wrong with the order or the references is raised before any measuring."""

    def __init__(
        self,
        registrar: Registrar,
        settings: Settings,
        order: CalibrationOrder,
        given: Sequence[TypedEntry] = (),
        confirm: bool = False,
        instruments: Instruments | None = None,
        filed: FileReadings | None = None,
    ) -> None:
        history = registrar.register.history(order.number)
        self._registrar, self._instruments, self.item = registrar, instruments, history.item
        self._unattended, self._filed = False, filed
        given = [*(filed.entries if filed else ()), *given]
        self.condition, self._as_found = _condition(history, order), _as_found(history, order)
        plan = CalibrationPlan(registrar, history, order, [name for name, _ in given])
        usual = plan.specification()
        self._paperwork = filled_in(usual_paperwork(settings, self.item, plan.document), order.paperwork, registrar)
        roller = None if order.roller is None else parse_length(order.roller)
        chosen = choose(registrar, self.item, usual, order.references, self._connected(usual, given), roller)
        self._overrides, self._named = permit(chosen.causes, order.permission), chosen.named
        self._ports = chosen.ports | self._own_ports(usual, order)
        specification = plan.specification(chosen)
        self._setup = self._used = MeasuringSetup(
            self.item,
            chosen.references,
            figure_within(order.temperature_difference, _TEMPERATURE_DIFFERENCE, 0, 20),
            figure_within(order.taper_base, _TAPER_BASE, 1, 1000) if "taper" in specification.items else None,
            force_effect=small_length(order.force_effect or "", "force_effect"),
            read_to=small_length(order.read_to or "", "read_to"),
        )
        for need in specification.requirements:
            self._setup.instruments_for(need.names[0])
        room, own_temperature = order.temperature, order.gauge_temperature
        if filed:
            room = agreed(room, filed.temperatures.room, self._setup.temperature_difference)
            own_temperature = agreed(own_temperature, filed.temperatures.gauge, self._setup.temperature_difference)
        if room is None:
            raise SplinecheckError("calibration.no_temperature")
        if own_temperature is not None and any(map(is_point, specification.characteristics)):
            # An indication is never corrected, or the correction would hide an error. It is less certain instead.
            apart = abs(parse_number(own_temperature) - parse_number(room))
            self._setup = replace(self._setup, temperature_difference=self._setup.temperature_difference + apart)
            own_temperature = None
        specification = replace(specification, guard_band=figure_within(order.guard_band, 0, 0, 10) or None)
        if filed and filed.is_failed:
            specification = replace(specification, doubts=(*specification.doubts, Message("calibration.file_failed")))
        routine = Routine((specification,), Plan(designation=specification.designation), None)
        super().__init__(routine, given, routine.temperatures(room, own_temperature), confirm)

    def warnings(self) -> list[Message]:
        """Say what U is to be expected, and what the certificate would lack if it were stored now."""
        found = [] if self.evidence.observations else self._expected()
        if lacking := lacking_for_certificate(self._paperwork, self.specification, self._used.references):
            found.append(lacking_message("calibration.would_lack", lacking))
        if self.verdict.not_checked and not self.steps():
            found.append(Message.of("calibration.would_leave_out", names=", ".join(self.verdict.not_checked)))
        return [*found, *(self._filed.remarks if self._filed else ()), *self._about_temperature()]

    def steps(self) -> list[Step]:
        sizes = self.specification.characteristics
        skipped = {size.name for size in sizes if self._unattended and not is_working_size(size)}
        return [step for step in super().steps() if step.item.name not in skipped]

    def collect(self) -> None:
        """With nobody to ask, poll the working sizes only: a size taken for a profile error would fail a good gauge."""
        self._unattended = True
        try:
            if self._instruments:
                self._instruments.collect(self)
        finally:
            self._unattended = False

    def store(self) -> StoredEvent[Calibration]:
        links = self._instruments.finish(self) if self._instruments else []
        if not self.evidence.observations and not self.evidence.faults:
            raise SplinecheckError("calibration.nothing_measured", id=self.item.id, name=self.steps()[0].item.name)
        who, now, setup = self._registrar.who, self._registrar.clock(), self._used
        circumstances = replace(
            who,
            instruments={link.identity: str(link) for link in links},
            simulated=who.simulated or any(link.simulated for link in links),
            source=self._filed.source if self._filed else None,
            overrides=self._overrides,
            remarks=(
                *self._remarks(),
                *(self._filed.remarks if self._filed else ()),
                *(self._instruments.remarks(links) if self._instruments else ()),
            ),
        )
        time, offset = utc_and_offset(now)
        calibration = Calibration(
            part=Part(self.item.id, name=self.item.name),
            specification=self.specification,
            evidence=self.evidence,
            verdict=self.verdict,
            circumstances=circumstances,
            time=time,
            utc_offset_minutes=offset,
            version=__version__,
            item=self.item,
            condition=self.condition,
            references=setup.references,
            budgets=self.budgets,
            temperature_difference=setup.temperature_difference,
            paperwork=self._paperwork,
            taper_base=setup.taper_base,
            as_found=self._as_found,
            force_effect=setup.force_effect,
            read_to=setup.read_to,
        )
        return self._registrar.register.calibration(self._registrar.write(self.item, calibration).id)

    def _connected(self, specification: Specification, given: Sequence[TypedEntry]) -> dict[str, list[str]]:
        """Name for each size that is still to be measured the instruments that the station would ask."""
        typed = [taken.name for taken in observations(specification, given, False)]
        needed = {need.names[0]: need.positions for need in specification.requirements}
        sizes = (size for size in specification.characteristics if typed.count(size.name) < needed.get(size.name, 0))
        routed = self._instruments.routed if self._instruments else lambda _: []
        return {
            size.name: [state.id for state in routed(Step(size, 1, 1))]
            for size in sizes
            if not is_point(size) and size.name != "error"  # no instrument indicates its own error
        }

    def _own_ports(self, specification: Specification, order: CalibrationOrder) -> dict[str, tuple[str, ...]]:
        """Only the instrument itself gives its indication."""
        connected = [state.id for state in self._instruments.states()] if self._instruments else []
        own = tuple(one for one in connected if order.own_port or identity_key(one) == identity_key(self.item.id))
        return {size.name: own for size in specification.characteristics if is_point(size)}

    def _planned_instruments(self, name: str) -> tuple[str, ...] | None:
        return self._ports.get(name, tuple(reference.item.id for reference in self._setup.references))

    def _expected(self) -> list[Message]:
        """Of an instrument's points only the least certain is told."""
        sizes = [self.specification.characteristic(need.names[0]) for need in self.specification.requirements]
        expected = self._setup.expected(self.specification, self.evidence, [size.name for size in sizes])
        worst = max(filter(is_point, sizes), key=lambda size: expected[size.name], default=None)
        found = []
        for size in sizes:
            grade = fineness(size, expected[size.name])
            if grade != "fine" or (size is worst if worst else is_working_size(size)):
                found.append(about_fineness(f"calibration.expect_{grade}", size, expected[size.name]))
        return found

    def _about_temperature(self) -> list[Message]:
        heat = self.evidence.temperatures
        furthest = max(heat.part, heat.instrument, key=lambda degrees: abs(degrees - 20)) if heat else Decimal(20)
        return [Message.of("calibration.far_from_20", temperature=furthest)] * (abs(furthest - 20) > _FAR_FROM_20)

    def _remarks(self) -> list[Message]:
        named = any(reference.kind == "roller" for reference in self._setup.references)
        flank = self.specification.characteristics[0].flank
        name = self.specification.characteristics[0].name
        over_rollers = flank and flank.roller and roller_sensitivity(self.item, name, flank.roller)
        remarks = [Message("calibration.rollers_assumed")] if over_rollers and not named else []
        if "taper" in self.verdict.checked:
            remarks.append(Message.of("calibration.taper_base", base=self._setup.taper_base))
        return remarks + self._about_temperature()

    def _update(self, evidence: Evidence) -> None:
        used = self._setup.with_only_used(self._named, evidence)
        self.specification, self.budgets, self.verdict = used.assess(self.specification, evidence)
        self.evidence, self._used = evidence, used


class CalibrationPlan:
    """What the item must be, and the `document` of its procedure. `typed` are the names of given readings."""

    def __init__(
        self, registrar: Registrar, history: GaugeHistory, order: CalibrationOrder, typed: Sequence[str] = ()
    ) -> None:
        self._history, self._order, item = history, order, history.item
        saved = saved_procedure(registrar.ledger, model_of(item)) if item.kind == "instrument" else None
        points: tuple[CalibrationPoint, ...] = saved.points if saved else ()
        if order.points and item.kind == "instrument":
            with blame("points"):
                points = parse_points(order.points)
        self._fewest, self.document = (1, saved.document) if saved and points == saved.points else (FEWEST_POINTS, "")
        if item.kind == "instrument":
            more = {point.name: point for point in named_points(typed)}
            points += tuple(point for name, point in more.items() if all(name != known.name for known in points))
        self._saved, self._points = saved, points

    def specification(self, chosen: Chosen | None = None) -> Specification:
        """The references are chosen by the usual limits, and their certified sizes then refine those."""
        item, saved, points = self._history.item, self._saved, self._points
        positions = int(figure_within(self._order.positions, 1 if points else POSITIONS, 1, 100))
        if not points:
            rollers = chosen.rollers if chosen else None
            return gauge_specification(item, _condition(self._history, self._order), rollers, positions)
        blocks = [reference.deviations for reference in chosen.references] if chosen else []
        deviations = {size: deviation for known in blocks for size, deviation in known.items()}
        if len(deviations) < sum(map(len, blocks)):
            raise SplinecheckError("points.two_sets")
        specification = points_specification(item, points, deviations, positions=positions, fewest=self._fewest)
        if saved and any(point not in points for point in saved.points):
            note = Message.of("points.off_procedure", model=saved.model)
            specification = replace(specification, notes=(note, *specification.notes))
        return specification


def _condition(history: GaugeHistory, order: CalibrationOrder) -> Condition:
    """A new gauge that failed stays new, or its second try would be judged by the wear limit."""
    if order.condition not in (None, *CONDITIONS):
        raise SplinecheckError("config.choice", value=order.condition, choices=", ".join(CONDITIONS))
    served = any(check.decision == "accept" for check in history.checks) and not order.after_repair
    return order.condition or ("in_service" if served else "new")


def _as_found(history: GaugeHistory, order: CalibrationOrder) -> str:
    if not order.after_repair:
        return ""
    last = next((check for check in reversed(history.checks) if check.decision != "incomplete"), None)
    if not last or not last.own:
        raise SplinecheckError("calibration.no_as_found", id=history.item.id)
    return last.id
