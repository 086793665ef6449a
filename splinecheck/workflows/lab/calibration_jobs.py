"""The jobs of calibrating a gauge and of amending a calibration."""

from dataclasses import dataclass, replace

from splinecheck.db.events import StoredEvent
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import Fitness
from splinecheck.gauges.item import CONDITIONS, Condition
from splinecheck.gauges.measurement import MeasuringSetup
from splinecheck.gauges.records import Calibration
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.parsing.text import stated_reason
from splinecheck.version import __version__
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.inspect_part import Attendant
from splinecheck.workflows.lab.calibration import CalibrationOrder, CalibrationPlan, GaugeInspection
from splinecheck.workflows.lab.calibration_file import readings_in
from splinecheck.workflows.lab.paperwork import PaperworkFields, filled_in
from splinecheck.workflows.lab.register import ChangeRequest, GaugeRequest
from splinecheck.workflows.routine import TypedEntry, observations
from splinecheck.workflows.station import Allowance, InstrumentChoice, open_instruments
from splinecheck.workflows.workspace import Workspace


class RareFigures(JobRequest):
    """Figures that are seldom given. They stay as typed, which is how the bench stores an order."""

    gauge_temperature: str | None = inputs.text("C", label="web.gauge_temperature")
    temperature_difference: str | None = inputs.text("K", label="web.temperature_difference")
    guard_band: str | None = inputs.text("R", label="web.guard_band")
    roller: str | None = inputs.text("MM", label="web.roller")
    taper_base: str | None = inputs.text("MM", label="web.taper_base")
    force_effect: str | None = inputs.text("MM", label="register.field_force_effect")
    read_to: str | None = inputs.text("MM", label="register.field_read_to")


class CalibrateRequest(ChangeRequest, PaperworkFields, Allowance, InstrumentChoice, RareFigures, GaugeRequest):
    readings: tuple[TypedEntry, ...] = inputs.entries(positional=True, help="entries")
    reference: tuple[str, ...] = inputs.text("[NAME=]NUMBER", many=True)
    temperature: str | None = inputs.text("C", label="web.temperature")
    condition: Condition | None = inputs.choice(CONDITIONS, label="lab.condition", words="lab.as_")
    after_repair: bool = inputs.switch(label="lab.after_repair")
    points: str | None = inputs.text("SIZE[±ERROR];…", label="points.points")
    positions: int | None = inputs.whole()
    confirm: bool = inputs.switch()
    file: str | None = inputs.path(help="readings_file")
    encoding: str | None = inputs.text("NAME", local=True)

    def order(self) -> CalibrationOrder:
        return CalibrationOrder(
            number=self.number,
            references=list(self.reference),
            temperature=self.temperature,
            condition=self.condition,
            after_repair=self.after_repair,
            positions=self.positions,
            points=self.points,
            own_port=self.port is not None,
            paperwork=self.fields(PaperworkFields),
            permission=self.permission(),
            **self.values_of(RareFigures),
        )


class AmendRequest(ChangeRequest, PaperworkFields):
    id: str = inputs.text("ID", positional=True, required=True)
    readings: tuple[TypedEntry, ...] = inputs.entries(positional=True, help="corrections")
    reason: str = inputs.text(required=True)
    confirm: bool = inputs.switch()


@dataclass(frozen=True)
class Calibrated:
    """A stored calibration, with the state in which it leaves the gauge."""

    stored: StoredEvent[Calibration]
    status: Fitness


def calibrate(workspace: Workspace, request: CalibrateRequest, attendant: Attendant | None = None) -> Calibrated:
    """Measure a gauge, judge it with its uncertainty, and store the calibration."""
    settings, order, registrar = workspace.settings, request.order(), request.registrar(workspace)
    history, filed = registrar.register.history(request.number), None
    if request.file:
        usual = CalibrationPlan(registrar, history, order).specification()
        filed = readings_in(request.file, registrar, history, usual, request.encoding)
    # A port that was named must be there. One from the settings may not be needed at all.
    with open_instruments(request.wiring(settings), patient=request.port is None) as instruments:
        work = GaugeInspection(registrar, settings, order, request.readings, request.confirm, instruments, filed)
        registrar.ledger.database.prepare()
        if attendant and attendant.leads(work):
            stored = attendant.lead(work, instruments, work.store)
        else:
            work.collect()
            if attendant and work.evidence.observations:
                for warning in work.warnings():
                    attendant.tell(warning)
            stored = work.store()
    return Calibrated(stored, registrar.status(history.item.id))


def amend(workspace: Workspace, request: AmendRequest) -> Calibrated:
    """Store a new calibration that cites the old. Readings replace all of their names, and all is judged again."""
    registrar, reason = request.registrar(workspace), stated_reason(request.reason)
    stored = registrar.register.calibration(request.id)
    old = stored.content
    new = replace(old, paperwork=filled_in(old.paperwork, request.fields(PaperworkFields), registrar))
    if request.readings:
        evidence = _with_readings(old.evidence, observations(old.specification, request.readings, request.confirm))
        setup = MeasuringSetup(
            old.item, old.references, old.temperature_difference, old.taper_base, old.force_effect, old.read_to
        )
        specification, budgets, verdict = setup.assess(old.specification, evidence)
        new = replace(new, evidence=evidence, specification=specification, budgets=budgets, verdict=verdict)
    if new == old:
        raise SplinecheckError("calibration.nothing_amended")
    new = replace(new, amends=stored.id, amendment_reason=reason, version=__version__)
    with registrar.ledger.database.writing():
        latest = registrar.register.latest_version(stored)
        if latest.id != stored.id:
            raise SplinecheckError("calibration.amended_already", id=stored.id, latest=latest.id)
        written = registrar.write(old.item, new)
    return Calibrated(registrar.register.calibration(written.id), registrar.status(old.item.id))


def _with_readings(evidence: Evidence, fresh: tuple[Observation, ...]) -> Evidence:
    kept = [index for index, old in enumerate(evidence.observations) if all(old.name != new.name for new in fresh)]
    left = (evidence.observations[index] for index in kept)
    moved = (old if old.replaces is None else replace(old, replaces=kept.index(old.replaces)) for old in left)
    return replace(evidence, observations=(*moved, *fresh))
