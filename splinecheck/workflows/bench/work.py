"""The part or the gauge in hand."""

from dataclasses import dataclass, replace
from typing import Self

from splinecheck.config.settings import Settings
from splinecheck.db.queries import Filter
from splinecheck.errors import LedgerUnavailable, SplinecheckError
from splinecheck.inspection.demands import without_demands
from splinecheck.texts import Message
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.files.completion import complete
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.lab.calibration import CalibrationOrder, GaugeInspection
from splinecheck.workflows.lab.gauge_control import Permission
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.routine import Routine
from splinecheck.workflows.station import RecordHeader, Station, circumstances_of, objections_to


@dataclass(frozen=True)
class Ticket:
    """Holds all that is needed to take the work up again, the limits too, because a plan may change."""

    serial: str
    operator: str
    job: Routine | None = None  # stored under this name
    heading: RecordHeader | None = None
    inherited: int = 0  # observations that came from an imported file, and are on record already
    order: CalibrationOrder | None = None  # of a calibration


@dataclass(frozen=True)
class PartWork:
    ticket: Ticket
    inspection: Inspection
    station: Station

    @classmethod
    def begin(cls, set_up: SetUp, fresh: Inspection, head: RecordHeader, station: Station) -> Self:
        inspection, head = complete(station, fresh, head, measure=set_up.measure or None)
        station.admit(inspection, head)
        routine = replace(inspection.routine, specifications=(without_demands(inspection.specification),))
        ticket = Ticket(serial=head.part.serial, operator=head.circumstances.operator, job=routine, heading=head)
        return cls(replace(ticket, inherited=inspection.on_record), inspection, station)

    def store(self, permission: Permission | None) -> str:
        """Return the record's id, which is empty while the record waits for the server."""
        assert self.ticket.heading
        return self.station.store(self.inspection, replace(self.ticket.heading, permission=permission)).id

    def objections(self, id: str) -> tuple[Message, ...]:
        """Say why the stored acceptance does not stand, if it doesn't."""
        try:
            return objections_to(self.station.ledger, self.station.ledger.get(id)) if id else ()
        except LedgerUnavailable:
            return ()

    def stored_already(self) -> str | None:
        """Find a record with this very evidence: the program may have died just after storing it."""
        ledger = self.station.ledger
        last = next(ledger.find(Filter(serial=self.ticket.serial), newest_first=True), None)
        return last.id if last and ledger.get(last.id).evidence == self.inspection.evidence else None


@dataclass(frozen=True)
class GaugeWork:
    ticket: Ticket
    inspection: GaugeInspection
    registrar: Registrar

    @classmethod
    def begin(cls, order: CalibrationOrder, by: str, at: Station, settings: Settings) -> Self:
        registrar = Registrar(at.ledger, circumstances_of(settings, by))
        calibrating = GaugeInspection(registrar, settings, order, instruments=at.instruments)
        return cls(Ticket(serial=calibrating.item.id, operator=by, order=order), calibrating, registrar)

    def store(self, permission: Permission | None) -> str:
        return self.inspection.store().id

    def objections(self, id: str) -> tuple[Message, ...]:
        return ()

    def stored_already(self) -> str | None:
        checks = self.registrar.register.history(self.ticket.serial).checks
        return next((old.id for old in checks if old.own and old.own.evidence == self.inspection.evidence), None)


Work = PartWork | GaugeWork


def taken_up(ticket: Ticket, set_up: SetUp | None, station: Station, settings: Settings) -> Work:
    if ticket.order:
        return GaugeWork.begin(ticket.order, ticket.operator, station, settings)
    if not (set_up and ticket.job):
        raise SplinecheckError("bench.journal_damaged")
    inspection = set_up.inspection(ticket.job)
    inspection.on_record = ticket.inherited
    if ticket.heading:
        station.recall(inspection, ticket.heading)
    return PartWork(ticket, inspection, station)
