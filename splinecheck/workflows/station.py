"""A place of work: its ledger, its instruments and its operator."""

import getpass
import platform
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import get_args

from splinecheck.config.planned_rows import instrument_of
from splinecheck.config.settings import Settings, port_named
from splinecheck.config.wiring import Wiring
from splinecheck.db.ledger import Ledger
from splinecheck.db.outbox import Outbox
from splinecheck.db.standing import Standings
from splinecheck.drivers.connection import INSTRUMENT_UNITS, Unit
from splinecheck.drivers.protocol import LineFormat
from splinecheck.errors import LedgerUnavailable, SplinecheckError
from splinecheck.gauges.trust import FailedMasterCheck
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.identity import PartIdentity
from splinecheck.inspection.past import PartState, PastRecord, part_state
from splinecheck.inspection.record import Circumstances, Findings, Part, Record, utc_and_offset
from splinecheck.parsing.lots import FILE, lot_of_day, lot_pattern
from splinecheck.parsing.text import plain_text
from splinecheck.parsing.units import unit_named
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.lab.gauge_control import GaugeControl, Permission
from splinecheck.workflows.lots.book import check_open
from splinecheck.workflows.workspace import Workspace


class InstrumentChoice(JobRequest):
    """The instruments of the settings that are to be used, or one that is described here."""

    instrument: tuple[str, ...] = inputs.text("NAME", many=True, local=True)
    port: str | None = inputs.declare(inputs.Input(read=port_named, placeholder="PORT"), local=True)
    protocol: str | None = inputs.text("P", local=True)
    unit: Unit | None = inputs.choice(INSTRUMENT_UNITS, unit_named, local=True)
    channel: int | None = inputs.whole(local=True)
    baudrate: int | None = inputs.whole("BAUD", local=True)
    format: LineFormat | None = inputs.choice(get_args(LineFormat), local=True, help="line_format")
    timeout: float | None = inputs.seconds(local=True)

    def wiring(self, settings: Settings) -> Wiring:
        described = self.values_of(InstrumentChoice)
        return settings.wiring(described.pop("instrument"), **described)


class Allowance(JobRequest):
    """A person's leave to use a gauge that the register refuses."""

    override_by: str | None = inputs.text("NAME")
    override_reason: str | None = inputs.text()

    def permission(self) -> Permission | None:
        return permission(self.override_by, self.override_reason)


@dataclass(frozen=True)
class RecordHeader:
    """What a record says besides its evidence. It is checked before any measuring, so that no work is wasted."""

    part: Part
    circumstances: Circumstances
    strict: bool = False  # the gauges must be named
    permission: Permission | None = None
    read_from: str = ""  # the instrument whose readings are typed, where the plan names none

    def hand_read(self, inspection: Inspection, names: Iterable[str]) -> dict[str, str]:
        """Return, as a record keeps them, the instruments from which these characteristics are read by eye."""
        numbers = (instrument_of(inspection.routine.plan, name) or self.read_from for name in names)
        return dict.fromkeys(filter(None, numbers), "")


def heading(
    inspection: Inspection,
    settings: Settings,
    *,
    serial: str,
    lot: str | None = None,
    operator: str | None = None,
    gauges: Mapping[str, str] | None = None,
    read_from: str = "",
    allowed: Permission | None = None,
) -> RecordHeader:
    """Check and gather what the record of this inspection will say besides its evidence."""
    plan, specification = inspection.routine.plan, inspection.specification
    named = [*plan.gauges.items(), *(gauges or {}).items()]
    typed = [resolve_name(specification, name) for name in gauges or {}]
    if twice := [name for name in typed if typed.count(name) > 1]:  # as go and as ПР
        raise SplinecheckError("input.two_gauges", name=twice[0])
    today = datetime.now().astimezone().date()
    part = Part(
        serial=plain_text(serial, "term.serial", required=True),
        number=plain_text(plan.part_number, "term.part_number"),
        revision=plain_text(plan.revision, "term.revision"),
        name=plain_text(plan.part_name, "term.part"),
        lot=plain_text(lot_of_day(lot or (plan.lot if FILE not in lot_pattern(plan.lot) else ""), today), "term.lot"),
    )
    ids = {resolve_name(specification, name): plain_text(id, "term.gauge", required=True) for name, id in named}
    circumstances = replace(circumstances_of(settings, operator), plan=inspection.routine.plan_file, gauges=ids)
    return RecordHeader(part, circumstances, settings.require_gauges, allowed, plain_text(read_from, "bench.read_from"))


def circumstances_of(settings: Settings, operator: str | None = None) -> Circumstances:
    """Return who works and where. The operator is the one named, else that of the settings, else the login name."""
    return Circumstances(
        operator=plain_text(operator or settings.operator or _login(), "term.operator", required=True),
        station=station_name(settings),
        organisation=plain_text(settings.organisation, "term.organisation"),
    )


def permission(by: str | None, reason: str | None) -> Permission | None:
    if by is None and reason is None:
        return None
    return Permission(plain_text(by or "", "term.operator"), plain_text(reason or "", "term.reason"))


def station_name(settings: Settings) -> str:
    return plain_text(settings.station or platform.node(), "term.station", required=True)


