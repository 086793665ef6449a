"""A place of work: its ledger, its instruments and its operator."""

import getpass
import platform
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.config.settings import Settings
from splinecheck.config.wiring import Wiring
from splinecheck.db.ledger import Ledger
from splinecheck.db.outbox import Outbox
from splinecheck.inspection.entry import resolve_name
from splinecheck.inspection.record import Circumstances, Findings, Part, Record, utc_and_offset
from splinecheck.parsing.text import plain_text
from splinecheck.version import __version__
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.lab.gauge_control import GaugeControl, Permission
from splinecheck.workflows.outbox import outbox_of


@dataclass(frozen=True)
class RecordHeader:
    """What a record says besides its evidence. It is checked before any measuring, so that no work is wasted."""

    part: Part
    circumstances: Circumstances
    strict: bool = False  # the gauges must be named
    permission: Permission | None = None


def heading(
    inspection: Inspection,
    settings: Settings,
    *,
    serial: str,
    lot: str | None = None,
    operator: str | None = None,
    gauges: Mapping[str, str] | None = None,
    override_by: str | None = None,
    override_reason: str | None = None,
) -> RecordHeader:
    plan, specification = inspection.routine.plan, inspection.specification
    named = [*plan.gauges.items(), *(gauges or {}).items()]
    part = Part(
        plain_text(serial, "term.serial", required=True),
        plain_text(plan.part_number, "term.part_number"),
        plain_text(plan.revision, "term.revision"),
        plain_text(plan.part_name, "term.part"),
        plain_text(lot or "", "term.lot"),
    )
    ids = {resolve_name(specification, name): plain_text(id, "term.gauge", required=True) for name, id in named}
    circumstances = replace(circumstances_of(settings, operator), plan=inspection.routine.plan_file, gauges=ids)
    return RecordHeader(part, circumstances, settings.require_gauges, permission(override_by, override_reason))


def circumstances_of(settings: Settings, operator: str | None = None) -> Circumstances:
    return Circumstances(
        plain_text(operator or settings.operator or _login(), "term.operator", required=True),
        station_name(settings),
        plain_text(settings.organisation, "term.organisation"),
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
        """Before any measuring: take the rollers' calibrated diameter, and refuse a gauge that is unfit."""
        guard, given = self._guard(heading), heading.circumstances
        if (
            routine := guard.with_rollers(inspection.routine, inspection.specification, given.gauges)
        ) is not inspection.routine:
            inspection.adopt(routine)
        steps = inspection.steps()
        used = {each.name for each in inspection.evidence.observations} | {step.item.name for step in steps}
        gauges = {name: id for name, id in given.gauges.items() if name in used}
        instruments = {each.id: "" for step in steps for each in self.instruments.routed(step)[:1]}
        guard.admit(inspection.specification, replace(given, gauges=gauges, instruments=instruments), used)

    def store(self, inspection: Inspection, heading: RecordHeader) -> Record:
        """A record names only the gauges and the instruments that took part in it. It has no id if it waits."""
        links = self.instruments.finish(inspection)
        used = {each.name for each in inspection.evidence.observations}
        given = heading.circumstances
        circumstances = replace(
            given,
            gauges={name: id for name, id in given.gauges.items() if name in used},
            instruments=given.instruments | {link.identity: str(link) for link in links},
            simulated=given.simulated or any(link.simulated for link in links),
            remarks=(*given.remarks, *self.instruments.remarks(links)),
        )
        circumstances = self._guard(heading).admit(inspection.specification, circumstances, used)
        now, offset = utc_and_offset(datetime.now(UTC).astimezone())
        judged = inspection.specification, inspection.evidence, inspection.verdict
        return self.outbox.store(Findings(heading.part, *judged, circumstances, now, offset, __version__))

    def _guard(self, heading: RecordHeader) -> GaugeControl:
        return GaugeControl(self.ledger, heading.strict, heading.permission)


@contextmanager
def open_instruments(wiring: Wiring, *, patient: bool = False) -> Iterator[Instruments]:
    """To a patient station a missing port is a lost instrument, which may come back, and no error."""
    with closing(Instruments(wiring)) as instruments:
        instruments.open(patient=patient)
        yield instruments


@contextmanager
def open_station(ledger_location: str, wiring: Wiring, *, patient: bool = False) -> Iterator[Station]:
    """The ports are opened first, so that a missing one leaves no empty ledger behind."""
    with open_instruments(wiring, patient=patient) as instruments, Ledger(ledger_location) as ledger:
        outbox = outbox_of(ledger)
        outbox.open()
        yield Station(ledger, instruments, outbox)


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
