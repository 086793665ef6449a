"""Calibrating a gauge, a step at a time."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from splinecheck.config.plan import Plan
from splinecheck.config.settings import Settings
from splinecheck.db.events import StoredEvent
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.item import CONDITIONS, Condition
from splinecheck.gauges.measurement import MeasuringSetup
from splinecheck.gauges.records import Calibration, Paperwork
from splinecheck.gauges.specification import POSITIONS, gauge_specification, is_working_size, roller_sensitivity
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.record import Part, utc_and_offset
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.numbers import Number, parse_number
from splinecheck.parsing.text import plain_text
from splinecheck.parsing.units import parse_length
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows.inspection import Inspection, Step
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.lab.calibration_file import FileReadings
from splinecheck.workflows.lab.gauge_control import Permission, permit
from splinecheck.workflows.lab.gauge_fields import Fields
from splinecheck.workflows.lab.references import choose
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.routine import Routine, TypedEntry, observations

_TEMPERATURE_DIFFERENCE = Decimal("0.5")  # K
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
        self._paperwork = filled_in(_usual_paperwork(settings, history), order.paperwork, registrar)
        positions = int(_within(order.positions, POSITIONS, 1, 100))
        usual = gauge_specification(self.item, self.condition, None, positions)
        roller = None if order.roller is None else parse_length(order.roller)
        chosen = choose(registrar, self.item, usual, order.references, self._connected(usual, given), roller)
        self._overrides = permit(chosen.causes, order.permission)
        specification = gauge_specification(self.item, self.condition, chosen.rollers, positions)
        self._setup = MeasuringSetup(
            self.item,
            chosen.references,
            _within(order.temperature_difference, _TEMPERATURE_DIFFERENCE, 0, 20),
            _within(order.taper_base, _TAPER_BASE, 1, 1000) if "taper" in specification.items else None,
        )
        for need in specification.requirements:
            self._setup.instruments_for(need.names[0])
        if order.temperature is None:
            raise SplinecheckError("calibration.no_temperature")
        specification = replace(specification, guard_band=_within(order.guard_band, 0, 0, 10) or None)
        routine = Routine((specification,), Plan(designation=specification.designation), None)
        super().__init__(routine, given, routine.temperatures(order.temperature, order.gauge_temperature), confirm)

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
        who, now, setup = self._registrar.who, self._registrar.clock(), self._setup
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
        )
        return self._registrar.register.calibration(self._registrar.write(self.item, calibration).id)

    def _connected(self, specification: Specification, given: Sequence[TypedEntry]) -> dict[str, str]:
        typed = {taken.name for taken in observations(specification, given, False)}
        sizes = (size for size in specification.characteristics if is_working_size(size) and size.name not in typed)
        routed = self._instruments.routed if self._instruments else lambda _: []
        return {size.name: state.id for size in sizes for state in routed(Step(size, 1, 1))[:1]}

    def _remarks(self) -> list[Message]:
        named = any(reference.kind == "roller" for reference in self._setup.references)
        flank = self.specification.characteristics[0].flank
        name = self.specification.characteristics[0].name
        over_rollers = flank and flank.roller and roller_sensitivity(self.item, name, flank.roller)
        remarks = [Message("calibration.rollers_assumed")] if over_rollers and not named else []
        if "taper" in self.verdict.checked:
            remarks.append(Message.of("calibration.taper_base", base=self._setup.taper_base))
        return remarks

    def _update(self, evidence: Evidence) -> None:
        self.specification, self.budgets, self.verdict = self._setup.assess(self.specification, evidence)
        self.evidence = evidence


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


def _usual_paperwork(settings: Settings, history: GaugeHistory) -> Paperwork:
    """A gauge with no other owner is the laboratory's own."""
    lab, owner = settings.laboratory, history.item.owner
    return Paperwork(
        laboratory=settings.organisation,
        address=lab.address,
        country=lab.country,
        customer=owner or settings.organisation,
        customer_address="" if owner else lab.address,
        authorised_by=lab.authorised_by,
    )


def filled_in(known: Paperwork, given: Fields, registrar: Registrar) -> Paperwork:
    """Return the paperwork with the given fields changed."""

    def text(name: str) -> str:
        typed = given.get(name)
        return plain_text(getattr(known, name) if typed is None else typed, f"calibration.{name}")

    country = text("country").upper()
    if not re.fullmatch(r"[A-Z]{2}", country):
        raise SplinecheckError("calibration.bad_country", value=country)
    received = parse_day(text("received")) if given.get("received") else known.received
    if received and received > registrar.clock().date():
        raise SplinecheckError("calibration.bad_received", day=received)
    humidity = _within(given["humidity"], 0, 0, 100) if given.get("humidity") else known.humidity
    names = ("laboratory", "address", "customer", "customer_address", "authorised_by")
    return Paperwork(**{name: text(name) for name in names}, country=country, received=received, humidity=humidity)


def _within(given: Number | None, usual: Decimal | int, low: int, high: int) -> Decimal:
    value = Decimal(usual) if given is None else parse_number(given)
    if not low <= value <= high:
        raise SplinecheckError("config.range", value=value, low=low, high=high)
    return value