@dataclass(frozen=True)
class Station:
    ledger: Ledger
    instruments: Instruments
    outbox: Outbox

    def admit(self, inspection: Inspection, heading: RecordHeader) -> None:
        """Before any measuring: take the rollers' calibrated diameter, and meet the part's past.

        Refuse an unfit gauge, and a new part in a closed lot.
        """
        control, given = self._control(heading), heading.circumstances
        routine = control.with_rollers(inspection.routine, inspection.specification, given.gauges)
        if routine is not inspection.routine:
            inspection.adopt(routine)
        self.recall(inspection, heading)
        steps = inspection.steps()
        used = {taken.name for taken in inspection.evidence.observations} | {step.item.name for step in steps}
        gauges = {name: id for name, id in given.gauges.items() if name in used}
        instruments = {state.id: "" for step in steps for state in self.instruments.routed(step)[:1]}
        by_eye = (step.item.name for step in steps if step.is_reading and not self.instruments.routed(step))
        instruments |= heading.hand_read(inspection, by_eye)
        control.admit(inspection.specification, replace(given, gauges=gauges, instruments=instruments), used)
        check_open(self.ledger, heading.part.lot, is_known=bool(inspection.past.records))

    def recall(self, inspection: Inspection, heading: RecordHeader) -> None:
        """Look up the part's past. Until it is measured, nobody knows whether a simulator will take part."""
        part = PartIdentity.of(heading.part, inspection.specification.designation)
        past = self.past_of(part._replace(simulated=heading.circumstances.simulated))
        if self.instruments.has_simulator and not (past.records or past.of_namesakes):
            past = self.past_of(part._replace(simulated=True))
        inspection.meet(past)

    def past_of(self, part: PartIdentity) -> PartState:
        """With no server, it is what waits on this station. The rest is held against the record when it arrives."""
        try:
            known = Standings(self.ledger).pasts([part])(part)
        except LedgerUnavailable:
            known = []
        for record in self.outbox.waiting_records() if self.ledger.database.backend.is_server else ():
            arrived = max([record.time, *(past.arrived + timedelta(microseconds=1) for past in known)])
            known.append(PastRecord(record, arrived, number=max((past.number for past in known), default=0) + 1))
        return part_state(part, known)

    def store(self, inspection: Inspection, heading: RecordHeader) -> Record:
        """A record names only the gauges and the instruments that took part in it. It has no id if it waits."""
        links = self.instruments.finish(inspection)
        if not (inspection.has_results or inspection.evidence.faults):  # it would supersede a real record
            raise SplinecheckError("dialogue.nothing_measured")
        used = {taken.name for taken in inspection.evidence.observations}
        given, own = heading.circumstances, inspection.evidence.observations[inspection.on_record :]
        typed = (taken.name for taken in own if isinstance(taken.value, Decimal) and not taken.instrument)
        circumstances = replace(
            given,
            gauges={name: id for name, id in given.gauges.items() if name in used},
            instruments=heading.hand_read(inspection, typed)
            | given.instruments
            | {link.identity: str(link) for link in links},
            simulated=given.simulated or any(link.simulated for link in links),
            remarks=(*given.remarks, *self.instruments.remarks(links)),
        )
        designation = inspection.specification.designation
        inspection.meet(self.past_of(PartIdentity.of(heading.part, designation, simulated=circumstances.simulated)))
        circumstances = inspection.demands.noted(circumstances)
        circumstances = self._control(heading).admit(inspection.specification, circumstances, used)
        now, offset = utc_and_offset(datetime.now(UTC).astimezone())
        findings = Findings(
            part=heading.part,
            specification=inspection.specification,
            evidence=inspection.evidence,
            verdict=inspection.verdict,
            circumstances=circumstances,
            time=now,
            utc_offset_minutes=offset,
            version=__version__,
        )
        return self.outbox.store(findings)

    def _control(self, heading: RecordHeader) -> GaugeControl:
        return GaugeControl(self.ledger, heading.strict, heading.permission)


def objections_to(ledger: Ledger, record: Record) -> tuple[Message, ...]:
    """Say why an acceptance that was just stored does not stand, if it doesn't and the ledger can be asked."""
    if not record.id or record.verdict.decision != "accept":
        return ()
    try:
        return ledger.standing(record).objections
    except LedgerUnavailable:
        return ()


@contextmanager
def open_instruments(wiring: Wiring, *, patient: bool = False) -> Iterator[Instruments]:
    """To a patient station a missing port is a lost instrument, which may come back, and no error."""
    with closing(Instruments(wiring)) as instruments:
        instruments.open(patient=patient)
        yield instruments


@contextmanager
def open_station(workspace: Workspace, wiring: Wiring, *, patient: bool = False) -> Iterator[Station]:
    """The ports are opened first, so that a missing one leaves no empty ledger behind."""
    with open_instruments(wiring, patient=patient) as instruments:
        workspace.outbox.open()
        instruments.on_failed_check = partial(note_failed_check, workspace)
        yield Station(workspace.ledger_as_stored, instruments, workspace.outbox)


def note_failed_check(workspace: Workspace, check: FailedMasterCheck) -> None:
    """Put in question what the instrument has measured since it last read its master right."""
    who = circumstances_of(workspace.settings)
    workspace.outbox.store_failed_check(check, station=who.station, operator=who.operator)


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
