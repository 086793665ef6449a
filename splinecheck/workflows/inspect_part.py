"""The job of measuring, judging and storing one part."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Record
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.checking import CheckRequest
from splinecheck.workflows.files.completion import complete
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.intake import warnings
from splinecheck.workflows.station import Allowance, InstrumentChoice, heading, open_station
from splinecheck.workflows.workspace import Workspace

T = TypeVar("T")


class InspectRequest(InstrumentChoice, Allowance, CheckRequest):
    uses_ledger = True

    serial: str = inputs.text("S", required=True)
    lot: str | None = inputs.text("LOT")
    operator: str | None = inputs.text("NAME", person=True)
    gauges: tuple[tuple[str, str], ...] = inputs.gauge_numbers()
    measure: str | None = inputs.text("NAME", help="measure")
    complete: bool | None = inputs.switch(default=None)


class Attendant(Protocol):
    """Whoever stands by an inspection at a terminal."""

    def leads(self, inspection: Inspection) -> bool:
        """Say whether they are to be asked step by step. If not, the instruments are polled."""

    def lead(self, inspection: Inspection, instruments: Instruments, store: Callable[[], T]) -> T:
        """Ask for every step, and return what `store` does."""

    def tell(self, message: Message) -> None: ...


def inspect(workspace: Workspace, request: InspectRequest, attendant: Attendant | None = None) -> Record:
    """Take what the request does not give from the instruments, judge the part, and return its record once on disk."""
    routine, settings = request.routine(workspace, request.designation), workspace.settings
    temperatures = routine.temperatures(request.temperature, request.part_temperature)
    inspection = Inspection(routine, request.readings, temperatures, request.confirm, request.measure)
    header = heading(
        inspection,
        settings,
        serial=request.serial,
        lot=request.lot,
        operator=request.operator,
        gauges=dict(request.gauges),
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
        for remark in header.circumstances.remarks:
            tell(remark)
        station.admit(inspection, header)
        if attendant and attendant.leads(inspection):
            return attendant.lead(inspection, station.instruments, lambda: station.store(inspection, header))
        for warning in warnings(station.instruments.collect(inspection)):
            tell(warning)
        return station.store(inspection, header)
