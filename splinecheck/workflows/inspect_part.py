"""The job of measuring, judging and storing one part."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol, TypeVar

from splinecheck.errors import SplinecheckError, UnknownName, blame
from splinecheck.inspection.demands import PastDemands
from splinecheck.inspection.identity import PartIdentity
from splinecheck.inspection.past import story
from splinecheck.inspection.record import Part, Record
from splinecheck.parsing.text import reason_in_words
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.checking import CheckRequest
from splinecheck.workflows.files.completion import complete
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.intake import warnings
from splinecheck.workflows.plans.lots import LotChoices
from splinecheck.workflows.procedure import OtherPart
from splinecheck.workflows.station import Allowance, InstrumentChoice, heading, open_station
from splinecheck.workflows.workspace import Workspace

T = TypeVar("T")


class InspectRequest(InstrumentChoice, Allowance, CheckRequest, LotChoices):
    uses_ledger = True

    serial: str = inputs.text("S", required=True)
    gauges: tuple[tuple[str, str], ...] = inputs.gauge_numbers()
    read_from: str | None = inputs.text("NUMBER", label="bench.read_from")
    measure: str | None = inputs.text("NAME", help="measure")
    complete: bool | None = inputs.switch(default=None)
    reason: str | None = inputs.text()


class Attendant(Protocol):
    """Whoever stands by an inspection at a terminal."""

    def leads(self, inspection: Inspection) -> bool:
        """Say whether they are to be asked step by step. If not, the instruments are polled."""

    def lead(self, inspection: Inspection, instruments: Instruments, store: Callable[[], T]) -> T:
        """Ask for every step, and return what `store` does."""

    def tell(self, message: Message) -> None: ...


def inspect(workspace: Workspace, request: InspectRequest, attendant: Attendant | None = None) -> Record:
    """Take what the request does not give from the instruments, judge the part, and return its record once on disk."""
    while True:
        try:
            return _inspect(workspace, request, attendant)
        except OtherPart as other:
            request = replace(request, serial=other.serial or request.serial)
            request = replace(request, lot=request.lot if other.lot is None else other.lot)


def _inspect(workspace: Workspace, request: InspectRequest, attendant: Attendant | None) -> Record:
    settings = workspace.settings
    with blame("reason"):
        reason = "" if request.reason is None else reason_in_words(request.reason)
    inspection = _begun(workspace, request)
    header = heading(
        inspection,
        settings,
        serial=request.serial,
        lot=request.lot,
        operator=request.operator,
        gauges=dict(request.gauges),
        read_from=request.read_from or "",
        allowed=request.permission(),
    )
    wiring, is_led = request.wiring(settings), bool(attendant and attendant.leads(inspection))
    if not (request.readings or wiring.connections or is_led):
        raise SplinecheckError("dialogue.nothing_measured")
    tell = attendant.tell if attendant else lambda _: None
    # An unplugged instrument of the settings is no error while an operator can see to it, or nothing needs it.
    patient = request.port is None and (is_led or not inspection.steps())
    with open_station(workspace, wiring, patient=patient) as station:
        inspection, header = complete(station, inspection, header, request.complete, request.measure)
        for remark in filter(None, [inspection.routine.kept, *header.circumstances.remarks]):
            tell(remark)
        station.admit(inspection, header)
        for news in story(inspection.past):
            tell(news)
        if reason:
            inspection.give_reason(reason)
        if attendant and attendant.leads(inspection):
            return attendant.lead(inspection, station.instruments, lambda: station.store(inspection, header))
        for warning in warnings(station.instruments.collect(inspection)):
            tell(warning)
        return station.store(inspection, header)


def _begun(workspace: Workspace, request: InspectRequest) -> Inspection:
    """A typed name that the plan doesn't know may be that of an earlier failure, which is still required."""
    routine = request.routine(workspace, request.designation)
    temperatures = routine.temperatures(request.temperature, request.part_temperature)
    try:
        return Inspection(routine, request.readings, temperatures, request.confirm, request.measure)
    except UnknownName:
        if len(routine.specifications) > 1:
            raise
    part = Part(request.serial, number=routine.plan.part_number, lot=request.lot or "")
    past = workspace.ledger.state(PartIdentity.of(part, routine.part().designation))
    demands = PastDemands(past.failures, past.of_namesakes).with_reason("")
    routine = replace(routine, specifications=(demands.applied(routine.part()),))
    return Inspection(routine, request.readings, temperatures, request.confirm, request.measure)
